// Bounded reachability with no δ: Z3 decides the quantifier-free unrolling.
#pragma once

#include "quasar/bounded/encoding/unrolling.hpp"
#include "quasar/logic/exact_query.hpp"
#include "quasar/model/trace.hpp"

namespace quasar::delta {

struct ExactBmcResult {
  /// `sat` and `unsat` are proved. `unknown` means that the stop flag was raised.
  Satisfiability verdict = Satisfiability::unknown;
  /// The fewest jumps, within the bounds, for which a run is not ruled out.
  std::size_t refuted_below = 0;
  Trace run = {};
};

/// Throws an `ExportError` as `unroll` does.
[[nodiscard]] ExactBmcResult check_exactly(const System& system, const JumpBounds& jumps,
                                           const StopFlag& stop);

}  // namespace quasar::delta
