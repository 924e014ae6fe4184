#include "adjoint.hpp"

#include "../sets/rows.hpp"
#include "quasar/numeric/simd.hpp"

namespace quasar {
namespace {

constexpr std::size_t most_terms = 40;
/// A step's series ends once its rest is this share of the output's size on the ranges.
constexpr double truncation = 1e-15;

}  // namespace

Adjoint::Adjoint(const AffineSystem& system, const AffineSum& output)
    : system_(&system),
      direction_(system.dimension()),
      offset_(output.constant),
      series_(most_terms, system.dimension() + system.controls + 1) {
  for (const auto& [variable, coefficient] : output.parts) {
    const Ball<double> ball = to_ball(coefficient);
    direction_[variable] = ball.middle;
    error_ += ball.radius * system.states[variable].magnitude();
    allowance_ += truncation * std::abs(ball.middle) * system.states[variable].magnitude();
  }
  for (std::size_t i = 0; i < system.dimension(); ++i) {
    if (!system.start[i].is_point()) wide_.push_back(i);
  }
}

// With Y_(k+1) = Y_k A h / (k + 1), all of y A - y' but its last term is rounding. That and the rounding of
// Y_k [B d] are small beside |Y_k| times the rows' loads.
void Adjoint::expand(double length) {
  const AffineSystem& system = *system_;
  const std::size_t n = system.dimension();
  std::ranges::copy(direction_, series_.row(0));
  std::ranges::fill(direction_, 0);
  std::vector<double> image(series_.columns());
  double loads = 0;
  double sizes = 0;
  for (terms_ = 1;; ++terms_) {
    double* const term = series_.row(terms_ - 1);
    double load = 0;
    double blur = 0;
    for (std::size_t i = 0; i < n; ++i) {
      if (!(std::abs(term[i]) <= largest_magnitude)) error_ = infinity;
      direction_[i] += term[i];
      load += std::abs(term[i]) * system.loads[i];
      blur += std::abs(term[i]) * system.blurs[i];
      sizes += std::abs(term[i]) * system.states[i].magnitude();
    }
    loads += length * load;
    error_ += length * blur;
    system.pull_back(term, image.data());
    std::copy(image.begin() + static_cast<std::ptrdiff_t>(n), image.end(), term + n);
    double rest = 0;
    for (std::size_t i = 0; i < n; ++i) rest += std::abs(image[i]) * system.states[i].magnitude();
    if (length * rest <= allowance_ || terms_ == most_terms) {
      // The sum of the terms is the next direction, up to its rounding.
      error_ += (length * rest) + rounding_slop(2 * (n + most_terms), loads + sizes);
      return;
    }
    const double factor = length / static_cast<double>(terms_);
    for (std::size_t i = 0; i < n; ++i) series_(terms_, i) = factor * image[i];
  }
}

// Rounding here is small beside the same loads and sizes, and `expand` has allowed for it twice over.
void Adjoint::gather(double length) {
  const AffineSystem& system = *system_;
  const std::size_t n = system.dimension();
  curves_.reset(terms_ + 1, 1 + wide_.size() + system.controls);
  std::vector<Ball<double>> start;
  start.reserve(n);
  for (const Interval& side : system.start) start.push_back(to_ball(side));
  for (std::size_t k = 0; k < terms_; ++k) {
    const double* const term = series_.row(k);
    for (std::size_t i = 0; i < n; ++i) curves_(k, 0) += term[i] * start[i].middle;
    for (std::size_t j = 0; j < wide_.size(); ++j)
      curves_(k, 1 + j) = term[wide_[j]] * start[wide_[j]].radius;
    for (std::size_t j = 0; j < system.controls; ++j) curves_(k, 1 + wide_.size() + j) = term[n + j];
    curves_(k + 1, 0) = term[n + system.controls] * length / static_cast<double>(k + 1);
  }
}

void Adjoint::evaluate(double time, std::vector<double>& values) const {
  run_vectorised([&] {
    for (std::size_t j = 0; j < values.size(); j += 4) {
      Quad value{};
      for (std::size_t k = curves_.rows(); k-- > 0;) value = (value * time) + rows::load(curves_.row(k) + j);
      rows::store(&values[j], value);
    }
  });
}

// Between two samples each curve is within (its second derivative) / 8 of its chord. A sum of magnitudes of
// chords is convex, so it is largest at an end and the trapezoid rule overrates its integral.
double Adjoint::step(double length, std::span<Interval> ranges) {
  expand(length);
  gather(length);
  const std::size_t first_push = 1 + wide_.size();
  const double part = 1 / static_cast<double>(ranges.size());
  std::array<double, 2> sags{};
  for (std::size_t k = 0; k < curves_.rows(); ++k) {
    const auto degree = static_cast<double>(k);
    const double weight = (degree * (degree - 1) * part * part / 8) + rounding_slop(2 * most_terms, 1);
    for (std::size_t j = 0; j < curves_.columns(); ++j)
      sags[j < first_push ? 0 : 1] += weight * std::abs(curves_(k, j));
  }

  std::vector<double> values(curves_.padded_columns());
  Interval previous;
  double previous_push = 0;
  for (std::size_t sample = 0; sample <= ranges.size(); ++sample) {
    evaluate(static_cast<double>(sample) * part, values);
    std::array<double, 2> sums{};
    for (std::size_t j = 1; j < curves_.columns(); ++j) sums[j < first_push ? 0 : 1] += std::abs(values[j]);
    const Interval from_start = to_interval({values[0], sums[0]});
    if (sample > 0) {
      pushed_ += length * part * (((previous_push + sums[1]) / 2) + sags[1]);
      ranges[sample - 1] =
          hull(previous, from_start) + offset_ + Interval::around_zero(sags[0] + pushed_ + error_);
    }
    previous = from_start;
    previous_push = sums[1];
  }
  const std::size_t drift = system_->dimension() + system_->controls;
  for (std::size_t k = 0; k < terms_; ++k)
    offset_ += Interval(series_(k, drift)) * Interval(length) / Interval(static_cast<double>(k + 1));
  const std::size_t cost = terms_ * ((10 * system_->dimension()) + (2 * system_->entries) +
                                     ((ranges.size() + 1) * (4 + (curves_.columns() / 3))));
  return static_cast<double>(cost);
}

Interval Adjoint::later() const {
  Interval range = offset_ + Interval::around_zero(pushed_ + error_);
  for (std::size_t i = 0; i < direction_.size(); ++i) range += Interval(direction_[i]) * system_->states[i];
  return range;
}

}  // namespace quasar
