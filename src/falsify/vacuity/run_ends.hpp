// Whether a run's end is one that the model's author meant, and if not, the warning. Needs upward rounding.
#pragma once

#include <set>

#include "quasar/model/system.hpp"
#include "quasar/model/warning.hpp"
#include "quasar/numeric/budget.hpp"

namespace quasar::vacuity {

/// Collects one warning for each variable that leaves its range and each mode in which a run is blocked.
class RunEnds {
 public:
  struct Place {
    std::size_t mode = 0;
    double time = 0;
  };

  /// The model as written. Both must outlive this object.
  RunEnds(const System& model, Budget& budget) : model_(&model), budget_(&budget) {}

  /// A flow crosses the end of a range. `could_jump` tells whether the run had a way out of the mode.
  void leaves_range(const Place& place, std::size_t variable, bool could_jump);
  /// The same, foreseen from a run that was not followed so far.
  void will_leave_range(const Place& place, std::size_t variable);
  void jumps_out_of_range(const Place& place, std::size_t jump, std::size_t variable);
  /// The condition ends a flow on which no guard opened.
  void meets_invariant(const Place& place, const Formula& condition);
  /// A flow ends, and the target's invariant refuses the only jump whose guard opened.
  void is_refused(const Place& place, std::size_t jump);
  void has_undefined_flow(const Place& place);

  /// Whether the mode has jumps, and its invariant or the ranges keep all of their guards closed.
  [[nodiscard]] bool is_trap(std::size_t mode);

  [[nodiscard]] const std::vector<ModelWarning>& warnings() const { return warnings_; }

 private:
  [[nodiscard]] std::vector<const Jump*> jumps_from(std::size_t mode) const;
  /// Whether the variable is a clock whose end, in this mode, is the end of the time that the model covers.
  [[nodiscard]] bool is_horizon(std::size_t mode, std::size_t variable);
  [[nodiscard]] std::string when(const Place& place) const;
  void add_range(std::size_t variable, const std::string& verb, const std::string& circumstances);
  void add_blocked(const Place& place, const std::string& cause);

  const System* model_;
  Budget* budget_;
  std::vector<ModelWarning> warnings_;
  std::set<std::size_t> variables_;
  std::set<std::size_t> modes_;
};

}  // namespace quasar::vacuity
