#include "motion.hpp"

#include <unordered_set>

#include "quasar/logic/first_variables.hpp"
#include "quasar/logic/traversal.hpp"
#include "quasar/model/controlled_field.hpp"
#include "quasar/model/state_space.hpp"

namespace quasar {
namespace {

Formula below(const Term& low, const Term& high, bool strict) {
  return strict ? less(low, high) : at_most(low, high);
}

/// The branch's constraint on x when its derivatives are the given terms.
Formula allows(const FlowBranch& branch, std::span<const Term> rates) {
  std::vector<Formula> parts{branch.condition};
  for (std::size_t i = 0; i < rates.size(); ++i) {
    const Rate& rate = branch.rates[i];
    if (rate.is_equation()) {
      if (rate.lower[0].term != rates[i]) parts.push_back(equal(rate.lower[0].term, rates[i]));
      continue;
    }
    for (const RateBound& bound : rate.lower) parts.push_back(below(bound.term, rates[i], bound.strict));
    for (const RateBound& bound : rate.upper) parts.push_back(below(rates[i], bound.term, bound.strict));
  }
  return Formula::all_of(parts);
}

/// Cancels in sums, so that a bound met exactly is seen to be. That may hide where the term is undefined,
/// so a second atom asks just that: 0 * t is zero wherever t is defined.
Formula cancelled(const Term& term, Relation relation) {
  return Formula({linear_form(term).to_term(), relation}) && Formula({0 * term, Relation::equal});
}

}  // namespace

// The flow constraint itself is checked on the chosen derivatives, so nothing rests on how they were chosen.
std::optional<Motion> motion_of(const System& system, std::size_t mode, const Leg& leg) {
  std::span<const FlowBranch> branches = system.modes[mode].branches;
  std::vector<Term> rates(leg.speeds.begin(), leg.speeds.end());
  std::size_t controls = system.inputs.size();
  if (leg.speeds.empty()) {
    if (leg.branch >= branches.size()) return {};
    branches = branches.subspan(leg.branch, 1);
    const std::optional<ControlledField> field = controlled_field(system, branches[0]);
    if (!field) return {};
    rates = field->rates;
    controls = field->controls.size();
  }
  if (rates.size() != system.dimension() || leg.controls.size() != controls) return {};

  std::vector<Formula> options;
  for (const FlowBranch& branch : branches) options.push_back(allows(branch, rates));
  std::vector<Term> values = first_variables(system.dimension());
  values.insert(values.end(), leg.controls.begin(), leg.controls.end());
  Substitution hold(std::move(values));
  for (Term& rate : rates) rate = hold(rate);
  const Formula flow =
      (input_constraint(system) && Formula::any_of(options)).map_atoms([&hold](const Atom& atom) {
        return cancelled(hold(atom.term), atom.relation);
      });
  return Motion{std::move(rates), mode_domain(system, mode) && flow};
}

bool vanishes(const Term& term) {
  std::unordered_set<Term> zeros{Term(0)};
  const auto is_zero = [&zeros](const Term& part) { return zeros.contains(part); };
  for (const Term& part : subterms(term)) {
    const auto operands = part.operands();
    bool zero = false;
    switch (part.op()) {
      case Op::multiply: zero = std::ranges::any_of(operands, is_zero); break;
      case Op::integer_power: zero = part.exponent() > 0 && is_zero(operands[0]); break;
      case Op::divide:
      case Op::negate: zero = is_zero(operands[0]); break;
      case Op::add:
      case Op::subtract: zero = std::ranges::all_of(operands, is_zero); break;
      default: break;
    }
    if (zero) zeros.insert(part);
  }
  return is_zero(term) || linear_form(term).to_term() == Term(0);
}

// If the rates of a set of variables vanish while those variables keep their values, then any solution of
// the remaining equations, with that set held still, solves them all. This finds the largest such set.
SettledMotion::SettledMotion(std::span<const Term> motion, const ExactState& start)
    : rates(motion.size()), speeds(motion.size()), known_(first_variables(motion.size())) {
  std::vector<bool> still(motion.size(), true);
  for (bool changed = true; changed;) {
    changed = false;
    for (std::size_t i = 0; i < motion.size(); ++i) {
      known_[i] = still[i] && start.values()[i].is_rational() ? start.values()[i] : Term::variable(i);
    }
    Substitution simplify(known_);
    for (std::size_t i = 0; i < motion.size(); ++i) {
      rates[i] = simplify(motion[i]);
      if (!still[i] || vanishes(rates[i])) continue;
      still[i] = false;
      changed = true;
    }
  }
  for (std::size_t i = 0; i < motion.size(); ++i) {
    if (still[i]) rates[i] = 0;
    if (std::ranges::all_of(variables_of(rates[i]), [&still](std::size_t j) { return still[j]; })) {
      speeds[i] = start.at_state(rates[i]);
    }
  }
}

Term SettledMotion::simplified(const Term& term) const { return Substitution(known_)(term); }

}  // namespace quasar
