// A polynomial with unknown coefficients for each mode, over coordinates scaled to about [-1, 1].
#pragma once

#include "quasar/logic/polynomial.hpp"
#include "sampled_set.hpp"

namespace quasar::invariant {

class BarrierTemplate {
 public:
  /// With one block, all modes share their coefficients; otherwise there is a block for each.
  BarrierTemplate(std::vector<std::size_t> variables, const Box& extent, std::size_t degree,
                  std::size_t blocks);

  [[nodiscard]] std::size_t size() const { return blocks_ * monomials_.size(); }
  [[nodiscard]] bool is_shared() const { return blocks_ == 1; }
  /// Of one evaluation, in thousandths of a `Budget`'s unit.
  [[nodiscard]] std::int64_t cost() const { return 100 + (6 * static_cast<std::int64_t>(monomials_.size())); }

  /// The factor of each coefficient in the value at a point.
  [[nodiscard]] std::vector<double> row(std::size_t mode, const Point& point);
  /// The same for the slope along the rates, at unit speed in scaled coordinates.
  [[nodiscard]] std::vector<double> slope_row(std::size_t mode, const Point& point,
                                              const PointEvaluator& rates);

  [[nodiscard]] double value(std::span<const double> coefficients, std::size_t mode, const Point& point);
  /// Right after `value`: moves the point by one Newton step that changes the value by `change`.
  void shift(std::span<const double> coefficients, std::size_t mode, double change, Point& point);
  /// Right after `value`: what `slope_row` gives with these coefficients.
  [[nodiscard]] double slope(std::span<const double> coefficients, std::size_t mode,
                             const PointEvaluator& rates);

  /// Rounds the coefficients to short decimals, changing the value by about `error` at most.
  [[nodiscard]] Term to_term(std::span<const double> coefficients, std::size_t mode, double error) const;

 private:
  [[nodiscard]] std::size_t offset(std::size_t mode) const {
    return is_shared() ? 0 : mode * monomials_.size();
  }
  void evaluate(const Point& point);
  void differentiate(std::span<const double> slopes_of_coordinates);
  [[nodiscard]] std::vector<double> direction(const PointEvaluator& rates) const;

  std::vector<std::size_t> variables_;
  std::size_t blocks_;
  std::vector<double> centres_;
  std::vector<double> radii_;
  /// Over the places in `variables_`. Each is its parent times its last factor.
  std::vector<Monomial> monomials_;
  std::vector<std::size_t> parents_;
  std::vector<double> coordinates_;
  std::vector<double> values_;
  std::vector<double> slopes_;
};

}  // namespace quasar::invariant
