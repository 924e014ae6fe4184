#include "quasar/flow/sets/cutting_formula.hpp"

#include "quasar/logic/derivative.hpp"
#include "quasar/logic/traversal.hpp"

namespace quasar {

TangentCuts::Tangent& TangentCuts::tangent(std::size_t atom) {
  std::optional<Tangent>& known = tangents_[atom];
  if (known) return *known;
  const Term& term = atoms_[atom].term;
  std::vector<std::size_t> variables = variables_of(term);
  std::vector<Term> terms{term};
  for (const std::size_t variable : variables) terms.push_back(partial_derivative(term, variable));
  return known.emplace(Tangent{std::move(variables), Evaluator<Interval>(terms)});
}

// By the mean value theorem g(x) = g(p) + a . (x - p) + (g'(box) - a) . (x - p), for any vector a.
bool TangentCuts::cut(std::size_t atom, const Zonotope& shape, std::span<Interval> box) {
  auto& [variables, terms] = tangent(atom);
  terms.evaluate(box);
  if (!terms.is_regular()) return true;
  normal_.assign(box.size(), 0);
  point_.resize(box.size());
  Interval allowed = satisfying_values<Interval>(atoms_[atom].relation);
  Interval possible;
  for (std::size_t k = 0; k < variables.size(); ++k) {
    const std::size_t i = variables[k];
    const Interval& slope = terms[k + 1];
    if (!slope.is_bounded() || !box[i].is_bounded()) return true;
    const Interval normal(normal_[i] = slope.midpoint());
    point_[i] = Interval(box[i].midpoint());
    allowed += normal * point_[i] - (slope - normal) * (box[i] - point_[i]);
    possible += normal * box[i];
  }
  terms.evaluate(point_);
  return shape.cut(normal_, intersect(allowed - terms[0], possible), box);
}

bool narrow(CuttingFormula<Interval>& region, const Zonotope& shape, std::span<Interval> box) {
  return region.contractor.contract(box, [&region, &shape](std::size_t atom, std::span<Interval> part) {
    return region.tangents.cut(atom, shape, part);
  });
}

}  // namespace quasar
