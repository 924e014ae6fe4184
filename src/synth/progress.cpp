// A conserved relation is an identity, which no numeric search would hit, so it is found by elimination.
#include <algorithm>

#include "quasar/certificate/reach/reach_rules.hpp"
#include "quasar/logic/derivative.hpp"
#include "quasar/logic/expansion.hpp"
#include "quasar/logic/traversal.hpp"
#include "sketch.hpp"

namespace quasar::synth {
namespace {

/// An instance of the template, and what keeps it from being a progress invariant. Both are linear in it.
struct Row {
  Polynomial instance;
  Polynomial defect;
};

/// The template with all unknowns zero, and the factor of each unknown.
std::vector<Term> spanning_terms(const Term& pattern, const System& system) {
  const std::size_t first = unknown_variable(system, 0).index();
  const std::vector<std::size_t> variables = variables_of(pattern);
  std::vector<Term> zeros(variables.back() + 1);
  for (std::size_t i = 0; i < first; ++i) zeros[i] = Term::variable(i);
  Substitution at_zero(std::move(zeros));
  std::vector<Term> terms{at_zero(pattern)};
  for (const std::size_t i : variables) {
    if (i >= first) terms.push_back(at_zero(partial_derivative(pattern, i)));
  }
  return terms;
}

/// The value on entry and each branch's rate, kept apart by powers of a variable that none of them has.
Term defect_of(const Term& term, const System& system, std::span<const Velocity> velocities) {
  Term defect = with_entry_now(system)(term);
  for (const Velocity& velocity : velocities)
    defect = defect * unknown_variable(system, 0) + lie_derivative(term, velocity.rates);
  return defect;
}

void add_conserved(const Term& pattern, const System& system, std::size_t mode, std::vector<Atom>& atoms) {
  const Obligations flows(system);
  Expansion expansion(unknown_variable(system, 1).index());
  std::vector<Row> pivots;
  for (const Term& term : spanning_terms(pattern, system)) {
    const auto instance = expansion.expand(term);
    const auto defect = expansion.expand(defect_of(term, system, flows.velocities(mode)));
    if (!instance || !defect) continue;
    Row row{*instance, expansion.reduced(*defect)};
    for (const Row& pivot : pivots) {
      const Rational factor =
          -row.defect.coefficient(pivot.defect.leading_monomial()) / pivot.defect.leading_coefficient();
      if (factor == 0) continue;
      row.defect.add_multiple(pivot.defect, factor);
      row.instance.add_multiple(pivot.instance, factor);
    }
    if (!row.defect.is_zero()) {
      pivots.push_back(std::move(row));
    } else if (!row.instance.is_zero()) {
      atoms.push_back({expansion.to_term(row.instance), Relation::equal});
    }
  }
}

}  // namespace

std::vector<Atom> progress_instances(const Formula& pattern, const System& system, std::size_t mode) {
  std::vector<Atom> atoms;
  for (const Atom& atom : pattern.necessary_atoms()) {
    if (has_unknowns(Formula(atom), system)) {
      add_conserved(atom.term, system, mode, atoms);
    } else {
      atoms.push_back(atom);
    }
  }
  return atoms;
}

}  // namespace quasar::synth
