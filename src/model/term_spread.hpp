// The least and greatest value of a term when each occurrence of a variable or constant moves on its own.
//
// No occurrence is shared, so interval arithmetic gives the exact range. Here it is done on terms.
#pragma once

#include <unordered_map>

#include "quasar/logic/formula.hpp"
#include "quasar/numeric/box.hpp"

namespace quasar {

struct TermSpread {
  Term low;
  Term high;
  /// Encloses every value in between, over the ranges.
  Interval values{};
  /// Besides the bounds being defined: the term is defined for some of the moves, and for all of them.
  Formula sometimes_defined{};
  Formula always_defined{};
};

/// The results hold wherever the variables lie within `ranges`.
class TermSpreader {
 public:
  TermSpreader(Box ranges, const Rational& size) : ranges_(std::move(ranges)), size_(size) {}

  /// Throws std::domain_error if an operand may reach a pole or a cut.
  [[nodiscard]] const TermSpread& operator()(const Term& term);

 private:
  [[nodiscard]] TermSpread of_leaf(const Term& term) const;
  [[nodiscard]] TermSpread of_operation(const Term& term) const;

  Box ranges_;
  Term size_;
  std::unordered_map<Term, TermSpread> known_;
};

}  // namespace quasar
