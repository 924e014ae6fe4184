// Counterexamples to one condition that follow the coefficients as these move. All of it is guesswork.
//
// The depth of a violation is the least slack of a conjunction and the greatest of a disjunction, so the
// condition holds if no point has a depth of zero or more. Each counterexample climbs a smoothed depth. At
// a peak, the derivative of the depth in the coefficients is that of the peak's height (Danskin's theorem).
#pragma once

#include "conditions.hpp"
#include "quasar/logic/point_evaluator.hpp"
#include "quasar/numeric/random.hpp"

namespace quasar::synth {

class Adversary {
 public:
  Adversary(const Condition& condition, const System& system, std::size_t unknowns);

  void set_coefficients(std::span<const double> coefficients);
  /// Starts all counterexamples afresh.
  void scatter(Random& random);
  /// Replaces the weakest counterexample by this point or, if it is empty, by a random one.
  void recruit(std::span<const double> point, Random& random);
  /// Moves each counterexample one step. `blur` is the width over which slacks are blended.
  void climb(double blur);

  [[nodiscard]] bool is_anchor() const { return is_anchor_; }
  /// The greatest depth that the last step saw.
  [[nodiscard]] double depth() const;
  /// Adds `weight` times the derivative of that depth in the coefficients. In a thin zone that derivative
  /// says only "thinner", so where the condition is violated the fault's own derivative is added too.
  void add_gradient(double weight, std::span<double> gradient);

 private:
  struct Node {
    /// -1 for a conjunction, 1 for a disjunction and 0 for an atom.
    double sign = 0;
    std::vector<std::size_t> parts{};
    std::size_t atom = 0;
    double depth = 0;
    double smooth_depth = 0;
    double share = 0;
  };

  struct Axis {
    std::size_t variable;
    double low;
    double high;
    double radius;
  };

  struct Counterexample {
    std::vector<double> place;
    std::vector<double> velocity;
    double blur = 0;
    double depth = 0;
  };

  std::size_t add_node(const Formula& formula, std::vector<Term>& atoms);
  [[nodiscard]] bool settle(std::vector<double>& place);
  double weigh(double blur, double emphasis);
  void find_direction(const std::vector<double>& place);
  void measure(Counterexample& example, double emphasis = 0);

  bool is_anchor_;
  std::size_t first_unknown_;
  /// After the unknowns come variables for the surface's multiplier and for the weight of each atom.
  std::size_t multiplier_;
  std::vector<Node> nodes_;
  std::vector<Axis> axes_;
  std::vector<std::size_t> unknowns_;
  PointEvaluator atoms_{std::span<const Term>()};
  /// The surface's term, or else zero, and then its slope along each axis.
  PointEvaluator surface_{std::span<const Term>()};
  /// The slopes of the weighted sum along each axis, and in each unknown.
  PointEvaluator ascent_{std::span<const Term>()};
  PointEvaluator descent_{std::span<const Term>()};
  std::vector<double> point_;
  std::vector<double> direction_;
  std::vector<Counterexample> examples_;
};

}  // namespace quasar::synth
