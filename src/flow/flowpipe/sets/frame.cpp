#include "quasar/flow/flowpipe/frame.hpp"

#include <cmath>

namespace quasar {
namespace {

/// A variable that varies by less than this share of its value predicts no other.
constexpr double rounding_share = 1e-9;
constexpr double least_spread = 1e-60;

/// A zonotope's extent is a sum of lengths and not of squares, so each vector counts by its length.
Matrix covariance(const Matrix& vectors, const Matrix& measured) {
  std::vector<double> weights(vectors.columns(), least_magnitude);
  for (std::size_t i = 0; i < vectors.rows(); ++i) {
    for (std::size_t j = 0; j < weights.size(); ++j) weights[j] += measured(i, j) * measured(i, j);
  }
  Matrix weighted = vectors.transposed();
  for (std::size_t j = 0; j < weights.size(); ++j) {
    const double factor = 1 / std::sqrt(weights[j]);
    for (std::size_t i = 0; i < vectors.rows(); ++i) weighted(j, i) *= factor;
  }
  Matrix result;
  multiply(vectors, weighted, result);
  return result;
}

/// Gaussian elimination, which factors the covariance as L D L'.
FittedFrame decorrelate(Matrix moments, std::span<const std::size_t> order, std::span<const double> floors,
                        double thinnest, std::size_t plain) {
  const std::size_t n = order.size();
  FittedFrame fitted{{Matrix::identity(n), Matrix::identity(n)}, std::vector<double>(n)};
  for (std::size_t i = 0; i < n; ++i) moments(i, i) *= 1 + (thinnest * thinnest);
  for (std::size_t k = 0; k < n; ++k) {
    const std::size_t pivot = order[k];
    const double variance = moments(pivot, pivot);
    const bool predicts = variance > floors[pivot] * floors[pivot];
    fitted.spreads[pivot] = predicts ? std::sqrt(variance) : floors[pivot];
    for (std::size_t later = std::max(k + 1, plain); predicts && later < n; ++later) {
      const std::size_t i = order[later];
      const double factor = moments(i, pivot) / variance;
      fitted.frame.axes(i, pivot) = factor;
      for (std::size_t j = 0; j < n && factor != 0; ++j) {
        moments(i, j) -= factor * moments(pivot, j);
        fitted.frame.coordinates(i, j) -= factor * fitted.frame.coordinates(pivot, j);
      }
    }
  }
  return fitted;
}

}  // namespace

FittedFrame fit_frame(const Matrix& vectors, std::span<const double> centre, double thinnest,
                      std::span<const std::size_t> plain) {
  const std::size_t n = vectors.rows();
  std::vector<std::size_t> order(plain.begin(), plain.end());
  std::vector<double> floors(n);
  Matrix scaled = vectors;
  for (std::size_t i = 0; i < n; ++i) {
    if (std::ranges::find(plain, i) == plain.end()) order.push_back(i);
    floors[i] = (rounding_share * std::abs(centre[i])) + least_spread;
    const double factor = 1 / (vectors.row_norm(i) + floors[i]);
    for (std::size_t j = 0; j < vectors.columns(); ++j) scaled(i, j) *= factor;
  }
  // Lengths are measured first in the variables' own extents, and then in the frame which that gives.
  const FittedFrame rough = decorrelate(covariance(vectors, scaled), order, floors, thinnest, plain.size());
  return decorrelate(covariance(vectors, whitened(vectors, rough)), order, floors, thinnest, plain.size());
}

Matrix whitened(const Matrix& vectors, const FittedFrame& fitted) {
  Matrix map = fitted.frame.coordinates;
  for (std::size_t i = 0; i < map.rows(); ++i) {
    const double factor = 1 / fitted.spreads[i];
    for (std::size_t j = 0; j < map.columns(); ++j) map(i, j) *= factor;
  }
  Matrix result;
  multiply(map, vectors, result);
  return result;
}

// For axes L and coordinates W, x = L (W x) + (I - L W) x. The second part goes into the slack.
void add_box(ReachSet& set, const Frame& frame, BoxView<Interval> sides, std::span<const double> magnitudes) {
  const std::size_t n = set.dimension();
  Matrix defect;
  multiply(frame.axes, frame.coordinates, defect);
  for (std::size_t i = 0; i < n; ++i) defect(i, i) -= 1;
  defect.add_magnitudes(magnitudes, set.slack);

  std::vector<double> coordinate_sizes(n);
  frame.coordinates.add_magnitudes(magnitudes, coordinate_sizes);
  for (std::size_t k = 0; k < n; ++k) {
    const Ball<double> side = to_ball(sides[k]);
    coordinate_sizes[k] += side.radius;
    const std::size_t column = side.radius == 0 ? 0 : set.generators.add_column();
    for (std::size_t i = 0; i < n; ++i) {
      if (frame.axes(i, k) == 0) continue;
      if (side.radius != 0) set.generators(i, column) = frame.axes(i, k) * side.radius;
      if (side.middle != 0) set.shift(i, Interval(frame.axes(i, k)) * Interval(side.middle));
    }
  }
  std::vector<double> sizes(magnitudes.begin(), magnitudes.end());
  frame.axes.add_magnitudes(coordinate_sizes, sizes);
  for (std::size_t i = 0; i < n; ++i) set.slack[i] += rounding_slop(n, sizes[i]);
}

}  // namespace quasar
