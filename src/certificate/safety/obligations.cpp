#include "quasar/certificate/safety/obligations.hpp"

#include <algorithm>

#include "quasar/logic/derivative.hpp"
#include "quasar/logic/traversal.hpp"
#include "quasar/model/state_space.hpp"

namespace quasar {
namespace {

/// Where the outermost operation is undefined or not smooth, given that its operands are defined.
Formula own_singularities(const Term& term) {
  if (term.operands().empty() || (term.is_ground() && term.is_total())) return Formula::truth(false);
  const Term& a = term.operands().front();
  const Term& b = term.operands().back();
  switch (term.op()) {
    case Op::integer_power: return term.exponent() < 0 ? equal(a, 0) : Formula::truth(false);
    case Op::divide:
    case Op::abs: return equal(b, 0);
    case Op::sqrt:
    case Op::log:
    case Op::real_power: return at_most(a, 0);
    case Op::tan: return equal(Term::apply(Op::cos, a), 0);
    case Op::asin:
    case Op::acos: return at_most(a, -1) || at_most(1, a);
    case Op::atan2: return equal(a, 0) && at_most(b, 0);
    case Op::min:
    case Op::max: return equal(a, b);
    default: return Formula::truth(false);
  }
}

/// Where this is false, the term and its symbolic derivatives are defined and smooth.
Formula singularities(const Term& term) {
  std::vector<Formula> places;
  for (const Term& part : subterms(term)) places.push_back(own_singularities(part));
  return Formula::any_of(places);
}

/// Reaches every value within the bounds for some `control`, whose limits are added to `constraints`.
/// Bounds are defined wherever a flow passes, because a relation is false where a term of it is not.
Term rate_term(const Rate& rate, const Term& control, std::vector<Formula>& constraints) {
  if (rate.is_equation()) return rate.lower[0].term;
  Term value = control;
  if (!rate.lower.empty() && !rate.upper.empty()) {
    value = rate.lower[0].term + (rate.upper[0].term - rate.lower[0].term) * control;
    constraints.push_back(between(0, control, 1));
  } else if (!rate.lower.empty() || !rate.upper.empty()) {
    value = rate.upper.empty() ? rate.lower[0].term + control : rate.upper[0].term - control;
    constraints.push_back(at_most(0, control));
  }
  for (std::size_t k = 1; k < rate.lower.size(); ++k)
    constraints.push_back(at_most(rate.lower[k].term, value));
  for (std::size_t k = 1; k < rate.upper.size(); ++k)
    constraints.push_back(at_most(value, rate.upper[k].term));
  return value;
}

Velocity velocity_of(const System& system, const FlowBranch& branch) {
  Velocity velocity;
  std::vector<Formula> constraints{branch.condition, input_constraint(system)};
  for (std::size_t i = 0; i < system.dimension(); ++i) {
    velocity.rates.push_back(rate_term(branch.rates[i], system.input(system.inputs.size() + i), constraints));
  }
  velocity.constraint = Formula::all_of(constraints);
  return velocity;
}

/// What is known of the other claims at the instants at which the argument for this one looks at its rate.
Formula assumed_claims(std::span<const Claim> claims, std::size_t index) {
  const Claim& claim = claims[index];
  std::vector<Formula> assumed;
  for (std::size_t k = 0; k < claims.size(); ++k) {
    if (k == index) continue;
    const Atom& other = claims[k].atom;
    if (claim.rule == FlowRule::boundary) {
      assumed.push_back(other.relation == Relation::less ? at_most(other.term, 0) : Formula(other));
    } else if (claim.atom.relation == Relation::less || other.relation == Relation::less) {
      assumed.emplace_back(other);
    }
  }
  return Formula::all_of(assumed);
}

Formula violation_of_rule(std::span<const Claim> claims, std::size_t index, const Velocity& velocity) {
  const auto& [term, relation] = claims[index].atom;
  Term rate = lie_derivative(term, velocity.rates);
  if (claims[index].rule == FlowRule::boundary) return equal(term, 0) && at_most(0, rate);
  for (const Cofactor& each : claims[index].cofactors) rate = rate - each.term * claims[each.claim].atom.term;
  if (relation == Relation::equal) return equal(rate, 0).negated();
  return less(0, rate) && (relation == Relation::less ? less(term, 0) : less(0, term));
}

bool fits_rule(std::span<const Claim> claims, const Claim& claim) {
  const bool is_equality = claim.atom.relation == Relation::equal;
  if (claim.rule == FlowRule::boundary) return !is_equality && claim.cofactors.empty();
  return std::ranges::all_of(claim.cofactors, [&](const Cofactor& each) {
    return each.claim < claims.size() &&
           (!is_equality || claims[each.claim].atom.relation == Relation::equal);
  });
}

}  // namespace

Obligations::Obligations(const System& system) : system_(&system), velocities_(system.modes.size()) {
  for (std::size_t mode = 0; mode < system.modes.size(); ++mode) {
    domains_.push_back(mode_domain(system, mode));
    for (const FlowBranch& branch : system.modes[mode].branches) {
      velocities_[mode].push_back(velocity_of(system, branch));
    }
  }
}

std::vector<Term> Obligations::state_after(std::size_t jump) const {
  std::vector<Term> state;
  for (const std::size_t i : system_->jumps[jump].changed) {
    while (state.size() < i) state.push_back(Term::variable(state.size()));
    state.push_back(system_->primed(i));
  }
  return state;
}

Term Obligations::after(std::size_t jump, const Term& term) const {
  return Substitution(state_after(jump))(term);
}

Formula Obligations::transition(std::size_t jump) const {
  const Jump& taken = system_->jumps[jump];
  Substitution prime(state_after(jump));
  return domains_[taken.source] && taken.guard && taken.reset &&
         domains_[taken.target].map_terms(std::ref(prime));
}

Obligation Obligations::smoothness(std::size_t mode, const Term& term) const {
  return {singularities(term), domains_[mode], "has terms that are defined and smooth throughout the mode"};
}

std::vector<Obligation> Obligations::at_start(std::size_t mode, const Atom& claim) const {
  return {smoothness(mode, claim.term),
          {Formula(claim).negated(), system_->modes[mode].initial && domains_[mode], "holds initially"}};
}

std::vector<Obligation> Obligations::for_cofactors(std::size_t mode, std::span<const Claim> claims,
                                                   std::size_t index) const {
  std::vector<Obligation> obligations;
  for (const auto& [other, term] : claims[index].cofactors) {
    obligations.push_back(smoothness(mode, term));
    if (other != index && claims[other].atom.relation != Relation::equal) {
      obligations.push_back({less(term, 0), domains_[mode], "gives other inequalities no negative cofactor"});
    }
  }
  return obligations;
}

std::vector<Obligation> Obligations::along_flows(std::size_t mode, std::span<const Claim> claims,
                                                 std::size_t index) const {
  if (!fits_rule(claims, claims[index])) return {{Formula(), Formula(), "has a form that its rule allows"}};
  std::vector<Obligation> obligations = for_cofactors(mode, claims, index);
  const Formula context = domains_[mode] && assumed_claims(claims, index);
  for (const Velocity& velocity : velocities_[mode]) {
    obligations.push_back({violation_of_rule(claims, index, velocity), context && velocity.constraint,
                           "is kept by every flow"});
  }
  return obligations;
}

std::vector<Obligation> Obligations::across_jump(std::size_t jump, const Invariant& invariant,
                                                 const Atom& claim) const {
  const std::size_t source = system_->jumps[jump].source;
  const Atom wanted{after(jump, claim.term), claim.relation};
  const std::vector<Claim>& before = invariant.claims[source];
  if (std::ranges::find(before, wanted, &Claim::atom) != before.end()) return {};
  return {
      {Formula(wanted).negated(), invariant.in_mode(source) && transition(jump), "holds after every jump"}};
}

}  // namespace quasar
