// A reset as a function of the state and of one level in [-1, 1] for each variable that it changes.
#pragma once

#include "pullback.hpp"
#include "quasar/model/system.hpp"

namespace quasar::adjoint {

/// Both are over the state and then the levels, each in its variable's place, and give the changed variables.
struct ResetMap {
  PointEvaluator values;
  Pullback slopes;
};

/// One map for each of the reset's first cases. A map heeds only the relations that bound a new value
/// directly, so its results have to be tested against the reset.
[[nodiscard]] std::vector<ResetMap> reset_maps(const System& system, const Jump& jump);

}  // namespace quasar::adjoint
