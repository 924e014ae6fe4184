#include "short_flow.hpp"

#include <numeric>

namespace quasar {
namespace {

double dot(const double* row, std::span<const double> vector) {
  return std::inner_product(vector.begin(), vector.end(), row, 0.0);
}

}  // namespace

bool ShortFlow::prepare(const Step& step, Matrix& generators) {
  step_ = step;
  if (!exponential_.expand(*step.slopes, step.length)) return false;
  multiply(exponential_.at_end(), *step.directions, carried_);
  multiply(exponential_.at_end(), step.start->generators, generators,
           (2 * carried_.columns()) + carried_.rows());
  return true;
}

void ShortFlow::add_generators(const Drive& drive, Matrix& generators) {
  const std::size_t n = generators.rows();
  forcing_.assign(n, 0);
  turn_.assign(n, 0);
  for (std::size_t j = 0; j < drive.radii.size(); ++j) {
    const double radius = drive.radii[j];
    if (radius == 0) continue;
    const std::size_t column = generators.columns();
    generators.resize_columns(column + 2);
    for (std::size_t i = 0; i < n; ++i) {
      const double direction = (*step_.directions)(i, j);
      generators(i, column) = carried_(i, j) * radius * (step_.length / 2);
      generators(i, column + 1) = direction * radius * (step_.length / 2);
      forcing_[i] += std::abs(direction) * radius;
      turn_[i] += std::abs(carried_(i, j) - direction) * radius;
    }
  }
}

// The last integral, all rounding errors, r, and how far F v is from its chord: on average 2/3 of bend |v|.
bool ShortFlow::bound_remainders(const Drive& drive, std::vector<double>& fresh) const {
  const std::size_t n = fresh.size();
  std::vector<double> source(n);
  std::vector<double> extent(n);
  for (std::size_t i = 0; i < n; ++i)
    source[i] = step_.radii[i] + (step_.length * (std::abs(drive.drift[i]) + forcing_[i] + drive.boxed[i]));
  exponential_.envelope().add_magnitudes(source, extent);

  // |z| is at most the extent plus the residual, so it cannot reach any bound that exceeds those.
  for (std::size_t round = 0, held = 0; held < n; ++round) {
    if (round > 2 + (n / 4)) return false;
    for (std::size_t i = 0; i < n; ++i)
      source[i] = 2 * (extent[i] + std::exchange(fresh[i], 0) + least_magnitude);
    exponential_.add_residual(source, fresh);
    for (held = 0;
         held < n && extent[held] + fresh[held] < source[held] && source[held] <= largest_magnitude;)
      ++held;
  }

  for (std::size_t i = 0; i < n; ++i) {
    fresh[i] += rounding_slop(2 * (n + exponential_.terms()), extent[i]);
    source[i] = step_.length * drive.boxed[i];
  }
  exponential_.envelope().add_magnitudes(source, fresh);
  for (std::size_t i = 0; i < n; ++i) source[i] = step_.length * forcing_[i] * (2.0 / 3);
  exponential_.bend().add_magnitudes(source, fresh);
  return true;
}

// Within the step, F z(0) is within bend |z(0)| of its chord. The drift's path bends by h^2 |A d| / 8 and its
// higher terms. A disturbance reaches beyond its share of the generators by at most h |F(h) v - v| / 8.
bool ShortFlow::enclose(const Drive& drive, ReachSet& end, std::vector<double>& sweep_slack) {
  const ReachSet& start = *step_.start;
  const double length = step_.length;
  add_generators(drive, end.generators);
  std::vector<double> fresh(start.dimension());
  if (!bound_remainders(drive, fresh)) return false;

  end.centre = start.centre;
  end.slack = fresh;
  exponential_.at_end().add_magnitudes(start.slack, end.slack);
  std::vector<double> moved(start.dimension());
  for (std::size_t i = 0; i < start.dimension(); ++i) {
    end.shift(i, Interval(length * dot(exponential_.mean().row(i), drive.drift)));
    const double swerve = (length * std::abs(dot(step_.slopes->row(i), drive.drift))) + turn_[i];
    sweep_slack[i] = std::max(end.slack[i], start.slack[i] + fresh[i]) + (length * swerve / 8);
    moved[i] = step_.radii[i] + (length * std::abs(drive.drift[i]));
  }
  exponential_.bend().add_magnitudes(moved, sweep_slack);
  return true;
}

}  // namespace quasar
