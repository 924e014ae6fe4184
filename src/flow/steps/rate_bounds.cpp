#include "quasar/flow/steps/rate_bounds.hpp"

#include <unordered_set>

#include "quasar/logic/traversal.hpp"
#include "quasar/model/state_space.hpp"

namespace quasar {
namespace {

/// Whether an input occurs twice in the bounds on one derivative, which interval arithmetic takes as two.
bool repeats_an_input(const Rate& rate, std::size_t dimension) {
  std::vector<Term> uses;
  uses.reserve(rate.lower.size() + rate.upper.size());

  for (const RateBound& bound : rate.lower) uses.push_back(bound.term);
  for (const RateBound& bound : rate.is_equation() ? std::span<const RateBound>() : rate.upper)
    uses.push_back(bound.term);
  std::unordered_set<Term> with_input;
  for (const Term& part : subterms(uses)) {
    const auto has_input = [&](const Term& operand) { return with_input.contains(operand); };
    if ((part.op() == Op::variable && part.index() >= dimension) ||
        std::ranges::any_of(part.operands(), has_input))
      with_input.insert(part);
    uses.insert(uses.end(), part.operands().begin(), part.operands().end());
  }
  std::unordered_set<Term> seen;
  return std::ranges::any_of(
      uses, [&](const Term& use) { return with_input.contains(use) && !seen.insert(use).second; });
}

bool blurs_inputs(const System& system, const Mode& mode) {
  const std::size_t n = system.dimension();
  return !system.inputs.empty() && std::ranges::any_of(mode.branches, [n](const FlowBranch& branch) {
    return branch.condition.dimension() > n ||
           std::ranges::any_of(branch.rates, [n](const Rate& rate) { return repeats_an_input(rate, n); });
  });
}

}  // namespace

template <class I>
RateBounds<I>::RateBounds(const System& system, std::size_t mode)
    : needs_input_cuts_(blurs_inputs(system, system.modes[mode])),
      inputs_(range_box<I>(system.inputs)),
      bound_terms_(compile(system.modes[mode])),
      terms_(bound_terms_),
      arguments_(system.dimension() + inputs_.size()),
      one_branch_(system.dimension()),
      all_branches_(system.dimension()) {}

template <class I>
std::vector<Term> RateBounds<I>::compile(const Mode& mode) {
  std::vector<Term> terms;
  for (const FlowBranch& source : mode.branches) {
    Branch& branch = branches_.emplace_back(Branch{Contractor<I>(source.condition), {}});
    for (std::size_t i = 0; i < source.rates.size(); ++i) {
      const Rate& rate = source.rates[i];
      const auto add = [&](const RateBound& limit, bool lower, bool upper) {
        branch.limits.push_back({i, terms.size(), lower, upper});
        terms.push_back(limit.term);
      };
      for (const RateBound& limit : rate.lower) add(limit, true, rate.is_equation());
      if (rate.is_equation()) continue;
      for (const RateBound& limit : rate.upper) add(limit, false, true);
    }
  }
  return terms;
}

/// A bound that is undefined on the whole box is empty, and so is the branch.
template <class I>
template <class Values>
bool RateBounds<I>::bound_branch(const Branch& branch, Values value_of) {
  std::ranges::fill(one_branch_, I::entire());
  return std::ranges::all_of(branch.limits, [&](const Limit& limit) {
    const I& value = value_of(limit.term);
    I& rate = one_branch_[limit.variable];
    if (value.is_empty()) return false;
    rate = intersect(
        rate, I(limit.lower ? value.lower() : rate.lower(), limit.upper ? value.upper() : rate.upper()));
    return !rate.is_empty();
  });
}

template <class I>
template <class Values>
bool RateBounds<I>::bound_all(Values value_of, std::span<I> rates) {
  std::ranges::fill(rates, I::empty());
  bool any = false;
  for (const Branch& branch : branches_) {
    if (!branch.possible || !bound_branch(branch, value_of)) continue;
    extend_to(rates, one_branch_);
    any = true;
  }
  return any;
}

template <class I>
void RateBounds<I>::evaluate(BoxView<I> states) {
  std::ranges::copy(states, arguments_.begin());
  terms_.evaluate(arguments_);
  for (Branch& branch : branches_) branch.possible = branch.condition.truth(arguments_) != Truth::never;
}

template <class I>
bool RateBounds<I>::bound(BoxView<I> states, std::span<I> rates) {
  std::ranges::copy(inputs_, arguments_.end() - std::ssize(inputs_));
  evaluate(states);
  return bound_all([this](std::size_t term) -> const I& { return terms_[term]; }, rates);
}

template <class I>
void RateBounds<I>::refine(const BoxList<I>& states, BoxList<I>& rates) {
  if constexpr (std::is_same_v<I, Interval>) {
    if (!batch_) batch_.emplace(bound_terms_);
    lanes_.resize(arguments_.size());
    for (std::size_t i = 0; i < arguments_.size(); ++i) {
      for (std::size_t k = 0; k < batch_lanes; ++k)
        lanes_[i].set(k, i < states.dimension() ? states[k][i] : arguments_[i]);
    }
    BatchEvaluator& batch = *batch_;
    batch.evaluate(lanes_);
    for (std::size_t k = 0; k < batch_lanes; ++k) {
      if (bound_all([&batch, k](std::size_t term) { return batch[term].get(k); }, all_branches_)) {
        std::ranges::copy(all_branches_, rates[k].begin());
      }
    }
  } else {
    for (std::size_t k = 0; k < batch_lanes; ++k) {
      if (bound(states[k], all_branches_)) std::ranges::copy(all_branches_, rates[k].begin());
    }
  }
}

template <class I>
void RateBounds<I>::bound_each(BoxView<I> states, std::size_t parts, BoxList<I>& rates) {
  const I share = I(1.0) / I(static_cast<double>(parts));
  std::size_t combinations = 1;
  for (std::size_t j = 0; j < inputs_.size(); ++j) combinations *= parts;
  for (std::size_t combination = 0; combination < combinations; ++combination) {
    for (std::size_t j = 0, rest = combination; j < inputs_.size(); ++j, rest /= parts) {
      const auto first = static_cast<double>(rest % parts);
      const I part = I(inputs_[j].lower()) + I(inputs_[j].width()) * share * I(first, first + 1);
      arguments_[states.size() + j] = part;
    }
    evaluate(states);
    for (const Branch& branch : branches_) {
      if (branch.possible &&
          bound_branch(branch, [this](std::size_t term) -> const I& { return terms_[term]; })) {
        rates.push_back(one_branch_);
      }
    }
  }
}

template class RateBounds<Interval>;
template class RateBounds<BigInterval>;

}  // namespace quasar
