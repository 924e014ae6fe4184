// The largest margin m <= 1 such that a c + m <= 0 for every row a, over coefficients c in [-1, 1].
//
// The programs are small and dense, and gain a few rows from one solve to the next, which suits the dual
// simplex method on a full tableau. Every variable gets two finite bounds, so any basis can start it: each
// nonbasic variable goes to the bound that its reduced cost favours. Rounding errors can only spoil a guess.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "quasar/numeric/budget.hpp"

namespace quasar::invariant {

/// Where a variable is in a basis.
enum class Standing : std::uint8_t { at_upper, at_lower, basic };

struct SimplexBasis {
  /// Of the coefficients and then the margin.
  std::vector<Standing> columns;
  /// Whether each row holds as an equation.
  std::vector<bool> tight;
};

struct MarginSolution {
  std::vector<double> coefficients;
  double margin = 0;
  SimplexBasis basis;
};

/// Starts from as much of the basis as is regular. Gives nothing if the margin is at most `least_margin`, or
/// if the budget ends first. Needs at least one row, and the default rounding mode.
[[nodiscard]] std::optional<MarginSolution> largest_margin(std::span<const std::span<const double>> rows,
                                                           const SimplexBasis& start, double least_margin,
                                                           Budget& budget);

}  // namespace quasar::invariant
