// Proves that a flow is the only one that fits its leg, and that its end is continuous in its start.
//
// The field has continuous derivatives around every tube, so solutions are unique and continuous in their
// start. An event's term is strictly monotone from a time that the leg alone fixes until the end, which comes
// later. So the end is the first zero after that time, and a simple one.
#pragma once

#include "quasar/logic/evaluator.hpp"
#include "trajectory.hpp"

namespace quasar {

class Steadiness {
 public:
  /// The event's term must be monotone from every time in `watched_from` on.
  Steadiness(std::span<const Term> rates, const std::optional<Term>& event, const Interval& watched_from);

  /// For the present step up to a time.
  [[nodiscard]] bool holds(Trajectory& trajectory, double until);
  /// Whether the flow may end at these times, counted from its start.
  [[nodiscard]] bool allows_end(const Interval& times) const {
    return !crossing_ || times.lower() > watched_from_.upper();
  }

 private:
  /// The rates and their partial derivatives.
  Evaluator<Interval> field_;
  /// The rate of the event's term, and the term.
  std::optional<Evaluator<Interval>> crossing_;
  Interval watched_from_;
};

}  // namespace quasar
