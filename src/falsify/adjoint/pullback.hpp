// Differentiation in reverse mode: the gradient of a weighted sum of terms, at a few times their own cost.
// A kink gets the mean of its two slopes, so the results guide searches and prove nothing.
#pragma once

#include "quasar/logic/point_evaluator.hpp"

namespace quasar::adjoint {

/// For each of the first `arguments` variables, the derivative of the sum of weight k times term k.
/// In the results, variable k is weight k, and the terms' variable j has become `first_argument` + j.
[[nodiscard]] std::vector<Term> pullback_terms(std::span<const Term> terms, std::size_t arguments,
                                               std::size_t first_argument);

class Pullback {
 public:
  Pullback(std::span<const Term> terms, std::size_t arguments)
      : slopes_(pullback_terms(terms, arguments, terms.size())) {}

  /// An undefined slope comes out as zero.
  [[nodiscard]] std::vector<double> gradient(std::span<const double> weights, std::span<const double> point);

 private:
  PointEvaluator slopes_;
  std::vector<double> both_;
};

}  // namespace quasar::adjoint
