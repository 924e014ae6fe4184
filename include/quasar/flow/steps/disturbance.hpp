// How far controls that change at will can push a solution from the one with the controls held central.
#pragma once

#include "quasar/flow/sets/zonotope.hpp"
#include "quasar/logic/evaluator.hpp"
#include "quasar/model/controlled_field.hpp"

namespace quasar {

class Disturbance {
 public:
  explicit Disturbance(const ControlledField& field);

  [[nodiscard]] const Box& central_controls() const { return central_; }

  /// The speed at which deviations grow near the box, in units of `scales` per time. A heuristic.
  [[nodiscard]] double growth_rate(BoxView<Interval> box, std::span<const double> scales);

  /// Given a tube around the central solutions for a time `length`, bounds the deviation from them.
  /// Returns false if no bound could be proved; a shorter step may do.
  [[nodiscard]] bool bound(BoxView<Interval> tube, double length);

  /// After `bound`: the deviation of one variable at any time up to `time`.
  [[nodiscard]] double deviation(std::size_t variable, double time) const { return speed_[variable] * time; }
  /// After `bound`: adds the deviations at all the times to a set of central states.
  void add_to(Zonotope& states, const Interval& times);

 private:
  [[nodiscard]] bool differentiate(BoxView<Interval> box);
  [[nodiscard]] const Interval& slope(std::size_t rate, std::size_t variable) const {
    return jacobian_[(rate * arguments_.size()) + variable];
  }
  [[nodiscard]] double speed_bound(std::size_t rate) const;
  void bound_remainders(double length);

  std::size_t dimension_;
  Box central_;
  Evaluator<Interval> field_;
  Evaluator<Interval> jacobian_;
  /// The states and controls over which the Jacobian was taken.
  Box arguments_;
  /// For each argument, how far it is from the central solution's.
  std::vector<double> offset_;
  std::vector<double> speed_;
  /// What linearising the deviation leaves out: at time t, at most t * first + t^2 * second.
  std::vector<double> first_order_;
  std::vector<double> second_order_;
  std::vector<Ball<double>> direct_;
  std::vector<Ball<double>> indirect_;
};

}  // namespace quasar
