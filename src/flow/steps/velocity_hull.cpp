// Gilbert's algorithm guesses a separating direction, and interval arithmetic confirms it.
#include "quasar/flow/steps/velocity_hull.hpp"

#include <boost/container/small_vector.hpp>
#include <numeric>

namespace quasar {
namespace {

using Vector = boost::container::small_vector<double, 8>;

double dot(const Vector& a, const Vector& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

/// The point of velocities - rate that is lowest along `direction`, in units of the scales.
/// Unbounded rates are cut off well beyond the velocities.
template <class I>
Vector lowest_difference(BoxView<I> velocities, BoxView<I> rate, const Vector& direction,
                         std::span<const double> scales) {
  Vector point(direction.size());
  for (std::size_t i = 0; i < point.size(); ++i) {
    const I difference = velocities[i] - rate[i];
    const double bound = approximate(direction[i] > 0 ? difference.lower() : difference.upper());
    const double far = 4 * approximate(velocities[i].magnitude());
    point[i] = (std::isfinite(bound) ? bound : std::copysign(far, bound)) / scales[i];
  }
  return point;
}

/// Every velocity is higher along the direction than every rate, and so than any mixture of rates.
template <class I>
bool separates(const Vector& direction, BoxView<I> velocities, const BoxList<I>& rates,
               std::span<const double> scales) {
  for (std::size_t k = 0; k < rates.size(); ++k) {
    I gap;
    for (std::size_t i = 0; i < direction.size(); ++i)
      gap += I(direction[i] / scales[i]) * (velocities[i] - rates[k][i]);
    if (gap.lower() <= 0) return false;
  }
  return true;
}

}  // namespace

template <class I>
bool outside_convex_hull(BoxView<I> velocities, const BoxList<I>& rates, std::span<const double> scales,
                         int max_iterations) {
  if (rates.empty()) return true;
  Vector nearest = lowest_difference(velocities, rates[0], Vector(velocities.size(), 0.0), scales);
  // Much nearer than the box is wide, there is little to gain.
  const double negligible = 0.01 * relative_width(velocities, scales) * relative_width(velocities, scales);
  for (int iteration = 0; iteration < max_iterations && dot(nearest, nearest) > negligible; ++iteration) {
    Vector lowest = nearest;
    for (std::size_t k = 0; k < rates.size(); ++k) {
      Vector candidate = lowest_difference(velocities, rates[k], nearest, scales);
      if (dot(candidate, nearest) < dot(lowest, nearest)) lowest = std::move(candidate);
    }
    if (dot(lowest, nearest) > 0) return separates(nearest, velocities, rates, scales);
    Vector edge = nearest;
    for (std::size_t i = 0; i < edge.size(); ++i) edge[i] -= lowest[i];
    const double share = dot(nearest, edge) / dot(edge, edge);
    if (!std::isfinite(share)) return false;
    for (std::size_t i = 0; i < edge.size(); ++i) nearest[i] -= std::min(share, 1.0) * edge[i];
  }
  return false;
}

template bool outside_convex_hull(BoxView<Interval>, const BoxList<Interval>&, std::span<const double>, int);
template bool outside_convex_hull(BoxView<BigInterval>, const BoxList<BigInterval>&, std::span<const double>,
                                  int);

}  // namespace quasar
