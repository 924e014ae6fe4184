// Bounds one linear output l . x of an affine system over time, with no wrapping. Needs upward rounding.
//
// For any piecewise smooth row y with y(0) = l, and any run,
//
//   l . x(t) = y(s) . x(t - s) + integral over [0, s] of y . (B u + d) + integral of (y A - y') . x,
//
// where x and u are taken at t less the variable of integration, and jumps of y count in the last part. Here
// y is a Taylor series of y' = y A, so that part is tiny, and the ranges bound its x. With s = t this gives
// the support of the reach set. With a fixed s it bounds all later times by the ranges, which y forgets if
// the system is stable. Each term of the series costs one sparse product.
#pragma once

#include "affine_system.hpp"

namespace quasar {

class Adjoint {
 public:
  /// The system must outlive it.
  Adjoint(const AffineSystem& system, const AffineSum& output);

  /// Moves on by `length`. Afterwards `ranges` holds the output during each of that many equal parts of the
  /// step. Their number is a power of two. Returns the rough cost, in nanoseconds.
  double step(double length, std::span<Interval> ranges);
  /// Holds the output at all times from the end of the last step on.
  [[nodiscard]] Interval later() const;

 private:
  void expand(double length);
  void gather(double length);
  void evaluate(double time, std::vector<double>& values) const;

  const AffineSystem* system_;
  /// The variables whose start is no point.
  std::vector<std::size_t> wide_;
  std::vector<double> direction_;
  /// The output's constant, and the integral of y . d.
  Interval offset_;
  /// At least the integral of |y B|.
  double pushed_ = 0;
  /// At least the last integral above, with all rounding errors. It may grow by `allowance_` in a step.
  double error_ = 0;
  double allowance_ = 0;

  /// Row k is the coefficient of (s / length)^k in y, and then in y [B d].
  Matrix series_;
  std::size_t terms_ = 0;
  /// Likewise for the output's centre, its share of each wide side, and each control's push.
  Matrix curves_;
};

}  // namespace quasar
