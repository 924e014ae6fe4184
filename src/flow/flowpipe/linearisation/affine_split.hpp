// Terms as affine sums of their arguments and of a few nonlinear operations, whose operands are such sums
// again. The two agree wherever the terms are defined. Needs upward rounding.
#pragma once

#include <optional>

#include "curve.hpp"

namespace quasar {

/// The true coefficients lie in the intervals. Symbols are the arguments, and then the operations.
struct AffineSum {
  Interval constant;
  /// Ascending by symbol.
  std::vector<std::pair<std::size_t, Interval>> parts;
};

struct AffineSplit {
  struct Operation {
    /// Of two operands, unless there is a curve.
    Op op = Op::multiply;
    std::optional<Curve> curve;
    AffineSum left;
    AffineSum right;
  };

  /// Nothing if there would be more operations than `most_operations`, or the sums or their coefficients
  /// would be huge.
  [[nodiscard]] static std::optional<AffineSplit> of(std::span<const Term> terms, std::size_t arguments,
                                                     std::size_t most_operations = 512);

  std::size_t arguments = 0;
  /// Each mentions only earlier ones.
  std::vector<Operation> operations;
  std::vector<AffineSum> terms;
};

}  // namespace quasar
