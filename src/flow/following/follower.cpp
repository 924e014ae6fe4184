#include "quasar/flow/following/follower.hpp"

#include "mode_follower.hpp"
#include "quasar/model/mode_graph.hpp"
#include "quasar/model/state_space.hpp"
#include "quasar/numeric/rounding.hpp"

namespace quasar {

std::size_t mode_of(const System& system, const Place& place) {
  return place.kind == Place::Kind::arrival ? system.jumps[place.index].target : place.index;
}

Formula place_constraint(const System& system, const Place& place) {
  if (place.kind == Place::Kind::arrival) return arrival_constraint(system, place.index);
  const Formula domain = mode_domain(system, place.index);
  return place.kind == Place::Kind::initial ? system.modes[place.index].initial && domain : domain;
}

template <class I>
std::optional<BoxOf<I>> place_box(const System& system, const Place& place) {
  if (place.kind == Place::Kind::initial && system.modes[place.index].initial.is_false()) return {};
  BoxOf<I> box = range_box<I>(system.variables);
  if (!Contractor<I>(place_constraint(system, place)).contract(box)) return {};
  return box;
}

template <class I>
Follower<I>::Follower(const System& system, std::vector<double> scales, StepMethod method)
    : system_(&system),
      scales_(std::move(scales)),
      method_(method),
      outgoing_(outgoing_jumps(system)),
      modes_(system.modes.size()) {}

template <class I>
Follower<I>::~Follower() = default;

template <class I>
typename Follower<I>::Origin& Follower<I>::origin(const Place& place) {
  const auto known = origins_.find(place);
  if (known != origins_.end()) return known->second;
  return origins_.emplace(place, Origin{Contractor<I>(place_constraint(*system_, place)), {}}).first->second;
}

template <class I>
bool Follower<I>::restrict_to(const Place& place, std::span<I> box) {
  return origin(place).constraint.contract(box);
}

template <class I>
FlowOutcome Follower<I>::follow(const Start<I>& start, Observer<I>& observer, const StopFlag& stop) {
  require_upward_rounding();
  box_.assign(start.box.begin(), start.box.end());
  if (!restrict_to(start.place, box_)) return {.ending = Ending::ended, .work = 1};

  const std::size_t mode = mode_of(*system_, start.place);
  if (!modes_[mode])
    modes_[mode] = std::make_unique<ModeFollower<I>>(*system_, mode, outgoing_[mode], scales_, method_);
  std::optional<std::vector<char>>& borders = origin(start.place).borders;
  if (!borders) borders = modes_[mode]->borders().implied_by(place_constraint(*system_, start.place));
  return modes_[mode]->follow({start.place, box_, start.grain, start.duration}, *borders, observer, stop);
}

template std::optional<Box> place_box(const System&, const Place&);
template std::optional<BoxOf<BigInterval>> place_box(const System&, const Place&);
template class Follower<Interval>;
template class Follower<BigInterval>;

}  // namespace quasar
