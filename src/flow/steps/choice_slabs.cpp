#include "quasar/flow/steps/choice_slabs.hpp"

#include <cmath>

#include "quasar/numeric/preimage.hpp"

namespace quasar {

template <class I>
void ChoiceSlabs<I>::begin(BoxView<I> start, const BoxList<I>& rates, std::span<const double> scales) {
  slabs_.clear();
  length_ = 0;
  tight_ = true;
  const auto apart = [&rates](std::size_t choice, std::size_t i) {
    return approximate(rates[choice][i].midpoint()) - approximate(rates[0][i].midpoint());
  };
  std::size_t farthest = 0;
  double distance = 0;
  for (std::size_t choice = 1; choice < rates.size(); ++choice) {
    for (std::size_t i = 0; i < start.size(); ++i) {
      if (std::abs(apart(choice, i)) / scales[i] <= distance) continue;
      distance = std::abs(apart(choice, i)) / scales[i];
      farthest = choice;
      pivot_ = i;
    }
  }
  for (std::size_t i = 0; i < start.size() && distance > 0; ++i) {
    const I factor(apart(farthest, i) / apart(farthest, pivot_));
    if (i != pivot_) slabs_.push_back({i, factor, start[i] - factor * start[pivot_], I()});
  }
}

template <class I>
void ChoiceSlabs<I>::add_step(const BoxList<I>& rates, double length) {
  for (Slab& slab : slabs_) slab.value += I(length_) * slab.rate;
  length_ = length;
  bound_rates(rates);
}

template <class I>
void ChoiceSlabs<I>::bound_rates(const BoxList<I>& rates) {
  for (Slab& slab : slabs_) {
    slab.rate = rates.empty() ? I() : I::empty();
    double widest = 0;
    for (std::size_t choice = 0; choice < rates.size(); ++choice) {
      const I rate = rates[choice][slab.variable] - slab.factor * rates[choice][pivot_];
      slab.rate = hull(slab.rate, rate);
      widest = std::max(widest, approximate(rate.width()));
    }
    tight_ = tight_ && approximate(slab.rate.width()) <= 3 * widest;
  }
}

template <class I>
bool ChoiceSlabs<I>::narrow(std::span<I> box, const I& times) const {
  return std::ranges::all_of(slabs_, [&](const Slab& slab) {
    const I value = slab.value + times * slab.rate;
    I& side = box[slab.variable];
    side = intersect(side, value + slab.factor * box[pivot_]);
    box[pivot_] = product_preimage(side - value, slab.factor, box[pivot_]);
    return !side.is_empty() && !box[pivot_].is_empty();
  });
}

template class ChoiceSlabs<Interval>;
template class ChoiceSlabs<BigInterval>;

}  // namespace quasar
