// Looks for a run into Unsafe by simulating at random, improving runs by their adjoint or by multiple
// shooting, and then enclosing one exactly. Its runs get longer as it is given more work.
#pragma once

#include <memory>

#include "quasar/falsify/worst_run.hpp"
#include "quasar/model/abstract_path.hpp"
#include "quasar/model/jump_bounds.hpp"
#include "quasar/numeric/budget.hpp"

namespace quasar {

/// Used by one thread at a time, in an `UpwardRounding` scope. The same grants give the same results.
class RunSearch {
 public:
  struct Finding {
    Witness witness;
    /// If false, the witness is a run of the δ-weakening only.
    bool is_exact;
    /// Whether simulation shows an exact run nearby, even if that could not be proved.
    bool seems_real = true;
  };

  /// The system must outlive the search.
  RunSearch(const System& system, const JumpBounds& bounds);
  RunSearch(const RunSearch&) = delete;
  RunSearch& operator=(const RunSearch&) = delete;
  ~RunSearch();

  /// From now on a run of the δ-weakening will do where no exact one is found; or no longer, given nothing.
  void accept_weakened(const std::optional<Rational>& delta);
  /// These are tried first.
  void follow_paths(std::vector<AbstractPath> abstract_paths);

  /// May be called again after a finding.
  [[nodiscard]] std::optional<Finding> advance(Budget& budget);

  /// How near the best run so far came, if one got to a mode that has an unsafe set.
  [[nodiscard]] std::optional<NearestRun> nearest() const;

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace quasar
