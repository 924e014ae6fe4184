// A generator g is written as a p + b q + r, for two others p and q. Lengthening these by |a| and |b| and
// adding r covers it, whatever a and b are. The generators that an input leaves behind lie along a curve, so
// with its neighbours for p and q the loss is of second order in their angle. The rests r are boxed.
#include "reduction.hpp"

#include "merge_plan.hpp"
#include "quasar/flow/flowpipe/frame.hpp"

namespace quasar {
namespace {

/// Directions in which the set is thinner than this matter too little to be kept apart.
constexpr double thinnest_axis = 1e-3;

Matrix mergeable_generators(const ReachSet& set) {
  Matrix result(set.dimension(), set.order() - set.sides.size());
  for (std::size_t i = 0; i < set.dimension(); ++i)
    std::copy_n(set.generators.row(i) + set.sides.size(), result.columns(), result.row(i));
  return result;
}

}  // namespace

void reduce(ReachSet& set, std::size_t order, double dust) {
  const std::size_t n = set.dimension();
  const Matrix vectors = mergeable_generators(set);
  const FittedFrame fitted = fit_frame(vectors, set.centre, thinnest_axis);
  const std::vector<Merge> merges = plan_merges(whitened(vectors, fitted), order, dust);

  // Generator j stands for lengths[j] times its column.
  std::vector<double> lengths(vectors.columns(), 1);
  Matrix rests(n, merges.size());
  std::vector<double> sizes(n);
  for (std::size_t k = 0; k < merges.size(); ++k) {
    const auto& [removed, hosts, factors] = merges[k];
    const double length = std::exchange(lengths[removed], 0);
    for (std::size_t h = 0; h < hosts.size(); ++h) lengths[hosts[h]] += length * std::abs(factors[h]);
    for (std::size_t i = 0; i < n; ++i) {
      const double first = factors[0] * vectors(i, hosts[0]);
      const double second = factors[1] * vectors(i, hosts[1]);
      rests(i, k) = length * (vectors(i, removed) - first - second);
      sizes[i] += length * (std::abs(vectors(i, removed)) + std::abs(first) + std::abs(second));
    }
  }

  set.generators.resize_columns(set.sides.size());
  for (std::size_t j = 0; j < lengths.size(); ++j) {
    if (lengths[j] == 0) continue;
    const std::size_t column = set.generators.add_column();
    for (std::size_t i = 0; i < n; ++i) set.generators(i, column) = lengths[j] * vectors(i, j);
  }

  Matrix coordinates;
  multiply(fitted.frame.coordinates, rests, coordinates);
  std::vector<double> magnitudes(n);
  for (std::size_t i = 0; i < n; ++i) {
    magnitudes[i] = rests.row_norm(i);
    set.slack[i] += rounding_slop(4, sizes[i] + set.generators.row_norm(i));
  }
  std::vector<double> coordinate_sizes(n);
  fitted.frame.coordinates.add_magnitudes(magnitudes, coordinate_sizes);
  Box sides(n);
  for (std::size_t i = 0; i < n; ++i)
    sides[i] = Interval::around_zero(coordinates.row_norm(i) + rounding_slop(n, coordinate_sizes[i]));
  add_box(set, fitted.frame, sides, magnitudes);
}

}  // namespace quasar
