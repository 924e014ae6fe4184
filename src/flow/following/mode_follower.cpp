#include "mode_follower.hpp"

#include "quasar/flow/steps/taylor_stepper.hpp"
#include "quasar/flow/steps/velocity_hull.hpp"
#include "quasar/model/state_space.hpp"

namespace quasar {
namespace {

/// Past this many slices in one step, the rest of it is cut more coarsely.
constexpr std::size_t fine_slices = 96;
/// And past this many it is not cut at all, so that a step ends whatever the grain.
constexpr std::size_t max_slices = 1U << 14U;
/// What is reported for runs that were settled in their first instant.
constexpr double shortest_duration = 1e-280;
constexpr int slab_rounds = 12;
/// Slabs are a cheap stand-in for the convex hull, but do not converge to it.
constexpr int last_level_of_slabs = 14;
constexpr int least_hull_steps = 24;
constexpr int tube_parts = 8;
constexpr double runaway_scales = 1e4;

std::vector<Formula> guards_then_domain(const System& system, std::size_t mode,
                                        std::span<const std::size_t> jumps) {
  std::vector<Formula> conditions;
  for (const std::size_t jump : jumps) conditions.push_back(system.jumps[jump].guard);
  conditions.push_back(mode_domain(system, mode));
  return conditions;
}

int level_of(double grain) { return std::max(1, -std::ilogb(grain)); }

/// How often to cut a box that holds states which no run has. It grows without bound, but slowly.
int cuts_for(double grain) { return 4 + (2 * std::ilogb(1.0 * level_of(grain))); }

bool has_disjunction(const Formula& formula) {
  return formula.necessary_atoms().size() != formula.atoms().size();
}

}  // namespace

template <class I>
ModeFollower<I>::ModeFollower(const System& system, std::size_t mode, std::span<const std::size_t> jumps,
                              std::vector<double> scales, StepMethod method)
    : system_(&system),
      mode_(mode),
      scales_(std::move(scales)),
      domain_(mode_domain(system, mode)),
      domain_has_gaps_(has_disjunction(mode_domain(system, mode))),
      unsafe_(system.modes[mode].unsafe && system.modes[mode].invariant),
      borders_(system, mode, guards_then_domain(system, mode, jumps)),
      boxes_(system, mode, scales_),
      rates_(system.dimension()),
      choices_(system.dimension()) {
  for (const std::size_t jump : jumps) {
    exits_.push_back({jump,
                      Contractor<I>(system.jumps[jump].guard),
                      CuttingFormula<I>(guard_after_flowing(system, jump)),
                      JumpImage<I>(system, jump),
                      false,
                      false,
                      {},
                      {}});
  }
  if (!std::ranges::all_of(system.variables, &Variable::confined)) near_ = nominal_box(system.variables);
  if constexpr (std::is_same_v<I, Interval>) {
    if (method != StepMethod::boxes)
      taylor_ = std::make_unique<TaylorStepper>(system, mode, scales_, method == StepMethod::quadratic);
  }
}

template <class I>
FlowOutcome ModeFollower<I>::follow(const Start<I>& start, const std::vector<char>& beyond,
                                    Observer<I>& observer, const StopFlag& stop) {
  observer_ = &observer;
  stop_ = &stop;
  grain_ = start.grain;
  elapsed_ = I();
  cost_ = 0;
  used_boxes_ = false;
  slabs_.clear();
  swept_.assign(start.box.begin(), start.box.end());

  Outcome outcome = first_instant(start);
  if (!outcome) {
    borders_.begin(start.box, beyond);
    stepper_ = taylor_ ? taylor_.get() : &boxes_;
    stepper_->start(start.box);
  }
  for (std::size_t steps = 1; !outcome; ++steps) {
    outcome = step(start.duration);
    if (outcome) break;
    const double elapsed = approximate(elapsed_.upper());
    const Next next = elapsed >= start.duration
                          ? Next::land
                          : observer.after_step({stepper_->state(), stepper_->shape(), elapsed, steps, work(),
                                                 boxes_.time_scale()});
    if (next == Next::land) outcome = land(start.box);
    if (next == Next::absorb) outcome = Ending::landed;
    if (next == Next::abandon) outcome = Ending::abandoned;
  }
  return {*outcome, std::max(approximate(elapsed_.upper()), shortest_duration), work()};
}

template <class I>
bool ModeFollower<I>::may_have_derivative(BoxView<I> box) {
  if (!boxes_.rate_bounds().bound(box, rates_)) return false;
  if (!boxes_.rate_bounds().needs_input_cuts()) return true;
  choices_.clear();
  bound_choices(box);
  return !choices_.empty();
}

template <class I>
bool ModeFollower<I>::may_be_unsafe(BoxView<I> box) {
  if (!observer_->wants_unsafe()) return false;
  trial_.assign(box.begin(), box.end());
  bool meets = stepper_ != nullptr ? stepper_->narrow(unsafe_, trial_) : unsafe_.contractor.contract(trial_);
  for (int round = 0; meets && !slabs_.empty() && round < slab_rounds; ++round) {
    meets = slabs_.narrow(trial_, times_) && unsafe_.contractor.contract(trial_);
  }
  return meets && may_have_derivative(trial_);
}

template <class I>
bool ModeFollower<I>::undoes(std::size_t jump, const Place& place) const {
  if (place.kind != Place::Kind::arrival || observer_->counts_jumps()) return false;
  const Jump& there = system_->jumps[place.index];
  const Jump& back = system_->jumps[jump];
  return back.target == there.source && there.changed.empty() && back.changed.empty();
}

template <class I>
auto ModeFollower<I>::first_instant(const Start<I>& start) -> Outcome {
  const BoxView<I> box = start.box;
  stepper_ = nullptr;
  charge(500 + (100 * static_cast<double>(exits_.size())));
  // Even a flow of length zero needs a derivative.
  if (!may_have_derivative(box)) return Ending::ended;
  if (may_be_unsafe(box)) return Ending::may_be_unsafe;
  for (Exit& exit : exits_) {
    exit.wanted = observer_->wants_jump(exit.jump);
    exit.reported.clear();
    exit.from.assign(box.begin(), box.end());
    if (!exit.wanted || undoes(exit.jump, start.place)) continue;
    if (exit.at_once.contract(exit.from) && !take(exit)) return Ending::abandoned;
  }
  return {};
}

template <class I>
bool ModeFollower<I>::take(Exit& exit) {
  charge(600);
  if (!exit.image.is_boxlike()) return take_in_parts(exit);
  if (!exit.image.apply(exit.from)) return true;
  if (!exit.reported.empty() && box_contains(exit.reported, exit.from)) return true;
  exit.reported = exit.from;
  return observer_->land({Place::Kind::arrival, exit.jump}, exit.from);
}

/// One box around `x' = x + 1 or x' = x - 1` would hold `x' = x`, however small the cells.
template <class I>
bool ModeFollower<I>::take_in_parts(Exit& exit) {
  BoxList<I> successors(exit.from.size());
  exit.image.cover(exit.from, scales_, grain_, cuts_for(grain_), successors);
  charge(600 * static_cast<double>(successors.size()));
  for (std::size_t k = 0; k < successors.size(); ++k) {
    if (!observer_->land({Place::Kind::arrival, exit.jump}, successors[k])) return false;
  }
  return true;
}

/// A solution that blows up would take infinitely many steps. Once it is far outside its range, all that is
/// kept is which side it is on.
template <class I>
void ModeFollower<I>::let_go_of_runaways() {
  bool any = false;
  trial_ = stepper_->state();
  for (std::size_t i = 0; i < near_.size(); ++i) {
    const double low = near_[i].lower();
    const double high = near_[i].upper();
    const bool above = trial_[i].upper() > high + (runaway_scales * scales_[i]);
    const bool below = trial_[i].lower() < low - (runaway_scales * scales_[i]);
    if (above) trial_[i] = hull(trial_[i], I(high + scales_[i], infinity));
    if (below) trial_[i] = hull(trial_[i], I(-infinity, low - scales_[i]));
    any = any || above || below;
  }
  if (!any) return;
  stepper_ = &boxes_;
  boxes_.start(trial_);
}

template <class I>
void ModeFollower<I>::prepare_step() {
  if (!near_.empty()) let_go_of_runaways();
  if (taylor_) {
    const bool keeps_parts = stepper_ == &boxes_ && boxes_.has_parts();
    if (stepper_ == &boxes_) taylor_->start(boxes_.state());
    stepper_ = taylor_.get();
    if (taylor_->prepare(grain_)) return;
    charge(3000);
    if (!keeps_parts) boxes_.start(taylor_->state());
    stepper_ = &boxes_;
  }
  used_boxes_ = boxes_.prepare(grain_);
}

template <class I>
auto ModeFollower<I>::step(double duration) -> Outcome {
  if (stop_->raised()) return Ending::abandoned;
  prepare_step();
  cost_ += stepper_->step_cost();
  const double length = std::min(stepper_->length(), duration - approximate(elapsed_.upper()));
  if (used_boxes_ && boxes_.rate_bounds().has_choices()) track_choices(length);
  elapsed_ += I(length);
  extend_to(swept_, stepper_->tube());
  slices_ = 0;
  if (!tube_is_clear()) {
    if (const Outcome outcome = examine(0, length)) return outcome;
  }
  stepper_->advance(length);
  times_ = I(length);
  return stepper_->narrow(domain_, stepper_->state()) ? Outcome() : Ending::ended;
}

/// The inputs are cut ever finer as the grain shrinks, but slowly, since each cut multiplies the work.
template <class I>
void ModeFollower<I>::bound_choices(BoxView<I> states) {
  RateBounds<I>& bounds = boxes_.rate_bounds();
  const int cuts = std::ilogb(8.0 * level_of(grain_)) / std::max(1, static_cast<int>(bounds.input_count()));
  bounds.bound_each(states, std::size_t{1} << cuts, choices_);
  charge(static_cast<double>(choices_.size() * (100 + (10 * bounds.length()))));
}

/// Slabs need every step from the first on.
template <class I>
void ModeFollower<I>::track_choices(double length) {
  const bool is_first = elapsed_.upper() == 0;
  if (!is_first && slabs_.empty()) return;
  choices_.clear();
  bound_choices(stepper_->tube());
  if (is_first) slabs_.begin(stepper_->state(), choices_, scales_);
  slabs_.add_step(choices_, length);
  if (slabs_.empty() || !stepper_->tube()[slabs_.pivot()].is_bounded()) return;

  // The slabs cut the corners off the tube, which is covered again by a few boxes along it.
  const I side = stepper_->tube()[slabs_.pivot()];
  choices_.clear();
  for (int part = 0; part < tube_parts; ++part) {
    trial_ = stepper_->tube();
    trial_[slabs_.pivot()] = I(side.lower()) + I(side.width()) * I(part, part + 1) / I(tube_parts);
    if (slabs_.narrow(trial_, I(0, length))) bound_choices(trial_);
  }
  slabs_.bound_rates(choices_);
}

/// The quick test that settles most steps.
template <class I>
bool ModeFollower<I>::tube_is_clear() {
  const BoxOf<I>& tube = stepper_->tube();
  if (domain_.contractor.truth(tube) != Truth::always || !borders_.test(tube)) return false;
  if (observer_->wants_unsafe() && unsafe_.contractor.truth(tube) != Truth::never) return false;
  for (std::size_t k = 0; k < exits_.size(); ++k) {
    if (exits_[k].wanted && !borders_.rules_out(k) && exits_[k].later.contractor.truth(tube) != Truth::never)
      return false;
  }
  return !borders_.rules_out(exits_.size());
}

template <class I>
bool ModeFollower<I>::open_exits() {
  bool any = false;
  for (std::size_t k = 0; k < exits_.size(); ++k) {
    Exit& exit = exits_[k];
    exit.open = exit.wanted && !borders_.rules_out(k) && exit.later.contractor.truth(slice_) != Truth::never;
    if (!exit.open) continue;
    charge(100 * static_cast<double>(slice_.size()));
    exit.from = slice_;
    exit.open = stepper_->narrow(exit.later, exit.from);
    any = any || exit.open;
  }
  return any;
}

// Slices are taken in order of time. Once one holds no state of the domain, every run has ended.
template <class I>
auto ModeFollower<I>::examine(double from, double to) -> Outcome {
  if (stop_->raised()) return Ending::abandoned;
  ++slices_;
  charge((0.25 * stepper_->step_cost()) + 300);
  slice_ = stepper_->enclose(from, to);
  times_ = I(from, to);
  const bool inside = domain_.contractor.truth(slice_) == Truth::always;
  if (!stepper_->narrow(domain_, slice_)) return Ending::ended;
  const bool departures_go_on = borders_.test(slice_);
  if (borders_.rules_out(exits_.size())) return Ending::ended;

  const double middle = from + ((to - from) / 2);
  const double fine = slices_ < fine_slices ? grain_ : std::max(grain_, std::sqrt(grain_) / 8);
  const auto longer_than = [&](double limit) {
    return slices_ < max_slices && stepper_->travel() > limit && to - from > stepper_->length() * 0x1p-40;
  };
  const bool unsafe = may_be_unsafe(slice_);
  if (unsafe && !longer_than(fine / 4)) return Ending::may_be_unsafe;
  const bool split = unsafe || (!departures_go_on && longer_than(fine / 4)) ||
                     (!inside && longer_than(domain_has_gaps_ ? (slices_ < fine_slices ? fine / 64 : fine)
                                                              : std::max(fine, std::sqrt(grain_) / 2))) ||
                     (open_exits() && longer_than(fine));
  if (split) {
    const Outcome outcome = examine(from, middle);
    return outcome ? outcome : examine(middle, to);
  }
  borders_.pass();
  for (Exit& exit : exits_) {
    if (exit.open && !take(exit)) return Ending::abandoned;
  }
  return {};
}

template <class I>
Ending ModeFollower<I>::land(BoxView<I> start) {
  choices_.clear();
  const RateBounds<I>& bounds = boxes_.rate_bounds();
  const bool slabs_suffice = !slabs_.empty() && slabs_.are_tight() && level_of(grain_) <= last_level_of_slabs;
  const bool must_cut = used_boxes_ && bounds.needs_input_cuts();
  if (must_cut || (used_boxes_ && bounds.has_choices() && !slabs_suffice)) bound_choices(swept_);
  tests_hull_ = must_cut || choices_.size() > 1;
  const int cuts = cuts_for(grain_);
  parts_.resize(std::max(parts_.size(), static_cast<std::size_t>(cuts) + 1));
  parts_[0] = stepper_->state();
  return cover(start, 0, cuts) ? Ending::landed : Ending::abandoned;
}

/// A run's mean velocity is a convex combination of its derivatives, by the mean value theorem on each
/// direction.
template <class I>
bool ModeFollower<I>::beyond_reach(BoxView<I> start, BoxView<I> box) {
  if (!tests_hull_) return false;
  charge(100 * static_cast<double>(choices_.size()));
  for (std::size_t i = 0; i < box.size(); ++i) rates_[i] = (box[i] - start[i]) / elapsed_;
  return outside_convex_hull<I>(rates_, choices_, scales_, std::max(least_hull_steps, 2 * level_of(grain_)));
}

/// Reports boxes that cover the states in parts_[depth], cutting it up where that leaves corners out.
template <class I>
bool ModeFollower<I>::cover(BoxView<I> start, std::size_t depth, int cuts) {
  const BoxOf<I>& box = parts_[depth];
  if (beyond_reach(start, box)) return true;
  const Place place{Place::Kind::ordinary, mode_};
  if (cuts == 0 || relative_width(box, scales_) <= (!tests_hull_ && slabs_.empty() ? 2 : 0.7) * grain_)
    return observer_->land(place, box);

  const std::size_t side = widest_side(box, scales_);
  const std::array halves{I(box[side].lower(), box[side].midpoint()),
                          I(box[side].midpoint(), box[side].upper())};
  BoxOf<I>& part = parts_[depth + 1];
  const auto cut_to = [&](const I& half) {
    charge(100 * static_cast<double>(box.size()));
    part = box;
    part[side] = half;
    return stepper_->trim(part) && slabs_.narrow(part, times_);
  };
  const auto gains = [&](const I& half) {
    if (!cut_to(half)) return true;
    double volume = 1;
    for (std::size_t i = 0; i < box.size(); ++i) {
      if (!box[i].is_point()) volume *= approximate(part[i].width()) / approximate(box[i].width());
    }
    return volume < 0.4;
  };
  const bool may_gain_later = tests_hull_ || (stepper_ == &boxes_ && boxes_.has_parts());
  if (!may_gain_later && std::ranges::none_of(halves, gains)) return observer_->land(place, box);
  return std::ranges::all_of(
      halves, [&](const I& half) { return !cut_to(half) || cover(start, depth + 1, cuts - 1); });
}

template class ModeFollower<Interval>;
template class ModeFollower<BigInterval>;

}  // namespace quasar
