// Midpoint-radius arithmetic on short vectors, the inner loop of the integrator. It has no branches, and
// an overflow turns into a result that is not finite, which callers treat as failure. Needs upward rounding.
#pragma once

#include <cstdint>

#include "quasar/numeric/interval.hpp"

namespace quasar {

using Pair = double __attribute__((vector_size(16)));
using Quad = double __attribute__((vector_size(32)));

/// The least length of at least `count` doubles that is a whole number of `Quad`s.
constexpr std::size_t padded_to_quads(std::size_t count) { return (count + 3) / 4 * 4; }

inline double absolute(double value) { return std::abs(value); }

template <class Vector>
Vector absolute(const Vector& value) {
  using Bits = decltype(value < Vector{});
  return __builtin_bit_cast(Vector, __builtin_bit_cast(Bits, value) & INT64_MAX);
}

/// In each lane, the reals within `radius` of `middle`.
template <class Vector>
struct alignas(sizeof(Vector)) Ball {
  Vector middle{};
  Vector radius{};
};

/// Not finite if the interval is empty or unbounded.
inline Ball<double> to_ball(const Interval& value) {
  // The midpoint rounds up, so the lower bound is the farther one.
  const double middle = (0.5 * value.lower()) + (0.5 * value.upper());
  return {middle, middle - value.lower()};
}

inline Interval to_interval(const Ball<double>& ball) {
  return {-(ball.radius - ball.middle), ball.middle + ball.radius};
}

inline Ball<double> reciprocal_ball(double value) { return to_ball(Interval(1.0) / Interval(value)); }

inline double magnitude(const Ball<double>& ball) { return std::abs(ball.middle) + ball.radius; }

template <class Vector>
Ball<double> lane_of(const Ball<Vector>& ball, int lane) {
  return {ball.middle[lane], ball.radius[lane]};
}

/// Encloses a sum of products. Factors are balls of this vector type, or of doubles for all lanes alike.
template <class Vector>
class BallSum {
 public:
  void add(const Ball<Vector>& term) {
    above_ += term.middle;
    minus_below_ -= term.middle;
    radius_ += term.radius;
  }

  template <class Factor>
  void add_product(const Ball<Vector>& a, const Ball<Factor>& b) {
    above_ += a.middle * b.middle;
    minus_below_ += a.middle * -b.middle;
    radius_ += (absolute(a.middle) * b.radius) + (a.radius * (absolute(b.middle) + b.radius));
  }

  [[nodiscard]] Ball<Vector> total() const {
    const Vector middle = (above_ - minus_below_) * 0.5;
    return {middle, radius_ + (middle + minus_below_)};
  }

 private:
  Vector above_{};
  Vector minus_below_{};
  Vector radius_{};
};

template <class Vector, class Factor>
Ball<Vector> product(const Ball<Vector>& a, const Ball<Factor>& b) {
  BallSum<Vector> sum;
  sum.add_product(a, b);
  return sum.total();
}

template <class Vector, class Factor>
Ball<Vector> multiply_add(const Ball<Vector>& a, const Ball<Factor>& b, const Ball<Vector>& c) {
  BallSum<Vector> sum;
  sum.add_product(a, b);
  sum.add(c);
  return sum.total();
}

}  // namespace quasar
