#include "flow_encloser.hpp"

#include <cmath>

#include "quasar/logic/derivative.hpp"

namespace quasar::delta {
namespace {

constexpr int max_solution_degree = 4;

/// The Taylor series of a variable, if its derivatives along the flow are total and soon vanish.
std::optional<Term> polynomial_solution(std::size_t variable, std::span<const Term> rates) {
  constexpr std::size_t max_depth = 12;
  const Term time = Term::variable(rates.size());
  Term derivative = Term::variable(variable);
  Term sum = derivative;
  Rational factor = 1;
  for (int order = 1; order <= max_solution_degree + 1; ++order) {
    derivative = lie_derivative(derivative, rates);
    if (derivative == Term(0)) return sum;
    if (!derivative.is_total() || derivative.depth() > max_depth) break;
    factor /= order;
    sum = sum + Term(factor) * derivative * pow(time, order);
  }
  return {};
}

// If all cases give a variable the same series, its derivatives along any mean of them are the same too.
std::vector<std::optional<Term>> common_solutions(std::span<const Circuit::FlowCase> cases) {
  std::vector<std::optional<Term>> solutions;
  for (std::size_t i = 0; i < cases.front().rates.size(); ++i) {
    std::optional<Term>& solution = solutions.emplace_back(polynomial_solution(i, cases.front().rates));
    for (const Circuit::FlowCase& other : cases.subspan(1)) {
      if (solution && solution != polynomial_solution(i, other.rates)) solution.reset();
    }
  }
  // Closed forms alone would not say that the conditions must be defined.
  if (cases.size() > 1 && std::ranges::count(solutions, std::optional<Term>()) == 0)
    solutions.front().reset();
  return solutions;
}

std::vector<Term> condition_terms(std::span<const Circuit::FlowCase> cases) {
  std::vector<Term> terms{0};
  for (const Circuit::FlowCase& each : cases) {
    for (const Term& term : each.condition.terms()) terms.push_back(term);
  }
  return terms;
}

System system_of(std::span<const Circuit::FlowCase> cases) {
  System system;
  system.variables.resize(cases.front().rates.size(), {.name = "", .low = 0, .high = 1, .confined = false});
  std::vector<FlowBranch> branches;
  for (const auto& [condition, rates] : cases) {
    FlowBranch& branch = branches.emplace_back(FlowBranch{condition, {}});
    for (const Term& rate : rates) branch.rates.push_back(Rate::exactly(rate));
  }
  system.modes.push_back({.name = "", .invariant = {}, .branches = std::move(branches)});
  return system;
}

/// Adding it moves both bounds outwards.
Interval hair() { return Interval::around_zero(std::numeric_limits<double>::min()); }

}  // namespace

double spread(BoxView<Interval> box) {
  double widest = 0;
  for (const Interval& side : box) {
    if (!side.is_bounded()) return infinity;
    widest = std::max(widest, side.width() / (1 + side.magnitude()));
  }
  return widest;
}

FlowEncloser::CompiledCase::CompiledCase(const Circuit::FlowCase& written)
    : condition(written.condition),
      rates(written.rates),
      integrator({written.rates, {}}, std::vector<double>(written.rates.size(), 1)) {}

FlowEncloser::FlowEncloser(std::vector<Circuit::FlowCase> cases)
    : cases_(std::move(cases)),
      compiled_(cases_.begin(), cases_.end()),
      condition_terms_(condition_terms(cases_)),
      solutions_(common_solutions(cases_)) {}

FlowEncloser& FlowEncloser::reversed() {
  if (!reversed_) {
    std::vector<Circuit::FlowCase> opposite = cases_;
    for (Circuit::FlowCase& each : opposite) {
      for (Term& rate : each.rates) rate = -rate;
    }
    reversed_ = std::make_unique<FlowEncloser>(std::move(opposite));
  }
  return *reversed_;
}

const Evaluator<>& FlowEncloser::rates_over(BoxView<Interval> box) {
  const auto may_hold = [&](CompiledCase& each) { return each.condition.truth(box) != Truth::never; };
  Evaluator<>& rates = std::find_if(compiled_.begin(), std::prev(compiled_.end()), may_hold)->rates;
  rates.evaluate(box);
  return rates;
}

bool FlowEncloser::is_regular_over(BoxView<Interval> box) {
  bool has_case = false;
  for (CompiledCase& each : compiled_) {
    const Truth truth = each.condition.truth(box);
    if (truth == Truth::never) continue;
    each.rates.evaluate(box);
    if (truth == Truth::always || !each.rates.is_regular()) return each.rates.is_regular();
    has_case = true;
  }
  condition_terms_.evaluate(box);
  return has_case && condition_terms_.is_regular();
}

// A solution that only touches a border could already leave by it. One cannot along a constant variable.
std::optional<std::size_t> FlowEncloser::case_around(BoxView<Interval> box) {
  Box around(box.begin(), box.end());
  for (std::size_t i = 0; i < around.size(); ++i) {
    if (solutions_[i] != Term::variable(i)) around[i] += hair();
  }
  for (std::size_t index = 0; index < compiled_.size(); ++index) {
    if (compiled_[index].condition.truth(around) == Truth::always) return index;
  }
  return {};
}

void FlowEncloser::start(BoxView<Interval> box, double tolerance) {
  active_ = cases_.size() == 1 ? 0 : case_around(box).value_or(0);
  integrator().start(box);
  now_ = Interval();
  tolerance_ = tolerance;
  reach_ = infinity;
  was_smooth_ = true;
}

// Solutions obey one case's equation for as long as the tube of that equation stays inside the case.
bool FlowEncloser::prepare_series(double longest, Budget& budget) {
  const auto attempt = [&](double length) {
    const bool valid = integrator().prepare(tolerance_, length);
    budget.spend(1 + static_cast<std::int64_t>(integrator().step_cost() / 1000));
    return valid;
  };
  if (cases_.size() == 1) return attempt(longest);
  const std::optional<std::size_t> current = case_around(state());
  if (!current) return false;
  if (*current != active_) {
    compiled_[*current].integrator.start(state());
    active_ = *current;
    was_smooth_ = false;
  }
  // Nearer to a border than this, one step by boxes crosses it.
  const double shortest = 1e-8 * (1 + now_.upper());
  for (double length = std::min(longest, reach_); attempt(length); length = integrator().length() / 2) {
    if (case_around(integrator().tube()) == current) return true;
    if (integrator().length() < shortest) break;
  }
  return false;
}

bool FlowEncloser::prepare(double until, Budget& budget) {
  // A little more than is left, because the integrator rounds lengths down.
  const double longest = (1.05 * (until - now_.lower())) + 1e-12;
  const bool smooth = prepare_series(longest, budget);
  // Towards a kink, Taylor steps shrink without end.
  is_taylor_ = smooth && integrator().length() > std::min(longest / 2, 1e-9 * (1 + now_.upper()));
  if (is_taylor_) return true;
  budget.spend(static_cast<std::int64_t>(5 + (2 * dimension())));
  const bool boxed = prepare_boxes();
  is_taylor_ = smooth && (!boxed || boxes_->length() < integrator().length());
  return smooth || boxed;
}

bool FlowEncloser::prepare_boxes() {
  if (!std::isfinite(spread(state()))) return false;
  if (!boxes_)
    boxes_ =
        std::make_unique<BoxStepper<Interval>>(system_of(cases_), 0, std::vector<double>(dimension(), 1));
  boxes_->start(state());
  return boxes_->prepare(std::clamp(spread(state()) / 64, tolerance_, 1e-2)) &&
         std::isfinite(spread(boxes_->tube()));
}

// A Taylor step proves it. Otherwise: where the field is continuous around the tube, a solution exists by
// Peano's theorem, and goes on because it cannot leave the tube. Where cases meet, the same holds for the
// means of their rates, by Filippov's theorem.
bool FlowEncloser::solutions_exist() {
  if (is_taylor_) return true;
  Box around = tube();
  for (Interval& side : around) side += hair();
  return is_regular_over(around);
}

const Box& FlowEncloser::enclose(const Interval& times, Budget& budget) {
  budget.spend(1 + static_cast<std::int64_t>(dimension() * dimension() / 24));
  if (!is_taylor_) return boxes_->enclose(times.lower(), times.upper());
  latest_ = &integrator().enclose(times);
  return latest_->box;
}

void FlowEncloser::advance() {
  now_ += Interval(length());
  reach_ = 4 * length();
  if (is_taylor_) {
    integrator().advance();
  } else {
    boxes_->advance(length());
    integrator().start(boxes_->state());
    was_smooth_ = false;
  }
}

std::optional<double> FlowEncloser::response(std::size_t variable, std::size_t side) const {
  if (!is_taylor_ || !was_smooth_ || latest_ == nullptr) return {};
  return latest_->shape.generator(variable, side);
}

}  // namespace quasar::delta
