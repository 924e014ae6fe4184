#include "quasar/logic/linear_form.hpp"

#include <algorithm>

#include "quasar/logic/traversal.hpp"

namespace quasar {
namespace {

using Weights = std::unordered_map<Term, Rational>;

/// Hands the weight of a linear operation down to its operands. Returns false for any other term.
bool distribute(const Term& term, const Rational& weight, Weights& weights) {
  constexpr std::size_t max_weight_limbs = 1024;
  if (limb_count(weight) > max_weight_limbs) return false;
  const auto operands = term.operands();
  switch (term.op()) {
    case Op::negate: weights[operands[0]] -= weight; return true;
    case Op::add:
    case Op::subtract:
      weights[operands[0]] += weight;
      weights[operands[1]] += term.op() == Op::add ? weight : Rational(-weight);
      return true;
    case Op::multiply: {
      const std::size_t factor = operands[0].is_rational() ? 0 : 1;
      if (!operands[factor].is_rational()) return false;
      weights[operands[1 - factor]] += weight * operands[factor].value();
      return true;
    }
    case Op::divide:
      if (!operands[1].is_rational() || operands[1].value() == 0) return false;
      weights[operands[0]] += weight / operands[1].value();
      return true;
    default: return false;
  }
}

}  // namespace

bool LinearForm::is_affine() const {
  return std::ranges::all_of(parts, [](const auto& part) { return part.first.op() == Op::variable; });
}

Term LinearForm::to_term() const {
  Term sum;
  for (const auto& [part, coefficient] : parts) sum = sum + Term(coefficient) * part;
  return sum + Term(constant);
}

LinearForm linear_form(const Term& term) {
  LinearForm form;
  Weights weights{{term, 1}};
  std::vector<Term> order = subterms(term);
  std::ranges::reverse(order);
  for (const Term& part : order) {
    const auto entry = weights.find(part);
    if (entry == weights.end() || entry->second == 0) continue;
    const Rational weight = entry->second;
    if (part.is_rational()) {
      form.constant += weight * part.value();
    } else if (!distribute(part, weight, weights)) {
      form.parts.emplace_back(part, weight);
    }
  }
  std::ranges::sort(form.parts, {}, [](const auto& part) { return part.first.hash(); });
  return form;
}

std::optional<AffineRelation> relate(const LinearForm& a, const LinearForm& b) {
  if (a.parts.empty() || a.parts.size() != b.parts.size()) return {};
  const Rational factor = a.parts[0].second / b.parts[0].second;
  for (std::size_t i = 0; i < a.parts.size(); ++i) {
    if (a.parts[i].first != b.parts[i].first || a.parts[i].second != factor * b.parts[i].second) return {};
  }
  return AffineRelation{factor, a.constant - factor * b.constant};
}

}  // namespace quasar
