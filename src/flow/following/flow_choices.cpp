#include "flow_choices.hpp"

#include "quasar/flow/steps/velocity_hull.hpp"

namespace quasar {

template <class I>
void FlowChoices<I>::add_choices(BoxView<I> states) {
  bounds_->bound_each(states, following::pieces_per_input(flow_->grain, bounds_->input_count()), choices_);
  const double each =
      following::cost::item + (following::cost::operation_in_rate * static_cast<double>(bounds_->length()));
  flow_->charge(static_cast<double>(choices_.size()) * each);
}

template <class I>
bool FlowChoices<I>::may_have_derivative(BoxView<I> box) {
  if (!bounds_->bound(box, rates_)) return false;
  if (!bounds_->needs_input_cuts()) return true;
  choices_.clear();
  add_choices(box);
  return !choices_.empty();
}

/// Slabs need every step from the first on.
template <class I>
void FlowChoices<I>::track(double length) {
  Stepper<I>& stepper = *flow_->stepper;
  const bool is_first = flow_->elapsed.upper() == 0;
  if (!is_first && slabs_.empty()) return;
  choices_.clear();
  add_choices(stepper.tube());
  if (is_first) slabs_.begin(stepper.state(), choices_, scales_);
  slabs_.add_step(choices_, length);
  if (slabs_.empty() || !stepper.tube()[slabs_.pivot()].is_bounded()) return;

  // The slabs cut the corners off the tube, which is covered again by a few boxes along it.
  const I side = stepper.tube()[slabs_.pivot()];
  choices_.clear();
  for (int k = 0; k < following::tube_parts; ++k) {
    part_ = stepper.tube();
    part_[slabs_.pivot()] = I(side.lower()) + I(side.width()) * I(k, k + 1) / I(following::tube_parts);
    if (slabs_.narrow(part_, I(0, length))) add_choices(part_);
  }
  slabs_.bound_rates(choices_);
}

template <class I>
bool FlowChoices<I>::prepare_hull() {
  choices_.clear();
  if (!flow_->used_boxes) return false;
  const bool slabs_suffice = !slabs_.empty() && slabs_.are_tight() &&
                             following::level_of(flow_->grain) <= following::last_level_of_slabs;
  const bool must_cut = bounds_->needs_input_cuts();
  if (must_cut || (bounds_->has_choices() && !slabs_suffice)) add_choices(flow_->swept);
  return must_cut || choices_.size() > 1;
}

/// A run's mean velocity is a convex combination of its derivatives, by the mean value theorem on each
/// direction.
template <class I>
bool FlowChoices<I>::beyond_reach(BoxView<I> start, BoxView<I> box) {
  flow_->charge(following::cost::item * static_cast<double>(choices_.size()));
  for (std::size_t i = 0; i < box.size(); ++i) rates_[i] = (box[i] - start[i]) / flow_->elapsed;
  return outside_convex_hull<I>(rates_, choices_, scales_, following::hull_steps(flow_->grain));
}

template class FlowChoices<Interval>;
template class FlowChoices<BigInterval>;

}  // namespace quasar
