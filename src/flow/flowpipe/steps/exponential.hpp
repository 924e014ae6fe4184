// A polynomial F(s) = sum of P_k (s / h)^k that is close to exp(A s) on [0, h], with F(0) = I.
// Needs upward rounding.
#pragma once

#include "quasar/flow/flowpipe/matrix.hpp"

namespace quasar {

class Exponential {
 public:
  /// Does nothing if the arguments are those of the last call. Fails if an entry is huge.
  [[nodiscard]] bool expand(const Matrix& slopes, double length);

  /// F(h), and the mean of F. Each entry errs by at most `rounding_slop(terms(), ...)` of `envelope()`.
  [[nodiscard]] const Matrix& at_end() const { return at_end_; }
  [[nodiscard]] const Matrix& mean() const { return mean_; }
  /// At least |F(s)| for all s.
  [[nodiscard]] const Matrix& envelope() const { return envelope_; }
  /// At least the sum of |P_k| min(1, (k - 1) / 4) over k >= 2, and so at least F's distance from its chord.
  [[nodiscard]] const Matrix& bend() const { return bend_; }
  [[nodiscard]] const Matrix& last_term() const { return last_term_; }
  [[nodiscard]] std::size_t terms() const { return terms_; }

  /// Adds at least the integral of |(F A - F') z| over the step, for any z(s) with |z| <= `sizes`.
  void add_residual(std::span<const double> sizes, std::span<double> sum) const;

 private:
  Matrix slopes_;
  double length_ = 0;
  std::size_t terms_ = 0;
  Matrix at_end_;
  Matrix mean_;
  Matrix envelope_;
  Matrix bend_;
  Matrix last_term_;
  Matrix product_;
};

}  // namespace quasar
