// The names, terms and formulas of HSolver's language.
#pragma once

#include <unordered_map>

#include "../text/term_parser.hpp"

namespace quasar::syntax {

class HsExpressions final : public TermParser {
 public:
  using Indices = std::unordered_map<std::string_view, std::size_t>;

  /// What a block may mention besides the state.
  struct Scope {
    std::optional<std::size_t> derivative{};
    bool primes = false;
  };

  HsExpressions(TokenCursor& cursor, const System& system, const Indices& variables)
      : TermParser(cursor), system_(system), variables_(variables) {}

  /// A formula in braces.
  Formula block(const Scope& scope);

 private:
  Formula disjunction();
  Formula conjunction();
  Formula comparison();
  Term total_term();
  Term named(const Token& name) override;

  const System& system_;
  const Indices& variables_;
  Scope scope_;
};

}  // namespace quasar::syntax
