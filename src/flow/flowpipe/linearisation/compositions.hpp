// Finds the subterms that are one function of a single smaller one, their *base*, with no kink but at its
// zero. The errors of linearising 1 / (1 + x^4) largely cancel, which only one line for the whole of it can
// show.
#pragma once

#include <unordered_map>

#include "quasar/logic/term.hpp"

namespace quasar {

class Compositions {
 public:
  explicit Compositions(std::span<const Term> terms);

  /// The terms, with each quotient written as a product with a reciprocal.
  [[nodiscard]] const std::vector<Term>& roots() const { return roots_; }
  /// Their subterms, each after its operands or its base, and less those that lie within a composition.
  [[nodiscard]] std::vector<Term> needed() const;
  /// Null unless the term is a composition whose last operation is not linear.
  [[nodiscard]] const Term* base_of(const Term& term) const;
  /// For such a term: the same, with variable 0 for its base.
  [[nodiscard]] Term function_of(const Term& term) const;

 private:
  void find_base(const Term& term);

  std::vector<Term> roots_;
  /// For each term that mentions a variable. A term that is no composition is its own.
  std::unordered_map<Term, Term> bases_;
};

}  // namespace quasar
