// Writes a quadratic form as a sum of squares that suit a set. The result is approximate.
#pragma once

#include "quasar/flow/flowpipe/matrix.hpp"

namespace quasar {

/// weight * (direction . s)^2
struct Square {
  double weight = 0;
  std::vector<double> direction;
};

/// About s' H s, for a symmetric H. The directions are uncorrelated if s has the given covariance, so that
/// little is lost by bounding each square by itself.
[[nodiscard]] std::vector<Square> squares_of(const Matrix& form, const Matrix& covariance);

}  // namespace quasar
