#include "fitter.hpp"

#include <algorithm>
#include <cmath>

namespace quasar::synth {
namespace {

constexpr int steps_between_recruits = 6;
/// Counterexamples climb for this long before the coefficients move, and again before they are believed.
constexpr int settling_steps = 20;
/// Anchors are asked to hold with this many blurs to spare.
constexpr double anchor_room = 3;

double blur_at(double stage) { return 0.04 * std::pow(0.04, stage); }
/// As a share of each unknown's range.
double step_length_at(double stage) { return 0.025 * std::pow(0.02, stage); }

}  // namespace

Fitter::Fitter(const Sketch& sketch, const System& system, const ReachTask& task, Budget& budget)
    : values_(sketch.unknowns.size()) {
  for (const Unknown& unknown : sketch.unknowns) coefficients_.push_back({unknown.range, unknown.start});
  for (const Condition& condition : conditions_of(sketch, system, task, budget)) {
    if (!budget.exhausted()) adversaries_.emplace_back(condition, system, values_.size());
  }
}

void Fitter::restart(Random& random) {
  for (std::size_t k = 0; k < values_.size(); ++k) {
    Coefficient& each = coefficients_[k];
    each = {each.range, each.start};
    values_[k] = std::lerp(each.start.lower(), each.start.upper(), random.fraction());
  }
  for (Adversary& adversary : adversaries_) {
    adversary.set_coefficients(values_);
    adversary.scatter(random);
  }
  for (int k = 0; k < settling_steps; ++k) pursue(blur_at(0), false, random);
}

double Fitter::pursue(double blur, bool recruits, Random& random) {
  double depth = -1;
  for (Adversary& adversary : adversaries_) {
    adversary.set_coefficients(values_);
    if (recruits) adversary.recruit({}, random);
    adversary.climb(blur);
    depth = std::max(depth, adversary.depth());
  }
  return depth;
}

/// The conditions that are nearly the worst count too, or the steps would zigzag between them.
void Fitter::step(double blur, double length) {
  const auto urgency = [&](const Adversary& adversary) {
    return adversary.depth() + (adversary.is_anchor() ? anchor_room * blur : 0);
  };
  double depth = -1;
  for (const Adversary& adversary : adversaries_) depth = std::max(depth, urgency(adversary));
  std::vector<double> gradient(values_.size());
  const double width = blur + (std::max(depth, 0.0) / 2);
  for (Adversary& adversary : adversaries_) {
    const double weight = std::exp((urgency(adversary) - depth) / width);
    if (weight > 1e-3) adversary.add_gradient(weight, gradient);
  }
  for (std::size_t k = 0; k < values_.size(); ++k) {
    auto& [range, start, mean_gradient, mean_square] = coefficients_[k];
    const double slope = std::clamp(gradient[k] * range.width(), -100.0, 100.0);
    if (std::isnan(slope)) continue;
    mean_gradient = std::lerp(mean_gradient, slope, 0.3);
    mean_square = std::lerp(mean_square, slope * slope, 0.1);
    const double move = length * range.width() * mean_gradient / (std::sqrt(mean_square) + 0.01);
    if (std::isfinite(move)) values_[k] = std::clamp(values_[k] - move, range.lower(), range.upper());
  }
}

double Fitter::descend(double first_stage, double last_stage, int steps, Random& random,
                       const StopFlag& stop) {
  double depth = 1;
  for (int k = 0; k < steps + settling_steps && !stop.raised(); ++k) {
    const double stage = std::lerp(first_stage, last_stage, std::min(1.0, static_cast<double>(k) / steps));
    depth = pursue(blur_at(stage), k % steps_between_recruits == 0, random);
    if (k < steps) step(blur_at(stage), step_length_at(stage));
  }
  return depth;
}

void Fitter::learn(std::span<const double> point, Random& random) {
  for (Adversary& adversary : adversaries_) adversary.recruit(point, random);
}

std::vector<Rational> Fitter::rounded(double share) const {
  std::vector<Rational> numbers;
  for (std::size_t k = 0; k < values_.size(); ++k) {
    const double low = coefficients_[k].range.lower();
    const double high = coefficients_[k].range.upper();
    const double room = share * (high - low);
    numbers.push_back(shortest_decimal(std::max(low, values_[k] - room), std::min(high, values_[k] + room)));
  }
  return numbers;
}

}  // namespace quasar::synth
