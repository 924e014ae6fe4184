// What the branches and inputs of a flow allow, beyond one box around all of their rates. That box holds
// directions which no run has, at every grain.
#pragma once

#include "current_flow.hpp"
#include "quasar/flow/steps/choice_slabs.hpp"
#include "quasar/flow/steps/rate_bounds.hpp"

namespace quasar {

template <class I>
class FlowChoices {
 public:
  /// All three must outlive it.
  FlowChoices(RateBounds<I>& bounds, std::span<const double> scales, CurrentFlow<I>& flow)
      : bounds_(&bounds), scales_(scales), flow_(&flow), rates_(scales.size()), choices_(scales.size()) {}

  /// They hold the runs of the flow under way, and are cleared when one begins.
  [[nodiscard]] ChoiceSlabs<I>& slabs() { return slabs_; }

  [[nodiscard]] bool may_have_derivative(BoxView<I> box);
  /// Takes the stepper's prepared step into the slabs.
  void track(double length);

  /// Bounds the rates over the whole flow where that can help. Returns whether `beyond_reach` can then be
  /// true.
  [[nodiscard]] bool prepare_hull();
  /// Whether no run from the start is in the box now. Needs `prepare_hull` to have returned true.
  [[nodiscard]] bool beyond_reach(BoxView<I> start, BoxView<I> box);

 private:
  void add_choices(BoxView<I> states);

  RateBounds<I>* bounds_;
  std::span<const double> scales_;
  CurrentFlow<I>* flow_;
  BoxOf<I> rates_;
  BoxOf<I> part_;
  BoxList<I> choices_;
  ChoiceSlabs<I> slabs_;
};

}  // namespace quasar
