#include "spread.hpp"

#include <ranges>

#include "../../sets/rows.hpp"
#include "quasar/numeric/simd.hpp"

namespace quasar {
namespace {

double distance(const Matrix& a, double factor, const Matrix& b, std::size_t row) {
  double result = 0;
  run_vectorised([&] { result = rows::distance(a.row(row), factor, b.row(row), a.padded_columns()); });
  return result;
}

/// A place where the dual function's slope changes, and half of the change.
using Kink = std::pair<double, double>;

/// With one coefficient for each factor, and the sweep's time as a factor too.
std::vector<Kink> kinks_of(const Spread& value, const Spread& constraint) {
  std::vector<Kink> kinks;
  kinks.reserve(value.ends.columns() + value.shared.columns() + 1);
  const auto add = [&kinks](double own, double other) {
    if (other != 0 && std::isfinite(own / other)) kinks.emplace_back(-own / other, std::abs(other));
  };
  for (std::size_t j = 0; j < value.ends.columns(); ++j)
    add((value.ends(0, j) + value.ends(1, j)) / 2, (constraint.ends(0, j) + constraint.ends(1, j)) / 2);
  for (std::size_t j = 0; j < value.shared.columns(); ++j) add(value.shared(0, j), constraint.shared(0, j));
  add((value.centres[1] - value.centres[0]) / 2, (constraint.centres[1] - constraint.centres[0]) / 2);
  std::ranges::sort(kinks);
  return kinks;
}

/// The first kink at which the weights so far reach `wanted`: a weighted median.
template <class Kinks>
double quantile(const Kinks& kinks, double wanted) {
  double place = 0;
  for (const auto& [next, weight] : kinks) {
    place = next;
    wanted -= weight;
    if (wanted <= 0) break;
  }
  return place;
}

}  // namespace

Interval Spread::at_end(std::size_t end) const {
  return to_interval({centres[end], ends.row_norm(end) + shared.row_norm(0)}) + offset;
}

Interval Spread::range_with(double factor, const Spread& other) const {
  const double common = distance(shared, -factor, other.shared, 0);
  Interval result = Interval::empty();
  for (std::size_t end = 0; end < 2; ++end) {
    result = hull(result, Interval(centres[end]) + Interval(factor) * Interval(other.centres[end]) +
                              Interval::around_zero(common + distance(ends, -factor, other.ends, end)));
  }
  return result + offset + Interval(factor) * other.offset;
}

// Where c <= 0, v + m c is at most v for any m >= 0, and at least v for any m <= 0. The best multipliers
// solve the dual of a linear program with one constraint.
Interval Spread::range_where_nonpositive(const Spread& constraint) const {
  const std::vector<Kink> kinks = kinks_of(*this, constraint);
  double total = 0;
  for (const Kink& kink : kinks) total += kink.second;
  const double wanted =
      (total + ((constraint.centres[0] + constraint.centres[1]) / 2) + constraint.offset.lower()) / 2;
  if (!(wanted > 0)) return range();
  const double above = std::max(0.0, quantile(kinks, wanted));
  const double below = std::min(0.0, quantile(kinks | std::views::reverse, wanted));
  return {range_with(above, constraint).lower(), range_with(below, constraint).upper()};
}

Spread Spread::negated() const {
  Spread result = *this;
  for (std::size_t end = 0; end < 2; ++end) {
    result.centres[end] = -centres[end];
    for (std::size_t j = 0; j < ends.columns(); ++j) result.ends(end, j) = -ends(end, j);
  }
  for (std::size_t j = 0; j < shared.columns(); ++j) result.shared(0, j) = -shared(0, j);
  result.offset = -offset;
  return result;
}

}  // namespace quasar
