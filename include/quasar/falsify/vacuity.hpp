// Slips that make a model safe for no good reason: an empty Init or Unsafe, and runs that are cut short.
#pragma once

#include "quasar/model/jump_bounds.hpp"
#include "quasar/model/warning.hpp"

namespace quasar {

/// `model` is as written. `asked` is the system that a command decides: any further variables in it are
/// clocks that bound the question, as `jumps` does, and a run that ends at those bounds is not cut short.
///
/// Empty sets are proved empty. The rest comes from a few simulations, so a slip may be missed. The work is
/// counted and amounts to some milliseconds, which is why this takes no stop flag.
[[nodiscard]] std::vector<ModelWarning> vacuity_warnings(const System& model, const System& asked,
                                                         const JumpBounds& jumps = {});

}  // namespace quasar
