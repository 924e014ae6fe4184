// How far a function of one variable is from a line. Needs upward rounding.
#pragma once

#include "quasar/logic/evaluator.hpp"

namespace quasar {

/// slope * x + weight * (x - middle)^2
struct Parabola {
  double slope = 0;
  double weight = 0;
  double middle = 0;
};

class Curve {
 public:
  /// A term in variable 0: its only kink, if it has one, is the absolute value of that variable.
  explicit Curve(const Term& function);

  /// Holds the function's values, where it is defined.
  [[nodiscard]] Interval values(const Interval& argument);
  /// A finite slope from which the function deviates little.
  [[nodiscard]] double slope(const Interval& argument);
  /// Likewise a finite weight for a parabola. It is 0 across a kink.
  [[nodiscard]] double weight(const Interval& argument);
  /// Holds the function less the parabola, where it is defined. The argument is bounded.
  [[nodiscard]] Interval deviation(const Interval& argument, const Parabola& model);

 private:
  /// These need an argument on one side of any kink.
  [[nodiscard]] Interval curvature(const Interval& argument);
  [[nodiscard]] Interval smooth_deviation(const Interval& argument, const Parabola& model);
  [[nodiscard]] bool has_kink_in(const Interval& argument) const {
    return curvatures_.size() > 1 && argument.lower() < 0 && argument.upper() > 0;
  }
  [[nodiscard]] Interval plain_deviation(const Interval& argument, const Parabola& model) {
    return values(argument) - Interval(model.slope) * argument -
           Interval(model.weight) * square(argument - Interval(model.middle));
  }

  Evaluator<Interval> function_;
  /// The second derivative, and the function for its domain. With a kink: above it, and then below it.
  std::vector<Evaluator<Interval>> curvatures_;
};

}  // namespace quasar
