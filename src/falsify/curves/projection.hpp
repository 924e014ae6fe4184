#pragma once

#include "quasar/falsify/violation_meter.hpp"
#include "quasar/numeric/budget.hpp"

namespace quasar {

/// Moves the free coordinates of a point towards the meter's formula by Gauss-Newton steps, and returns the
/// violation that is left. Coordinate i has the scale i, counted round and round.
[[nodiscard]] double project_onto(ViolationMeter& meter, std::span<double> point,
                                  std::span<const std::size_t> free, std::span<const double> scales,
                                  Budget& budget);

}  // namespace quasar
