#include "theory.hpp"

#include "quasar/delta/formula_constraint.hpp"
#include "quasar/logic/first_variables.hpp"
#include "quasar/logic/traversal.hpp"

namespace quasar::delta {
namespace {

/// The only gate that can be a leaf is a disequation, whose nodes are itself and two atoms.
constexpr std::size_t disequation_size = 3;

}  // namespace

Cube CubeProblem::sources_of(std::span<const std::size_t> constraints) const {
  std::set<Circuit::Id> leaves;
  for (const std::size_t c : constraints) leaves.insert(sources[c].begin(), sources[c].end());
  return {leaves.begin(), leaves.end()};
}

Theory::Theory(const Circuit& circuit, std::span<const Circuit::Id> assertions)
    : circuit_(circuit), derived_(circuit.unknowns().size()) {
  for (const Circuit::Unknown& unknown : circuit.unknowns())
    integers_.push_back(unknown.sort == Sort::integer);
  const std::vector<Circuit::Id> nodes = circuit.below(assertions);
  scopes_ = invariant_scopes(circuit, nodes);
  std::vector<bool> is_end(derived_.size());
  for (const Circuit::Id id : nodes) {
    if (integral_at(id) == nullptr) continue;
    for (const std::size_t v : integral_at(id)->end) is_end[v] = true;
  }
  for (const Circuit::Id id : nodes) {
    const auto* atom = std::get_if<Atom>(&circuit.nodes()[id]);
    if (atom == nullptr || atom->relation != Relation::equal) continue;
    std::vector<std::size_t> others = variables_of(atom->term);
    const bool has_end = std::erase_if(others, [&](std::size_t v) { return is_end[v]; }) > 0;
    if (has_end && others.size() == 1) derived_[others.front()] = true;
  }
}

const std::shared_ptr<FlowEncloser>& Theory::encloser(std::size_t flow, std::size_t constants) {
  std::shared_ptr<FlowEncloser>& known = enclosers_[{flow, constants}];
  if (known) return known;
  std::vector cases(circuit_.flow_cases(flow).begin(), circuit_.flow_cases(flow).end());
  for (Circuit::FlowCase& each : cases) each.rates.resize(each.rates.size() + constants);
  known = std::make_shared<FlowEncloser>(std::move(cases));
  return known;
}

std::vector<Atom> Theory::atoms_of_leaf(Circuit::Id leaf) {
  const Circuit::Node& node = circuit_.nodes()[leaf];
  if (const auto* atom = std::get_if<Atom>(&node)) return {*atom};
  if (const auto* definition = std::get_if<Circuit::Definition>(&node)) {
    return {{Term::variable(definition->variable) - definition->value, Relation::equal}};
  }
  const Circuit::Integral* integral = integral_at(leaf);
  if (integral == nullptr) return {};
  std::vector<Term> arguments = variables_at(integral->start);
  arguments.push_back(Term::variable(integral->time));
  std::vector<Atom> atoms{{-arguments.back(), Relation::less_equal}};
  Substitution instantiate(std::move(arguments));
  for (std::size_t i = 0; i < integral->end.size(); ++i) {
    const std::optional<Term>& solution = encloser(integral->flow)->polynomial_solutions()[i];
    if (solution)
      atoms.push_back({Term::variable(integral->end[i]) - instantiate(*solution), Relation::equal});
  }
  return atoms;
}

const Constraints& Theory::constraints_of_leaf(Circuit::Id leaf) {
  const auto [entry, is_new] = constraints_.try_emplace(leaf);
  if (!is_new) return entry->second;
  if (const auto* definition = std::get_if<Circuit::Definition>(&circuit_.nodes()[leaf])) {
    entry->second.push_back(definition_constraint(definition->variable, definition->value));
  } else if (std::holds_alternative<Circuit::Gate>(circuit_.nodes()[leaf])) {
    entry->second = formula_constraints(circuit_.to_formula(leaf, disequation_size).value());
  } else {
    for (const Atom& atom : atoms_of_leaf(leaf)) entry->second.push_back(atom_constraint(atom));
  }
  return entry->second;
}

std::optional<Cube> Theory::flow_leaves(Circuit::Id integral, const Cube& cube) {
  const Circuit::Integral* own = integral_at(integral);
  if (own == nullptr) return {};
  Cube leaves{integral};
  for (const Circuit::Id leaf : cube) {
    const auto scope = scopes_.find(leaf);
    if (scope != scopes_.end() && std::ranges::binary_search(scope->second.integrals, integral))
      leaves.push_back(leaf);
  }
  const bool solved =
      std::ranges::count(encloser(own->flow)->polynomial_solutions(), std::optional<Term>()) == 0;
  return solved && leaves.size() == 1 ? std::nullopt : std::optional(leaves);
}

std::shared_ptr<Constraint> Theory::compile_flow(const Cube& leaves) {
  std::shared_ptr<Constraint>& known = flows_[leaves];
  if (known) return known;
  std::vector<Formula> parts;
  for (const Circuit::Id leaf : std::span(leaves).subspan(1))
    parts.push_back(std::get<Circuit::Invariant>(circuit_.nodes()[leaf]).formula);
  const Formula invariant = Formula::all_of(parts);
  // The invariant's other variables join the state, with the rate 0.
  Circuit::Integral integral = *integral_at(leaves.front());
  const std::size_t dimension = integral.end.size();
  for (const std::size_t v : invariant.variables()) {
    if (std::ranges::count(integral.end, v) > 0) continue;
    integral.start.push_back(v);
    integral.end.push_back(v);
  }
  std::vector<Term> places(integers_.size());
  for (std::size_t i = integral.end.size(); i-- > 0;) places[integral.end[i]] = Term::variable(i);
  Substitution renumber(std::move(places));
  known = integral_constraint(encloser(integral.flow, integral.end.size() - dimension), integral,
                              invariant.map_terms(std::ref(renumber)), derived_);
  return known;
}

CubeProblem Theory::problem_for(const Cube& cube) {
  CubeProblem result{{Box(integers_.size(), Interval::entire()), {}, integers_}, {}};
  // The leaves ascend, so each definition comes after those that it uses.
  for (const Circuit::Id leaf : cube) {
    for (const auto& constraint : constraints_of_leaf(leaf)) {
      result.problem.constraints.push_back(constraint);
      result.sources.push_back({leaf});
    }
    if (std::optional<Cube> leaves = flow_leaves(leaf, cube)) {
      result.problem.constraints.push_back(compile_flow(*leaves));
      result.sources.push_back(*std::move(leaves));
    }
  }
  return result;
}

Formula Theory::formula_of(const Cube& cube) {
  std::vector<Formula> parts;
  for (const Circuit::Id leaf : cube) {
    for (const Atom& atom : atoms_of_leaf(leaf)) parts.emplace_back(atom);
    if (std::holds_alternative<Circuit::Gate>(circuit_.nodes()[leaf]))
      parts.push_back(circuit_.to_formula(leaf, disequation_size).value());
  }
  return Formula::all_of(parts);
}

bool Theory::is_algebraic(const Cube& cube) {
  return std::ranges::none_of(cube, [&](Circuit::Id leaf) { return flow_leaves(leaf, cube).has_value(); });
}

}  // namespace quasar::delta
