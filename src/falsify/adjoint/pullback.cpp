#include "pullback.hpp"

#include <cmath>
#include <ranges>

#include "quasar/logic/derivative.hpp"
#include "quasar/logic/first_variables.hpp"
#include "quasar/logic/traversal.hpp"

namespace quasar::adjoint {
namespace {

/// -1, 0 or 1 for all but the tiniest values.
Term sign_of(const Term& term) {
  const Term steep = Term(Rational(0x1p300)) * term;
  return Term::apply(Op::max, -1, Term::apply(Op::min, 1, steep));
}

/// The weight that a term hands down to one of its operands.
Term handed_down(const Term& term, std::size_t operand, const Term& weight) {
  const auto operands = term.operands();
  const Term& own = operands[operand];
  const Term& other = operands[operands.size() - 1 - operand];
  switch (term.op()) {
    case Op::add: return weight;
    case Op::subtract: return operand == 0 ? weight : -weight;
    case Op::multiply: return other * weight;
    case Op::abs: return sign_of(own) * weight;
    case Op::min: return (1 - sign_of(own - other)) / 2 * weight;
    case Op::max: return (1 + sign_of(own - other)) / 2 * weight;
    default: break;
  }
  const Term slope = partial_derivative(term.with_operands(first_variables(operands.size())), operand);
  return Substitution({operands.begin(), operands.end()})(slope) * weight;
}

}  // namespace

std::vector<Term> pullback_terms(std::span<const Term> terms, std::size_t arguments,
                                 std::size_t first_argument) {
  std::vector<Term> moved_arguments;
  moved_arguments.reserve(arguments);
  for (std::size_t j = 0; j < arguments; ++j) moved_arguments.push_back(Term::variable(first_argument + j));
  Substitution move(moved_arguments);
  std::unordered_map<Term, Term> weights;
  const auto add = [&weights](const Term& term, const Term& weight) {
    const auto [entry, is_new] = weights.try_emplace(term, weight);
    if (!is_new) entry->second = entry->second + weight;
  };
  std::vector<Term> roots;
  for (const Term& term : terms) {
    roots.push_back(move(term));
    add(roots.back(), Term::variable(roots.size() - 1));
  }
  const std::vector<Term> order = subterms(roots);
  for (const Term& part : std::views::reverse(order)) {
    for (std::size_t k = 0; k < part.operands().size(); ++k) {
      if (!part.operands()[k].is_ground()) add(part.operands()[k], handed_down(part, k, weights.at(part)));
    }
  }
  for (Term& argument : moved_arguments) argument = weights[argument];
  return moved_arguments;
}

std::vector<double> Pullback::gradient(std::span<const double> weights, std::span<const double> point) {
  both_.assign(weights.begin(), weights.end());
  both_.insert(both_.end(), point.begin(), point.end());
  slopes_.evaluate(both_);
  std::vector<double> result(slopes_.size());
  for (std::size_t j = 0; j < result.size(); ++j) result[j] = std::isfinite(slopes_[j]) ? slopes_[j] : 0;
  return result;
}

}  // namespace quasar::adjoint
