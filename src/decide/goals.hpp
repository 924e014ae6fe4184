// The groups of hazards that are proved safe one by one.
#pragma once

#include "quasar/model/projection.hpp"

namespace quasar {

/// A few cones of influence that together hold every hazard.
[[nodiscard]] std::vector<Projection> goals_of(const System& system);

}  // namespace quasar
