#include "objective.hpp"

#include "cases.hpp"

namespace quasar::adjoint {
namespace {

/// Each aim gets an equal share of the work, so more would get too little.
constexpr std::size_t max_aims = 64;
/// They narrow a step to about 1e-6 of its length.
constexpr int golden_sections = 28;

double violation_of(const ViolationMeter& meter, std::size_t atom) {
  const double value = meter.values()[atom];
  return meter.atoms()[atom].relation == Relation::equal ? std::abs(value) : value;
}

}  // namespace

Objective::Objective(const CompiledSystem& compiled, const JumpOutlook& outlook)
    : compiled_(&compiled), outlook_(&outlook), point_(compiled.system().dimension()) {
  for (const Mode& mode : compiled.system().modes) {
    cases_.push_back(first_cases(mode.unsafe, max_aims));
    aims_ = std::max(aims_, cases_.back().size());
  }
}

Objective::Target* Objective::target_of(std::size_t mode, std::size_t aim) {
  if (cases_[mode].empty()) return nullptr;
  aim %= cases_[mode].size();
  return &cached(targets_, {mode, aim}, [&] {
    const std::vector<Formula> atoms(cases_[mode][aim].begin(), cases_[mode][aim].end());
    const Formula all = Formula::all_of(atoms);
    return Target{ViolationMeter(all, compiled_->region()), Pullback(all.terms(), point_.size())};
  });
}

double Objective::shortfall(Target& target, std::span<const double> state) {
  target.meter.evaluate(state);
  cost_ += target.meter.cost() + (2.0 * static_cast<double>(state.size()));
  double squares = 0;
  double worst = target.meter.atoms().empty() ? -1 : -infinity;
  for (std::size_t k = 0; k < target.meter.atoms().size(); ++k) {
    const double violation = violation_of(target.meter, k);
    worst = std::max(worst, violation);
    if (violation > 0) squares += violation * violation;
  }
  return squares > 0 ? std::sqrt(squares) : worst;
}

double Objective::try_time(Target& target, const Course& course, Moment moment) {
  const bool at_node = moment.time == course.time(moment.node);
  if (!at_node) course.interpolate(moment.node, moment.time, point_);
  moment.shortfall = shortfall(target, at_node ? course.state(moment.node) : point_);
  const bool both_do = std::max(moment.shortfall, best_.shortfall) <= enough_;
  if (both_do ? moment.time < best_.time : moment.shortfall < best_.shortfall) best_ = moment;
  return moment.shortfall;
}

/// Tries each node, the middle of each step, and the vertex of the parabola through those if it may be best.
void Objective::scan_leg(Target& target, const Course& course, std::size_t leg, double earliest) {
  double after = infinity;
  for (std::size_t node = course.legs[leg].last + 1; node-- > course.legs[leg].first;) {
    const double time = course.time(node);
    if (time < earliest) return;
    const double before = try_time(target, course, {.leg = leg, .node = node, .time = time});
    if (node < course.legs[leg].last) {
      const double half = (course.time(node + 1) - time) / 2;
      const double middle = try_time(target, course, {.leg = leg, .node = node, .time = time + half});
      const double bend = before + after - (2 * middle);
      const double vertex = (before - after) / (2 * bend);
      if (bend > 0 && std::abs(vertex) < 1 && middle - (bend * vertex * vertex / 2) < best_.shortfall)
        try_time(target, course, {.leg = leg, .node = node, .time = time + ((1 + vertex) * half)});
    }
    after = before;
  }
}

void Objective::refine(Target& target, const Course& course, std::size_t leg, std::size_t node,
                       double earliest) {
  constexpr double golden = 0.6180339887;
  double near = std::max(earliest, course.time(node));
  double far = course.time(node + 1);
  if (near >= far) return;
  const auto at = [&](double time) {
    return try_time(target, course, {.leg = leg, .node = node, .time = time});
  };
  double inner = far + (golden * (near - far));
  double least = at(inner);
  for (int section = 0; section < golden_sections; ++section) {
    const double time = near + (golden * (far - near));
    if (const double value = at(time); value < least) {
      near = std::exchange(inner, time);
      least = value;
    } else {
      far = std::exchange(near, time);
    }
  }
}

double Objective::cut_at_best(Course& course, std::size_t aim, double earliest, double enough,
                              Budget& budget) {
  best_ = {};
  enough_ = enough;
  cost_ = 0;
  for (std::size_t leg = 0; leg < course.legs.size(); ++leg) {
    Target* const target = target_of(course.legs[leg].mode, aim);
    if (target != nullptr && outlook_->counts(course.legs[leg].earlier_jumps))
      scan_leg(*target, course, leg, earliest);
  }
  if (best_.shortfall < infinity) {
    const Moment rough = best_;
    const Course::Leg& leg = course.legs[rough.leg];
    Target& target = *target_of(leg.mode, aim);
    if (rough.node < leg.last) refine(target, course, rough.leg, rough.node, earliest);
    if (rough.node > leg.first && rough.time == course.time(rough.node))
      refine(target, course, rough.leg, rough.node - 1, earliest);
    course.cut(best_.leg, best_.node, best_.time);
  }
  budget.spend(1 + static_cast<std::int64_t>(cost_ / 1000));
  return best_.shortfall;
}

Objective::End Objective::end_of(const Course& course, std::size_t aim) {
  Target& target = *target_of(course.legs.back().mode, aim);
  const ViolationMeter& meter = target.meter;
  const std::span<const double> state = course.state(course.legs.back().last);
  const double total = shortfall(target, state);
  std::vector<double> weights(meter.atoms().size());
  End end;
  double worst = -infinity;
  for (std::size_t k = 0; k < weights.size(); ++k) {
    const double violation = violation_of(meter, k);
    if (violation > 0) weights[k] = -meter.weight(k) * meter.values()[k] / total;
    if (total <= 0 && violation == total) weights[k] = -meter.weight(k);
    if (violation <= worst) continue;
    worst = violation;
    end.worst = meter.atoms()[k];
    end.gap = violation / meter.weight(k);
  }
  end.ascent = target.slopes.gradient(weights, state);
  return end;
}

}  // namespace quasar::adjoint
