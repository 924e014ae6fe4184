#include "proved_facts.hpp"

#include <algorithm>

namespace quasar::invariant {
namespace {

/// Nothing if a quotient mentions a control.
std::optional<std::vector<Cofactor>> as_cofactors(const Algebra& algebra, const Division& division,
                                                  std::span<const std::size_t> places) {
  std::vector<Cofactor> cofactors;
  for (std::size_t k = 0; k < places.size(); ++k) {
    const Polynomial& quotient = division.quotients[k];
    if (!algebra.is_over_state(quotient)) return {};
    if (!quotient.is_zero()) cofactors.push_back({places[k], algebra.to_term(quotient)});
  }
  return cofactors;
}

bool says_nothing_new(const Formula& formula, const Formula& domain, std::int64_t effort, Budget& budget) {
  return with_slice(budget, effort,
                    [&](Budget& slice) { return refute(formula.negated(), domain, slice).succeeded(); });
}

}  // namespace

ProvedFacts::ProvedFacts(const System& system)
    : system_(system), obligations_(system_), algebra_(system_, obligations_) {
  for (std::size_t mode = 0; mode < system.modes.size(); ++mode) {
    for (const Formula& set : system.modes[mode].unsafe.disjuncts()) targets_.push_back({mode, set});
  }
}

ProofAttempt ProvedFacts::attempt(const Formula& goal, const Formula& context, Budget& budget) const {
  return with_slice(budget, effort_, [&](Budget& slice) { return refute(goal, context, slice); });
}

ProofAttempt ProvedFacts::attempt(std::span<const Obligation> duties, Budget& budget) const {
  for (const Obligation& duty : duties) {
    budget.spend(5);
    if (ProofAttempt result = attempt(duty.goal, duty.context, budget); !result.succeeded()) return result;
  }
  return {Refutation::refuted, {}};
}

bool ProvedFacts::implies(const Formula& formula, std::int64_t effort, Budget& budget) const {
  for (std::size_t mode = 0; mode < system_.modes.size(); ++mode) {
    if (!says_nothing_new(formula, obligations_.domain(mode), effort, budget)) return false;
  }
  return true;
}

bool ProvedFacts::is_smooth(const Atom& atom, Budget& budget) const {
  std::vector<Obligation> duties;
  duties.reserve(system_.modes.size());
  for (std::size_t mode = 0; mode < system_.modes.size(); ++mode)
    duties.push_back(obligations_.smoothness(mode, atom.term));
  return attempt(duties, budget).succeeded();
}

Invariant ProvedFacts::everywhere(std::span<const Atom> atoms) const {
  std::vector<Claim> claims;
  for (const Atom& atom : atoms) claims.push_back({atom});
  return {std::vector(system_.modes.size(), claims)};
}

/// The rules worth trying, likeliest first. Cofactors come from dividing the rate by the claims.
std::vector<Claim> ProvedFacts::justifications(std::size_t mode, std::span<const Claim> claims,
                                               std::size_t index) {
  const Atom& atom = claims[index].atom;
  const bool is_equality = atom.relation == Relation::equal;
  std::vector<Claim> options;
  if (!is_equality) options.push_back({atom, FlowRule::boundary});
  options.push_back({atom, FlowRule::comparison});
  const std::optional<std::size_t> field = algebra_.field_of(mode);
  if (!field) return options;

  std::vector<std::size_t> places{index};
  std::vector<Polynomial> divisors{algebra_.expand(atom.term)};
  for (std::size_t k = 0; k < claims.size(); ++k) {
    if (k == index || (is_equality && claims[k].atom.relation != Relation::equal)) continue;
    places.push_back(k);
    divisors.push_back(algebra_.expand(claims[k].atom.term));
  }
  const Polynomial rate = algebra_.rate(*field, divisors[0]);
  if (algebra_.reduced(rate).is_zero()) std::ranges::reverse(options);
  for (const std::size_t count : {std::size_t{1}, places.size()}) {
    const Division division = divide(rate, std::span(divisors).first(count));
    auto cofactors = as_cofactors(algebra_, division, std::span(places).first(count));
    if (!cofactors) continue;
    Claim option{atom, FlowRule::comparison, *std::move(cofactors)};
    if (std::ranges::find(options, option) != options.end()) continue;
    const bool is_exact = count == 1 && division.remainder.is_zero();
    options.insert(is_exact ? options.begin() : options.end(), std::move(option));
  }
  return options;
}

bool ProvedFacts::justify(std::size_t mode, std::vector<Claim>& claims, std::size_t index, Budget& budget) {
  std::vector<Claim> options = justifications(mode, claims, index);
  algebra_.charge(budget);
  return std::ranges::any_of(options, [&](Claim& option) {
    claims[index] = std::move(option);
    return attempt(obligations_.along_flows(mode, claims, index), budget).succeeded();
  });
}

/// Returns false only if every obligation of the candidate, as it now stands, was refuted. That holds
/// although rules are chosen on the way, because no obligation depends on another claim's rule.
bool ProvedFacts::drop_failures(Invariant& candidate, Budget& budget) {
  bool dropped = false;
  const auto keep_if = [&](std::vector<Claim>& claims, const auto& passes) {
    for (std::size_t i = claims.size(); i-- > 0;) {
      if (!budget.exhausted() && passes(i)) continue;
      claims.erase(claims.begin() + static_cast<std::ptrdiff_t>(i));
      dropped = true;
    }
  };
  for (std::size_t mode = 0; mode < candidate.claims.size(); ++mode) {
    std::vector<Claim>& claims = candidate.claims[mode];
    keep_if(claims, [&](std::size_t i) { return justify(mode, claims, i, budget); });
  }
  for (std::size_t jump = 0; jump < system_.jumps.size(); ++jump) {
    std::vector<Claim>& claims = candidate.claims[system_.jumps[jump].target];
    keep_if(claims, [&](std::size_t i) {
      return attempt(obligations_.across_jump(jump, candidate, claims[i].atom), budget).succeeded();
    });
  }
  return dropped;
}

bool ProvedFacts::add_inductive_part(Invariant candidate, Budget& budget) {
  for (std::size_t mode = 0; mode < candidate.claims.size(); ++mode) {
    std::erase_if(candidate.claims[mode], [&](const Claim& claim) {
      return budget.exhausted() ||
             says_nothing_new(Formula(claim.atom), obligations_.domain(mode), glance, budget) ||
             !attempt(obligations_.at_start(mode, claim.atom), budget).succeeded();
    });
  }
  while (!std::ranges::all_of(candidate.claims, &std::vector<Claim>::empty)) {
    if (drop_failures(candidate, budget)) continue;
    budget.spend(10 * static_cast<std::int64_t>(system_.modes.size() * system_.dimension()));
    record(std::move(candidate));
    return true;
  }
  return false;
}

void ProvedFacts::record(Invariant invariant) {
  for (const Claim& claim : invariant.claims[0]) {
    const auto has_it = [&](const std::vector<Claim>& claims) {
      return std::ranges::find(claims, claim.atom, &Claim::atom) != claims.end();
    };
    if (claim.atom.relation == Relation::equal && std::ranges::all_of(invariant.claims, has_it)) {
      algebra_.assume_zero(claim.atom.term);
    }
  }
  system_ = with_invariants(system_, {&invariant, 1});
  obligations_ = Obligations(system_);
  proved_.push_back(std::move(invariant));
}

void ProvedFacts::review(Budget& budget) {
  if (safe_ || reviewed_ == std::pair(proved_.size(), effort_)) return;
  const auto exclude = [&](const Target& target) {
    return attempt(target.set, obligations_.domain(target.mode), budget).succeeded();
  };
  std::vector<Target> earlier;
  for (Target& target : targets_) {
    if (target.excluded) earlier.push_back(target);
    target.excluded = target.excluded || exclude(target);
  }
  // The checker will see every invariant at once, so what fewer of them excluded is proved again.
  safe_ = std::ranges::all_of(targets_, &Target::excluded) && std::ranges::all_of(earlier, exclude);
  if (!budget.exhausted()) reviewed_ = {proved_.size(), effort_};
}

}  // namespace quasar::invariant
