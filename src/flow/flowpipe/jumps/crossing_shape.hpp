// Guesses the shape of a crossing. A poor guess makes its set larger, and never wrong.
#pragma once

#include "crossing.hpp"
#include "quasar/flow/flowpipe/frame.hpp"

namespace quasar {

struct CrossingShape {
  /// With a column for each common generator of any slice.
  Matrix linear_part;
  /// Axes for what is left.
  Frame frame;
};

[[nodiscard]] CrossingShape guess_shape(std::span<const Crossing::Slice> slices);

}  // namespace quasar
