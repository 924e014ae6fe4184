// Steps along a solution of x' = f(x) from a tiny box, proving that one exists.
#pragma once

#include "quasar/flow/steps/integrator.hpp"

namespace quasar {

class Trajectory {
 public:
  /// The start lies in both the box and the shape. `duration` is roughly how long the solution will be
  /// followed.
  Trajectory(const std::vector<Term>& rates, const std::vector<double>& scales, const Box& start,
             const Zonotope& shape, double duration);

  /// On success a solution exists throughout the step, and the enclosures hold every one.
  [[nodiscard]] bool prepare();
  [[nodiscard]] double length() const { return rough_ ? rough_length_ : integrator_.length(); }
  [[nodiscard]] const Box& tube() const { return rough_ ? rough_tube_ : integrator_.tube(); }
  /// The times must lie within the step. The result lasts until the next call.
  [[nodiscard]] const Box& enclose(const Interval& times);
  /// The same states, with their shape.
  [[nodiscard]] Enclosure enclose_with_shape(const Interval& times);
  void advance(double time);

  /// The time before this step.
  [[nodiscard]] const Interval& elapsed() const { return elapsed_; }
  [[nodiscard]] double step_cost() const { return integrator_.step_cost(); }

 private:
  [[nodiscard]] bool prepare_rough();

  Integrator integrator_;
  double duration_;
  Interval elapsed_;

  /// At a kink of the field, a very short step by derivative boxes takes over.
  bool rough_ = false;
  double rough_length_;
  Evaluator<Interval> rates_;
  Box rough_tube_;
  Box rough_slice_;
};

}  // namespace quasar
