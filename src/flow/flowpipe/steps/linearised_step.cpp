#include "linearised_step.hpp"

#include "quasar/model/state_space.hpp"

namespace quasar {
namespace {

/// Errors are assumed this much larger than they were last seen, and assumed this many times. The final sets
/// use the errors that were proved, so generous guesses cost little.
constexpr double error_allowance = 1.6;
constexpr int most_guesses = 4;
/// A disturbance that moves the set less than this, for the strongest one, gets no generators of its own.
constexpr double faint_disturbance = 2e-3;
/// Slack is wrapped by each step, so it becomes a generator once it is this share of its variable.
constexpr double notable_slack = 1e-9;
constexpr double least_notable_slack = 1e-50;
/// With this, a step magnifies no underflow past `least_magnitude`.
constexpr double longest_step = 1e50;

void widen(Interval& assumed, const Interval& seen) {
  const Interval both = hull(assumed, seen);
  assumed = both + Interval::around_zero(((error_allowance - 1) * both.radius()) +
                                         (1e-14 * both.magnitude()) + 1e-80);
}

}  // namespace

std::unique_ptr<LinearisedStep> LinearisedStep::of(const ControlledField& field, const Formula& domain,
                                                   bool is_paced) {
  std::optional<AffineSplit> split = AffineSplit::of(field.rates, field.rates.size() + field.controls.size());
  if (!split) return nullptr;
  std::size_t paced = 0;
  for (std::size_t i = 0; is_paced && i < field.rates.size(); ++i) {
    if (field.rates[i] == Term(0)) continue;
    const AffineSum product{Interval(), {{split->arguments + split->operations.size(), Interval(1.0)}}};
    split->operations.push_back(
        {Op::multiply, {}, {Interval(1.0), {}}, std::exchange(split->terms[i], product)});
    ++paced;
  }
  return std::make_unique<LinearisedStep>(*std::move(split), field, domain, paced);
}

LinearisedStep::LinearisedStep(AffineSplit split, const ControlledField& field, const Formula& domain,
                               std::size_t paced)
    : field_(std::move(split), range_box(field.controls)), domain_(domain), paced_(paced) {
  for (const Term& rate : field.rates) stands_still_.push_back(rate == Term(0));
}

void LinearisedStep::set_pace(double constant, std::span<const double> slopes) {
  AffineSum pace{Interval(constant), {}};
  for (std::size_t i = 0; i < slopes.size(); ++i) {
    if (slopes[i] != 0) pace.parts.emplace_back(i, Interval(slopes[i]));
  }
  for (AffineSplit::Operation& product : std::span(field_.split().operations).last(paced_))
    product.left = pace;
}

bool LinearisedStep::attempt(const ReachSet& start, std::span<const double> velocity, const Plan& plan) {
  const double length = plan.length;
  has_succeeded_ = false;
  sweep_.generators = {&start.generators, &start.generators};
  sweep_.centres[0] = sweep_.centres[1] = start.centre;
  for (std::size_t i = 0; i < start.dimension(); ++i) sweep_.centres[1][i] += length * velocity[i];
  sweep_.slack = start.slack;
  confine(start);
  const bool is_usable = length > 0 && length <= longest_step;
  if (!is_usable || !field_.fit(sweep_, plan.joins_errors)) return false;
  forces_.fit(field_, sweep_);
  if (!prepare(start, plan)) return false;

  const Forcing::Bounds& seen = forces_.bounds();
  Forcing::Bounds assumed = seen;
  for (int guess = 0; guess < most_guesses; ++guess) {
    for (std::size_t j = field_.controls(); j < seen.disturbances.size(); ++j)
      widen(assumed.disturbances[j], seen.disturbances[j]);
    for (std::size_t i = 0; i < start.dimension(); ++i) widen(assumed.offsets[i], seen.offsets[i]);
    if (!enclose(start, assumed, length) || !field_.refit(sweep_, start.sides.size())) return false;
    forces_.refit(field_, sweep_);
    if (box_contains(assumed.disturbances, seen.disturbances) &&
        box_contains(assumed.offsets, seen.offsets)) {
      has_succeeded_ = measure_duration(length) && (field_.causes().empty() || enclose(start, seen, length));
      return has_succeeded_;
    }
  }
  return false;
}

bool LinearisedStep::prepare(const ReachSet& start, const Plan& plan) {
  const std::size_t n = start.dimension();
  slopes_.reset(n, n);
  start_radii_.resize(n);
  for (std::size_t i = 0; i < n; ++i) {
    std::copy_n(field_.slopes().row(i), n, slopes_.row(i));
    start_radii_[i] = start.radius(i);
  }
  end_.sides = start.sides;
  stiff_flow_.set_squarings(plan.squarings);
  flow_ = plan.squarings > 0 ? static_cast<LinearFlow*>(&stiff_flow_) : &short_flow_;
  return flow_->prepare({&slopes_, &forces_.directions(), &start, start_radii_, plan.length},
                        end_.generators);
}

bool LinearisedStep::enclose(const ReachSet& start, const Forcing::Bounds& errors, double length) {
  const std::size_t n = start.dimension();
  drive_.drift.resize(n);
  drive_.boxed.resize(n);
  drive_.radii.clear();
  for (const Interval& disturbance : errors.disturbances) drive_.radii.push_back(to_ball(disturbance).radius);
  for (std::size_t i = 0; i < n; ++i) {
    BallSum<double> sum;
    sum.add(to_ball(errors.offsets[i]));
    for (std::size_t j = 0; j < n; ++j) sum.add_product({slopes_(i, j), 0}, Ball<double>{start.centre[j], 0});
    for (std::size_t j = 0; j < errors.disturbances.size(); ++j)
      sum.add_product({forces_.directions()(i, j), 0},
                      Ball<double>{to_ball(errors.disturbances[j]).middle, 0});
    drive_.drift[i] = sum.total().middle;
    drive_.boxed[i] = sum.total().radius;
  }
  box_faint_disturbances(length);
  end_.generators.resize_columns(start.order());
  if (!flow_->enclose(drive_, end_, sweep_.slack)) return false;
  // This puts the runs strictly within the sweep, as the argument by continuity needs.
  for (double& slack : sweep_.slack) slack += least_magnitude;
  sweep_.generators[1] = &end_.generators;
  sweep_.centres[1] = end_.centre;
  confine(start);
  end_.bounds = sweep_.bounds;
  return end_.is_moderate();
}

void LinearisedStep::box_faint_disturbances(double length) {
  const Matrix& directions = forces_.directions();
  std::vector<double> strengths(directions.columns());
  double strongest = 0;
  for (std::size_t j = 0; j < strengths.size(); ++j) {
    for (std::size_t i = 0; i < directions.rows(); ++i) {
      const double push = length * std::abs(directions(i, j)) * drive_.radii[j];
      strengths[j] = std::max(strengths[j], push / (start_radii_[i] + push + least_notable_slack));
    }
    strongest = std::max(strongest, strengths[j]);
  }
  for (std::size_t j = 0; j < strengths.size(); ++j) {
    if (strengths[j] > std::max(faint_disturbance * strongest, notable_slack)) continue;
    for (std::size_t i = 0; i < directions.rows(); ++i)
      drive_.boxed[i] += std::abs(directions(i, j)) * drive_.radii[j];
    drive_.radii[j] = 0;
  }
}

/// Cuts the bounds only by what holds of every run.
void LinearisedStep::confine(const ReachSet& start) {
  sweep_.measure();
  trial_ = sweep_.bounds;
  for (std::size_t i = 0; i < trial_.size(); ++i) {
    if (stands_still_[i]) trial_[i] = start.bounds[i];
  }
  if (domain_.contract(trial_)) sweep_.bounds = trial_;
}

bool LinearisedStep::measure_duration(double length) {
  duration_ = Interval(length);
  if (paced_ == 0) return true;
  const AffineSum& pace = field_.split().operations.back().left;
  std::vector<double> direction(slopes_.rows());
  for (const auto& [variable, slope] : pace.parts) direction[variable] = slope.lower();
  const Interval paces = sweep_.as_set().range(direction) + pace.constant;
  duration_ *= paces;
  return !paces.is_empty() && paces.lower() > 0;
}

void LinearisedStep::take_end(ReachSet& start) {
  if (!std::exchange(has_succeeded_, false) || sweep_.generators[0] != &start.generators)
    throw std::logic_error("a step was taken that had not been validated");
  std::swap(start, end_);
  for (std::size_t i = 0; i < start.dimension(); ++i) {
    const double size = std::abs(start.centre[i]) + start_radii_[i];
    if (start.slack[i] > (notable_slack * size) + least_notable_slack && slopes_.row_norm(i) > 0)
      start.give_slack_a_generator(i);
  }
}

}  // namespace quasar
