#include "error_basis.hpp"

#include <cmath>

#include "quasar/flow/flowpipe/frame.hpp"

namespace quasar {
namespace {

/// What is left of an error below this share of the strongest gets no direction of its own.
constexpr double faint_rest = 1e-3;
constexpr double thinnest_axis = 0.01;

/// For each rate, the reciprocal of how far all disturbances push it.
std::vector<double> rate_weights(const Linearisation& field) {
  const std::size_t n = field.slopes().rows();
  std::vector<double> weights(n);
  for (std::size_t i = 0; i < n; ++i) {
    double push = 1e-60;
    for (std::size_t j = 0; j < field.disturbances().size(); ++j)
      push += std::abs(field.slopes()(i, n + j)) * field.disturbances()[j].width();
    weights[i] = 1 / push;
  }
  return weights;
}

double total_push(const Matrix& directions, std::size_t first, BoxView<Interval> disturbances,
                  std::span<const double> weights) {
  double total = 0;
  for (std::size_t j = 0; j < disturbances.size(); ++j) {
    double square = 0;
    for (std::size_t i = 0; i < weights.size(); ++i) {
      const double push = weights[i] * directions(i, first + j) * disturbances[j].width();
      square += push * push;
    }
    total += std::sqrt(square);
  }
  return total;
}

}  // namespace

// Gauss-Jordan elimination with full pivoting. The pivots' rows end up as the shares.
std::optional<ErrorBasis> error_basis(const Linearisation& field) {
  const std::size_t n = field.slopes().rows();
  const BoxView<Interval> errors = field.disturbances().subspan(field.controls());
  Matrix rest(n, errors.size());
  for (std::size_t i = 0; i < n; ++i)
    std::copy_n(field.slopes().row(i) + n + field.controls(), errors.size(), rest.row(i));
  std::vector<double> weights = rate_weights(field);
  std::vector<std::pair<std::size_t, std::size_t>> pivots;
  for (double least = 0;;) {
    std::pair<double, std::size_t> best{};
    for (std::size_t k = 0; k < n * errors.size(); ++k) {
      const std::size_t j = k % errors.size();
      best = std::max(
          best, {weights[k / errors.size()] * std::abs(rest(k / errors.size(), j)) * errors[j].width(), k});
    }
    if (!(best.first > least)) break;
    least = std::max(least, faint_rest * best.first);
    const auto [row, column] = pivots.emplace_back(best.second / errors.size(), best.second % errors.size());
    weights[row] = 0;
    const double pivot = rest(row, column);
    for (std::size_t j = 0; j < errors.size(); ++j) rest(row, j) /= pivot;
    for (std::size_t i = 0; i < n; ++i) {
      const double factor = i == row ? 0 : rest(i, column);
      for (std::size_t j = 0; j < errors.size() && factor != 0; ++j) rest(i, j) -= factor * rest(row, j);
    }
  }
  if (pivots.empty() || pivots.size() == errors.size()) return {};

  ErrorBasis basis{Matrix(n, pivots.size()), Matrix(pivots.size(), errors.size())};
  for (std::size_t k = 0; k < pivots.size(); ++k) {
    std::copy_n(rest.row(pivots[k].first), errors.size(), basis.shares.row(k));
    for (std::size_t i = 0; i < n; ++i)
      basis.directions(i, k) = field.slopes()(i, n + field.controls() + pivots[k].second);
  }
  return basis;
}

Matrix covariance_of_arguments(const Linearisation& field, const Sweep& sweep) {
  const std::size_t n = sweep.slack.size();
  Matrix vectors = *sweep.generators[1];
  const std::size_t motion = vectors.add_column();
  for (std::size_t i = 0; i < n; ++i) vectors(i, motion) = (sweep.centres[1][i] - sweep.centres[0][i]) / 2;
  const Frame frame = fit_frame(vectors, sweep.centres[0], thinnest_axis).frame;
  Matrix coordinates;
  multiply(frame.coordinates, vectors, coordinates);
  Matrix factor(n + field.controls(), n + field.controls());
  for (std::size_t k = 0; k < n; ++k) {
    const double extent = coordinates.row_norm(k);
    for (std::size_t i = 0; i < n; ++i) factor(i, k) = frame.axes(i, k) * extent;
  }
  for (std::size_t j = 0; j < field.controls(); ++j)
    factor(n + j, n + j) = field.disturbances()[j].width() / 2;
  Matrix covariance;
  multiply(factor, factor.transposed(), covariance);
  return covariance;
}

bool is_smaller(const Linearisation& field, const Matrix& directions, BoxView<Interval> disturbances) {
  const std::vector<double> weights = rate_weights(field);
  return total_push(directions, 0, disturbances, weights) <
         total_push(field.slopes(), weights.size(), field.disturbances(), weights);
}

}  // namespace quasar
