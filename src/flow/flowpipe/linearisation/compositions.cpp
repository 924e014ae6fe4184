#include "compositions.hpp"

#include <algorithm>
#include <ranges>
#include <unordered_set>

#include "quasar/logic/traversal.hpp"

namespace quasar {
namespace {

/// Intervals bound the second derivative of a deeper composition too loosely.
constexpr std::size_t deepest_composition = 10;

bool is_linear_operation(const Term& term) {
  if (term.op() == Op::multiply) return std::ranges::any_of(term.operands(), &Term::is_ground);
  if (term.op() == Op::divide) return term.operands()[1].is_ground();
  return term.op() == Op::negate || term.op() == Op::add || term.op() == Op::subtract;
}

}  // namespace

Compositions::Compositions(std::span<const Term> terms) {
  std::unordered_map<Term, Term> rewritten;
  for (const Term& term : subterms(terms)) {
    std::vector<Term> operands;
    for (const Term& operand : term.operands()) operands.push_back(rewritten.at(operand));
    const bool is_quotient = term.op() == Op::divide && !operands[1].is_ground();
    rewritten.emplace(term, is_quotient ? operands[0] * pow(operands[1], -1) : term.with_operands(operands));
  }
  for (const Term& term : terms) roots_.push_back(rewritten.at(term));
  for (const Term& term : subterms(roots_)) {
    if (!term.is_ground()) find_base(term);
  }
}

void Compositions::find_base(const Term& term) {
  const auto is_varying = [](const Term& operand) { return !operand.is_ground(); };
  auto operands = term.operands() | std::views::filter(is_varying);
  Term base = term;
  if (term.op() == Op::abs) {
    base = operands.front();
  } else if (!operands.empty() && !has_kink(term.op())) {
    const Term& first = operands.front();
    const Term& deeper = bases_.at(first);
    const auto shares = [&](const Term& operand) { return bases_.at(operand) == deeper; };
    if (term.depth() <= deeper.depth() + deepest_composition && std::ranges::all_of(operands, shares)) {
      base = deeper;
    } else if (std::ranges::distance(operands) == 1) {
      base = first;
    }
  }
  bases_.emplace(term, base);
}

const Term* Compositions::base_of(const Term& term) const {
  const auto entry = bases_.find(term);
  return entry == bases_.end() || entry->second == term || is_linear_operation(term) ? nullptr
                                                                                     : &entry->second;
}

Term Compositions::function_of(const Term& term) const {
  // The recursion ends at the base, a few operations down.
  const Term& base = bases_.at(term);
  std::unordered_map<Term, Term> results{{base, Term::variable(0)}};
  const auto replace = [&results](const auto& self, const Term& part) -> Term {
    if (part.is_ground()) return part;
    if (const auto known = results.find(part); known != results.end()) return known->second;
    std::vector<Term> operands;
    for (const Term& operand : part.operands()) operands.push_back(self(self, operand));
    return results.emplace(part, part.with_operands(operands)).first->second;
  };
  return replace(replace, term);
}

std::vector<Term> Compositions::needed() const {
  std::vector<Term> order = subterms(roots_);
  std::unordered_set<Term> used(roots_.begin(), roots_.end());
  for (const Term& term : order | std::views::reverse) {
    if (!used.contains(term)) continue;
    const Term* const base = base_of(term);
    const std::span<const Term> parts = base != nullptr ? std::span(base, 1) : term.operands();
    used.insert(parts.begin(), parts.end());
  }
  std::erase_if(order, [&used](const Term& term) { return !used.contains(term); });
  return order;
}

}  // namespace quasar
