#include "flow_scan.hpp"

#include "quasar/model/mode_traits.hpp"
#include "quasar/numeric/rounding.hpp"

namespace quasar {
namespace {

constexpr double tolerance = 1e-8;
constexpr double end_of_time = 1e15;

std::vector<Formula> followed_by(std::vector<Formula> formulas, const Formula& last) {
  formulas.push_back(last);
  return formulas;
}

}  // namespace

FlowScan::FlowScan(CompiledSystem& compiled, std::size_t mode, std::size_t branch,
                   const std::vector<Formula>& watched)
    : branch_(compiled.branch(mode, branch)),
      scales_(&compiled.scales()),
      is_timed_(quasar::is_timed(compiled.system(), compiled.system().modes[mode])),
      meter_(followed_by(watched, compiled.along_formula(mode, branch)),
             joined(compiled.region(), branch_->controls)),
      openings_(watched.size()) {}

double FlowScan::violation_at(std::span<const double> start, std::span<const double> controls) {
  point_.assign(start.begin(), start.end());
  point_.insert(point_.end(), controls.begin(), controls.end());
  meter_.evaluate(point_);
  return std::max(0.0, meter_.violation(openings_.size()));
}

void FlowScan::evaluate(double time) {
  ++evaluations_;
  branch_->simulator.state_at(time, point_);
  meter_.evaluate(point_);
}

/// Notes the moment that was evaluated last, unless the flow cannot reach it.
bool FlowScan::visit(double time, Random& random) {
  if (meter_.violation(openings_.size()) > allowed_) return false;
  end_.time = time;
  end_.state.assign(point_.begin(), point_.begin() + std::ssize(*scales_));
  if (time < from_) return true;
  double distance = 0;
  for (std::size_t i = 0; i < target_.size(); ++i)
    distance += 1e-3 * std::abs(point_[i] - target_[i]) / (*scales_)[i];
  for (std::size_t k = 0; k < openings_.size(); ++k) {
    Opening& opening = openings_[k];
    const double violation = meter_.violation(k);
    end_.violation = target_.empty() ? violation : std::max(violation, 0.0) + distance;
    if (end_.violation < opening.best.violation) opening.best = end_;
    if (violation > met) continue;
    if (opening.count++ == 0) opening.first = end_;
    if (random.below(opening.count) == 0) opening.random = end_;
    opening.last = end_;
  }
  return true;
}

/// Visits each time at which an atom changes sign, so that no thin set is stepped over, and then `time`.
bool FlowScan::visit_until(double time, Random& random) {
  evaluate(time);
  after_ = meter_.values();
  times_.clear();
  for (std::size_t atom = 0; atom < after_.size(); ++atom) {
    const bool crosses = (before_[atom] < 0) != (after_[atom] < 0) && std::abs(before_[atom]) > 1e-3 * met;
    const auto value_at = [&](double each) {
      evaluate(each);
      return meter_.values()[atom];
    };
    if (crosses) times_.push_back(crossing_time(value_at, end_.time, time, before_[atom], after_[atom]));
  }
  before_ = after_;
  if (times_.empty()) return visit(time, random);
  std::ranges::sort(times_);
  times_.push_back(time);
  return std::ranges::all_of(times_, [&](double each) {
    evaluate(each);
    return visit(each, random);
  });
}

void FlowScan::scan(const Request& request, Random& random, Budget& budget) {
  // The maths library is several times slower in any other mode.
  const NearestRounding rounding;
  for (Opening& opening : openings_) {
    opening.best.violation = infinity;
    opening.count = 0;
  }
  target_ = request.target;
  from_ = request.from;
  allowed_ = violation_at(request.start, request.controls) + met;
  before_ = meter_.values();
  can_go_on_ = visit(0, random);

  Simulator& simulator = branch_->simulator;
  simulator.start(request.start, request.controls, tolerance);
  speed_ = simulator.speed();
  evaluations_ = 0;
  const double until = std::min(request.until, end_of_time);
  for (steps_ = 0;
       can_go_on_ && steps_ < request.steps && simulator.time() < until && !budget.stop().raised();
       ++steps_) {
    const double from = simulator.time();
    can_go_on_ = simulator.step(until, request.travel) &&
                 visit_until(from + (random.fraction() * (simulator.time() - from)), random) &&
                 visit_until(simulator.time(), random) && simulator.speed() > 1e-9 * speed_ &&
                 simulator.time() < end_of_time;
    speed_ = std::max(speed_, simulator.speed());
  }
  const double cost = (static_cast<double>(steps_) * simulator.step_cost()) +
                      (static_cast<double>(evaluations_) * (60 + meter_.cost()));
  budget.spend(1 + static_cast<std::int64_t>(cost / 1000));
}

}  // namespace quasar
