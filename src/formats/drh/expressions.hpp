// The names, terms and formulas of dReach's language.
#pragma once

#include <set>
#include <unordered_map>

#include "../text/term_parser.hpp"

namespace quasar::syntax {

struct DrhReset {
  Formula relation;
  /// The variables that it mentions, primed or not, ascending.
  std::vector<std::size_t> mentioned;
};

class DrhExpressions final : public TermParser {
 public:
  DrhExpressions(TokenCursor& cursor, const System& system) : TermParser(cursor), system_(system) {}

  /// `value` is a ground term or a variable. It replaces an earlier one of that name.
  void declare(std::string_view name, const Term& value) { values_.insert_or_assign(name, value); }
  void forget(std::string_view name) { values_.erase(name); }
  [[nodiscard]] const Term& value_of(const Token& name) const;

  Formula formula();
  DrhReset reset();
  /// Precisions do not change what a model means.
  void skip_precision();

 private:
  Formula connective();
  Formula comparison();
  Term named(const Token& name) override;

  const System& system_;
  std::unordered_map<std::string_view, Term> values_;
  bool in_reset_ = false;
  std::set<std::size_t> mentioned_;
};

/// The function of this name, under either of dReach's spellings.
[[nodiscard]] std::optional<Op> drh_function_named(std::string_view name);

}  // namespace quasar::syntax
