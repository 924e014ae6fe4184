#include "landing_cover.hpp"

namespace quasar {

template <class I>
bool LandingCover<I>::report(BoxView<I> start, bool has_parts) {
  tests_hull_ = choices_->prepare_hull();
  may_gain_later_ = tests_hull_ || has_parts;
  const int cuts = following::cuts_for(flow_->grain);
  parts_.resize(std::max(parts_.size(), static_cast<std::size_t>(cuts) + 1));
  parts_[0] = flow_->stepper->state();
  return cover(start, 0, cuts);
}

/// Reports boxes that cover the states in parts_[depth], cutting it up where that leaves corners out.
template <class I>
bool LandingCover<I>::cover(BoxView<I> start, std::size_t depth, int cuts) {
  const BoxOf<I>& box = parts_[depth];
  if (tests_hull_ && choices_->beyond_reach(start, box)) return true;
  const double widest = following::widest_landing(flow_->grain, tests_hull_ || !choices_->slabs().empty());
  if (cuts == 0 || relative_width(box, scales_) <= widest) return flow_->observer->land(place_, box);

  const std::size_t side = widest_side(box, scales_);
  const std::array halves{I(box[side].lower(), box[side].midpoint()),
                          I(box[side].midpoint(), box[side].upper())};
  BoxOf<I>& part = parts_[depth + 1];
  const auto cut_to = [&](const I& half) {
    flow_->charge(following::cost::item * static_cast<double>(box.size()));
    part = box;
    part[side] = half;
    return flow_->stepper->trim(part) && choices_->slabs().narrow(part, flow_->times);
  };
  const auto gains = [&](const I& half) {
    if (!cut_to(half)) return true;
    double volume = 1;
    for (std::size_t i = 0; i < box.size(); ++i) {
      if (!box[i].is_point()) volume *= approximate(part[i].width()) / approximate(box[i].width());
    }
    return volume < following::volume_of_a_useful_half;
  };
  if (!may_gain_later_ && std::ranges::none_of(halves, gains)) return flow_->observer->land(place_, box);
  return std::ranges::all_of(
      halves, [&](const I& half) { return !cut_to(half) || cover(start, depth + 1, cuts - 1); });
}

template class LandingCover<Interval>;
template class LandingCover<BigInterval>;

}  // namespace quasar
