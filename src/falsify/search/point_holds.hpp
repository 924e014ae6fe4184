#pragma once

#include "flow_scan.hpp"

namespace quasar {

/// A state may be this far outside a closed set, since a flow ends a little past its border.
inline constexpr double slack = 10 * met;

/// A scan takes the border of a strict relation for part of its set, which would open a closed guard.
[[nodiscard]] inline bool holds_at(ViolationMeter& meter, std::span<const double> point) {
  meter.evaluate(point);
  std::vector<std::size_t> needed;
  meter.choose_atoms(0, needed);
  return meter.violation() <= slack && std::ranges::none_of(needed, [&](std::size_t k) {
           return meter.atoms()[k].relation == Relation::less && meter.values()[k] > -met;
         });
}

}  // namespace quasar
