// Encloses exp(A t) for a time t, its double, and so on, by repeated squaring. Needs upward rounding.
#pragma once

#include "exponential.hpp"

namespace quasar {

class Squaring {
 public:
  struct Level {
    /// exp(A t) lies within `blur` of `map`. The blur also covers the rounding of a product with the map.
    Matrix map;
    Matrix blur;
    /// At least |exp(A s)| for s in [0, t], and at least its integral.
    Matrix envelope;
    Matrix integral;
  };

  /// The last level has the time `length`. Does nothing if the arguments are those of the last call.
  /// Failure says nothing.
  [[nodiscard]] bool expand(const Matrix& slopes, double length, int squarings);

  [[nodiscard]] std::span<const Level> levels() const { return levels_; }
  /// The mean of exp(A s) over the first level's time. That level's blur holds for it too.
  [[nodiscard]] const Matrix& first_mean() const { return series_.mean(); }

 private:
  [[nodiscard]] bool begin(double time);

  Matrix slopes_;
  double length_ = 0;
  Exponential series_;
  std::vector<Level> levels_;
};

}  // namespace quasar
