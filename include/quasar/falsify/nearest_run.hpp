// How near to Unsafe, or how deep into it, simulated runs get. It proves nothing.
#pragma once

#include "quasar/falsify/worst_run.hpp"

namespace quasar {

/// Improves runs by their adjoint until they stop getting better or the budget is spent. Returns nothing if
/// none came to a mode with an unsafe set. Needs `UpwardRounding`.
[[nodiscard]] std::optional<NearestRun> nearest_run(const System& system, Budget& budget);

}  // namespace quasar
