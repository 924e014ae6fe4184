// Covers the states at the end of a flow with boxes. A part is left out only if no run can be in it.
#pragma once

#include "flow_choices.hpp"

namespace quasar {

template <class I>
class LandingCover {
 public:
  /// The scales, the flow and the choices must outlive it.
  LandingCover(std::size_t mode, std::span<const double> scales, CurrentFlow<I>& flow,
               FlowChoices<I>& choices)
      : place_{Place::Kind::ordinary, mode}, scales_(scales), flow_(&flow), choices_(&choices) {}

  /// Reports the boxes, and returns false if the observer abandons the runs. `has_parts` says that the
  /// stepper keeps the states as several boxes.
  [[nodiscard]] bool report(BoxView<I> start, bool has_parts);

 private:
  [[nodiscard]] bool cover(BoxView<I> start, std::size_t depth, int cuts);

  Place place_;
  std::span<const double> scales_;
  CurrentFlow<I>* flow_;
  FlowChoices<I>* choices_;
  /// Whether the landing under way is held to the convex hull of the rates.
  bool tests_hull_ = false;
  /// Whether a cut that gains nothing may be followed by one that does.
  bool may_gain_later_ = false;
  /// One box for each level of `cover`.
  std::vector<BoxOf<I>> parts_;
};

}  // namespace quasar
