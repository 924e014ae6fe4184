#pragma once

#include <cmath>

#include "quasar/numeric/rational.hpp"

namespace quasar {

/// The nearest double, in any rounding mode. So a short decimal prints as itself; `get_d` would truncate.
[[nodiscard]] inline double to_nearest(const Rational& value) {
  const double inner = value.get_d();
  const double outer = std::nextafter(inner, value < 0 ? -HUGE_VAL : HUGE_VAL);
  return std::isfinite(outer) && abs(outer - value) < abs(value - inner) ? outer : inner;
}

}  // namespace quasar
