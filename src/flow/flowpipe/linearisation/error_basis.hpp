// Chooses directions in which to join a field's errors. A poor choice makes a set larger, and never wrong.
#pragma once

#include "linearisation.hpp"

namespace quasar {

/// The errors' own directions are about `directions` times `shares`.
struct ErrorBasis {
  Matrix directions;
  Matrix shares;
};

/// The directions of the strongest errors. Nothing if all are independent.
[[nodiscard]] std::optional<ErrorBasis> error_basis(const Linearisation& field);

/// Of the state over the sweep, and of the controls.
[[nodiscard]] Matrix covariance_of_arguments(const Linearisation& field, const Sweep& sweep);

/// Whether these disturbances push less than the field's own.
[[nodiscard]] bool is_smaller(const Linearisation& field, const Matrix& directions,
                              BoxView<Interval> disturbances);

}  // namespace quasar
