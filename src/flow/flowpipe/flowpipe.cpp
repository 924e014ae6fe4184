#include "quasar/flow/flowpipe/flowpipe.hpp"

#include "jumps/crossing.hpp"
#include "policy/step_policy.hpp"

namespace quasar {

Flowpipe::Flowpipe(CompiledModes& modes, FlowpipeLeg start, const FlowpipeSettings& settings,
                   std::span<const Anchor> anchors, std::optional<Position> warm_up)
    : modes_(&modes),
      anchors_(anchors),
      warm_up_(warm_up),
      policy_(std::make_unique<StepPolicy>(modes.system(), settings)),
      waiting_{std::move(start)} {}

Flowpipe::~Flowpipe() = default;

const std::vector<double>& Flowpipe::blame() const { return policy_->blame(); }

auto Flowpipe::advance(std::int64_t& work) -> Status {
  const Status status = is_under_way_ ? step() : begin_leg();
  work += policy_->take_work();
  return status;
}

bool Flowpipe::is_warming_up() const {
  return warm_up_ && Position{leg_.jumps, leg_.flow_time.upper()} <= *warm_up_;
}

bool Flowpipe::is_clear(const Sweep& sweep, const Interval& times) {
  if (observer_) observer_(sweep, times);
  touches_unsafe_ = (*modes_)[leg_.mode].unsafe.may_hold(sweep);
  return !touches_unsafe_ || is_warming_up();
}

// A run is as good without two such jumps in a row, so only runs without them are followed.
bool Flowpipe::undoes_arrival(std::size_t jump) const {
  if (!leg_.arrival) return false;
  const Jump& there = modes_->system().jumps[*leg_.arrival];
  const Jump& back = modes_->system().jumps[jump];
  return back.target == there.source && there.changed.empty() && back.changed.empty();
}

auto Flowpipe::begin_leg() -> Status {
  leg_ = std::move(waiting_.front());
  waiting_.pop_front();
  is_under_way_ = true;
  touches_unsafe_ = false;
  CompiledMode& mode = (*modes_)[leg_.mode];
  crossings_.assign(mode.exits.size(), {});
  crossing_times_.assign(mode.exits.size(), leg_.time);
  if (!leg_.set.is_moderate()) return Status::lost;
  policy_->begin_leg(leg_, mode.exits.size());
  if (!mode.domain.may_hold(Sweep::of(leg_.set))) return end_leg();
  leg_.set.bounds = mode.domain.bounds();

  const Sweep start = Sweep::of(leg_.set);
  if (!is_clear(start, leg_.time)) return Status::may_be_unsafe;
  if (!try_to_land()) return Status::lost;
  if (leg_.owed && *leg_.owed <= Position()) return end_leg();
  for (std::size_t k = 0; k < mode.exits.size() && may_jump(); ++k) {
    CompiledMode::Exit& exit = mode.exits[k];
    if (!undoes_arrival(exit.jump) && exit.at_once.may_hold(start)) crossings_[k].add(start, exit.at_once);
  }
  return Status::following;
}

auto Flowpipe::step() -> Status {
  CompiledMode& mode = (*modes_)[leg_.mode];
  const bool is_crossing = std::ranges::any_of(crossings_, &Crossing::slices);
  if (policy_->wants_to_reduce(leg_.set, is_crossing)) {
    if (!take_all()) return Status::lost;
    policy_->reduce(leg_.set);
  }
  double warm_up_left = 0;
  if (is_warming_up())
    warm_up_left = leg_.jumps < warm_up_->jumps ? infinity : warm_up_->time - leg_.flow_time.upper();
  LinearisedStep* const step = policy_->take_step(mode, leg_, {anchors_, may_jump(), warm_up_left});
  if (step == nullptr) return Status::lost;

  const Interval times = leg_.time + hull(Interval(), step->duration());
  leg_.arrival.reset();
  leg_.flow_time += step->duration();
  leg_.time += step->duration();
  const bool is_safe = is_clear(step->sweep(), times);
  for (std::size_t k = 0; k < mode.exits.size() && may_jump() && is_safe; ++k) {
    if (mode.exits[k].later.may_hold(step->sweep())) {
      crossing_times_[k] = crossings_[k].slices() == 0 ? times : hull(crossing_times_[k], times);
      crossings_[k].add(step->sweep(), mode.exits[k].later);
      if (!policy_->is_full(crossings_[k].slices())) continue;
    }
    if (!take(k)) return Status::lost;
  }
  step->take_end(leg_.set);
  if (!is_safe) return Status::may_be_unsafe;
  if (leg_.owed && leg_.owed->jumps == 0) leg_.owed->time -= step->duration().lower();
  if (!mode.domain.may_hold(Sweep::of(leg_.set))) return end_leg();
  if (policy_->is_hopeless(leg_.set) || !try_to_land()) return Status::lost;
  return leg_.owed && *leg_.owed <= Position() ? end_leg() : Status::following;
}

bool Flowpipe::try_to_land() {
  if (leg_.owed || (leg_.jumps == 0 && !(leg_.flow_time.lower() > 0))) return true;
  const auto anchor = std::ranges::find_if(anchors_, [this](const Anchor& each) {
    return each.mode == leg_.mode && (!each.arrival || each.arrival == leg_.arrival) &&
           each.contains(leg_.set);
  });
  if (anchor == anchors_.end()) return true;
  // The runs that have jumped before now have not landed.
  const bool has_taken = take_all();
  leg_.owed = anchor->warm_up;
  return has_taken;
}

bool Flowpipe::take(std::size_t exit) {
  if (crossings_[exit].slices() == 0) return true;
  policy_->charge_jump(leg_.set, crossings_[exit].slices());
  std::optional<ReachSet> at_guard = crossings_[exit].join();
  if (!at_guard) return true;
  at_guard->sides = leg_.set.sides;
  CompiledMode::Exit& taken = (*modes_)[leg_.mode].exits[exit];
  std::optional<ReachSet> after = taken.reset.apply(*at_guard);
  if (!after) return false;
  waiting_.push_back({modes_->system().jumps[taken.jump].target, taken.jump, *std::move(after),
                      leg_.jumps + 1, Interval(), crossing_times_[exit], leg_.owed});
  if (leg_.owed) --waiting_.back().owed->jumps;
  return !policy_->are_too_many(waiting_.size());
}

bool Flowpipe::take_all() {
  for (std::size_t k = 0; k < crossings_.size(); ++k) {
    if (!take(k)) return false;
  }
  return true;
}

auto Flowpipe::end_leg() -> Status {
  is_under_way_ = false;
  if (!take_all()) return Status::lost;
  return waiting_.empty() ? Status::safe : Status::following;
}

}  // namespace quasar
