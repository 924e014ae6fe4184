#include "affine_system.hpp"

#include <unordered_set>

#include "../flowpipe/policy/spectral_radius.hpp"
#include "quasar/logic/contractor.hpp"
#include "quasar/logic/linear_form.hpp"
#include "quasar/logic/traversal.hpp"
#include "quasar/model/controlled_field.hpp"
#include "quasar/model/mode_traits.hpp"
#include "quasar/model/state_space.hpp"

namespace quasar {
namespace {

/// Each output is a pass of its own through the whole time.
constexpr std::size_t most_outputs = 256;

/// Writes terms over their largest affine subterms. Those that differ by a factor and a constant share one.
class OutputFinder {
 public:
  Term rewrite(const Term& root) {
    for (const Term& term : subterms(root)) {
      if (is_affine(term)) {
        affine_.insert(term);
        continue;
      }
      std::vector<Term> operands;
      for (const Term& operand : term.operands()) operands.push_back(rewritten(operand));
      results_.emplace(term, term.with_operands(operands));
    }
    return rewritten(root);
  }

  [[nodiscard]] const std::vector<Term>& outputs() const { return outputs_; }

 private:
  [[nodiscard]] bool is_affine(const Term& term) const {
    if (term.is_ground() || term.op() == Op::variable) return true;
    const std::span<const Term> operands = term.operands();
    if (!std::ranges::all_of(operands, [this](const Term& operand) { return affine_.contains(operand); }))
      return false;
    if (term.op() == Op::multiply) return operands[0].is_ground() || operands[1].is_ground();
    if (term.op() == Op::divide) return operands[1].is_ground();
    return term.op() == Op::negate || term.op() == Op::add || term.op() == Op::subtract;
  }

  Term rewritten(const Term& term) {
    if (!affine_.contains(term)) return results_.at(term);
    if (term.is_ground()) return term;
    LinearForm form = linear_form(term);
    const Rational constant = std::exchange(form.constant, 0);
    if (form.parts.empty()) return constant;
    const Rational factor = form.parts[0].second;
    for (auto& part : form.parts) part.second /= factor;
    const auto [place, is_new] = places_.emplace(form.to_term(), outputs_.size());
    if (is_new) outputs_.push_back(place->first);
    return (Term(factor) * Term::variable(place->second)) + Term(constant);
  }

  std::unordered_set<Term> affine_;
  std::unordered_map<Term, Term> results_;
  std::unordered_map<Term, std::size_t> places_;
  std::vector<Term> outputs_;
};

/// Unsafe, with what the domain says of clocks. That ends the runs at a horizon.
Formula unsafe_in_time(const System& system, const ControlledField& field) {
  std::vector<Formula> parts{system.modes[0].unsafe};
  const auto is_clock = [&field](std::size_t i) {
    return field.rates[i].is_ground() && field.rates[i] != Term(0);
  };
  for (const Formula& part : mode_domain(system, 0).conjuncts()) {
    if (std::ranges::all_of(part.variables(), is_clock)) parts.push_back(part);
  }
  return Formula::all_of(parts);
}

void add_row(const AffineSum& rate, const Box& controls, AffineSystem& affine) {
  const std::size_t n = affine.dimension();
  std::vector<AffineSystem::Entry>& row = affine.rows.emplace_back();
  double& load = affine.loads.emplace_back();
  double& blur = affine.blurs.emplace_back();
  const auto add = [&](std::size_t column, const Interval& coefficient, double size) {
    const Ball<double> ball = to_ball(coefficient);
    if (ball.middle != 0) row.push_back({column, ball.middle});
    load += std::abs(ball.middle) * size;
    blur += std::abs(ball.middle) <= largest_magnitude ? ball.radius * size : infinity;
  };
  Interval drift = rate.constant;
  for (const auto& [symbol, coefficient] : rate.parts) {
    if (symbol < n) {
      add(symbol, coefficient, affine.states[symbol].magnitude());
      continue;
    }
    const Ball<double> control = to_ball(controls[symbol - n]);
    drift += coefficient * Interval(control.middle);
    add(symbol, coefficient * Interval(control.radius), 1);
  }
  add(n + controls.size(), drift, 1);
  affine.entries += row.size();
}

bool find_boxes(const System& system, AffineSystem& affine) {
  const Formula domain = mode_domain(system, 0);
  affine.states = range_box(system.variables);
  if (!Contractor<Interval>(domain).contract(affine.states)) return false;
  affine.start = affine.states;
  if (!Contractor<Interval>(system.modes[0].initial && domain).contract(affine.start)) return false;
  for (std::size_t i = 0; i < system.dimension(); ++i) {
    if (stands_still(system.modes[0], i)) affine.states[i] = affine.start[i];
  }
  return std::ranges::all_of(affine.states,
                             [](const Interval& side) { return side.magnitude() <= largest_magnitude; });
}

}  // namespace

std::optional<AffineSystem> AffineSystem::of(const System& system, const Term& watched) {
  if (system.modes.size() != 1 || !system.jumps.empty() || system.modes[0].branches.size() != 1) return {};
  const std::size_t n = system.dimension();
  const std::optional<ControlledField> field = controlled_field(system, system.modes[0].branches[0]);
  if (!field || n == 0) return {};
  const std::optional<AffineSplit> rates = AffineSplit::of(field->rates, n + field->controls.size(), 0);
  AffineSystem affine;
  if (!rates || !find_boxes(system, affine)) return {};

  const Box controls = range_box(field->controls);
  affine.controls = controls.size();
  for (const AffineSum& rate : rates->terms) add_row(rate, controls, affine);
  affine.rate = spectral_radius(n, [&](std::span<const double> vector, std::span<double> image) {
    for (std::size_t i = 0; i < n; ++i) {
      for (const auto& [column, value] : affine.rows[i])
        image[i] += column < n ? std::abs(value) * vector[column] : 0;
    }
  });

  OutputFinder finder;
  affine.unsafe =
      unsafe_in_time(system, *field).map_terms([&finder](const Term& term) { return finder.rewrite(term); });
  affine.watched = finder.rewrite(watched);
  std::optional<AffineSplit> outputs = AffineSplit::of(finder.outputs(), n, 0);
  if (!outputs || outputs->terms.size() > most_outputs) return {};
  affine.outputs = std::move(outputs->terms);
  return affine;
}

void AffineSystem::pull_back(const double* direction, double* result) const {
  std::fill_n(result, dimension() + controls + 1, 0);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (direction[i] == 0) continue;
    for (const auto& [column, value] : rows[i]) result[column] += direction[i] * value;
  }
}

}  // namespace quasar
