// The worst runs of a system, found by moving the start, the inputs and the other choices of a simulated run
// the way that its adjoint favours. `RunSearch` does that to reach Unsafe, and `PeakSearch` to raise a term.
#pragma once

#include <memory>

#include "quasar/falsify/witness.hpp"
#include "quasar/model/jump_bounds.hpp"
#include "quasar/model/threshold.hpp"
#include "quasar/numeric/budget.hpp"

namespace quasar {

/// How near a simulated run came to Unsafe. It proves nothing.
struct NearestRun {
  /// The relation of Unsafe that the run missed by most, where it came nearest.
  Atom relation;
  /// How far the relation's term was from satisfying it. Not positive if the run seemed to be in Unsafe.
  double gap = 0;
  double time = 0;
  std::size_t mode = 0;
  /// To first order, a disturbance of this size on every rate would close the gap.
  std::optional<double> margin_guess;
};

/// A proof that a term reaches a level: the witness is one for `with_unsafe_from` at that level.
struct Peak {
  Rational level;
  Witness witness;
};

/// Looks for the largest value of a term over all runs, whatever the system's own Unsafe is.
/// Used by one thread at a time, in an `UpwardRounding` scope. The same grants give the same results.
class PeakSearch {
 public:
  /// The term is over the state variables.
  PeakSearch(const System& system, const Term& term, const JumpBounds& bounds = {});
  PeakSearch(const PeakSearch&) = delete;
  PeakSearch& operator=(const PeakSearch&) = delete;
  ~PeakSearch();

  /// Returns whether `best` has risen. It uses up the budget, unless it sees that no run can start.
  bool advance(Budget& budget);
  [[nodiscard]] const std::optional<Peak>& best() const;

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace quasar
