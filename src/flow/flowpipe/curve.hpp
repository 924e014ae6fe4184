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
  /// A term in variable 0: its absolute value, or one that is smooth wherever it is regular.
  explicit Curve(const Term& function);

  /// Holds the function's values, where it is defined.
  [[nodiscard]] Interval values(const Interval& argument);
  /// A finite slope from which the function deviates little.
  [[nodiscard]] double slope(const Interval& argument);
  /// Likewise a finite weight for a parabola. It is 0 for a function with a kink.
  [[nodiscard]] double weight(const Interval& argument);
  /// Holds the function less the parabola, where it is defined. The argument is bounded.
  [[nodiscard]] Interval deviation(const Interval& argument, const Parabola& model);

 private:
  [[nodiscard]] Interval curvature(const Interval& argument);
  [[nodiscard]] Interval plain_deviation(const Interval& argument, const Parabola& model) {
    return values(argument) - Interval(model.slope) * argument -
           Interval(model.weight) * square(argument - Interval(model.middle));
  }

  bool is_absolute_value_;
  Evaluator<Interval> function_;
  /// The second derivative, and the function for its domain.
  Evaluator<Interval> curvature_;
};

}  // namespace quasar
