// What the formulas of a model show without any run. Needs upward rounding.
#pragma once

#include "quasar/model/system.hpp"
#include "quasar/model/warning.hpp"
#include "quasar/numeric/budget.hpp"

namespace quasar::vacuity {

/// What a mode asks of the state and the inputs, besides their ranges.
[[nodiscard]] Formula own_domain(const Mode& mode);

/// Whether it could be proved that no state and inputs within the ranges satisfy the formula.
[[nodiscard]] bool is_empty(const System& system, const Formula& formula, Budget& budget);

/// On the parts of Init and of Unsafe that hold no state, and on an Unsafe to which no jumps lead.
[[nodiscard]] std::vector<ModelWarning> empty_sets(const System& system, Budget& budget);

}  // namespace quasar::vacuity
