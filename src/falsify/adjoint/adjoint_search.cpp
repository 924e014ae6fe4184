#include "adjoint_search.hpp"

#include "../search/crossing_time.hpp"
#include "../search/plan_proof.hpp"

namespace quasar::adjoint {
namespace {

constexpr std::size_t first_steps = 16;
/// A run that has settled covers much more time with each step. From this rung on the horizon is held back,
/// since the proof of a needlessly long run would cost more than the search.
constexpr std::size_t first_costly_rung = 4;
constexpr double most_growth = 2.7;
/// An ascent that needs more moves has met curvature, which makes its run a better start than a random one.
constexpr int few_moves = 6;
/// The rung with the best run gets so many times the work of each other.
constexpr std::int64_t best_rung_share = 4;
/// Shares of a shortfall by which another must be less to be better at all, and clearly.
constexpr double slightly = 2e-5;
constexpr double clearly = 1e-2;
/// A rung's ascents take these in turn. A forced system is worst late, so the first has to end late.
constexpr std::array patiences{0.75, 0.4, 0.9, 0.0};
/// After so many ascents a rung's work counts double, since one more start is ever less likely to help.
constexpr std::int64_t many_ascents = 8;
/// A run that was good enough and yet gave no proof is offered again once it has so many times the room.
constexpr double more_room = 4;

bool beats(double shortfall, double other, double share) {
  return other == infinity ? shortfall < other : shortfall < other - (share * std::abs(other));
}

Choices layout_of(const System& system) {
  Choices layout;
  layout.variables = system.dimension();
  for (const Mode& mode : system.modes) {
    for (const FlowBranch& branch : mode.branches) {
      const auto equations =
          static_cast<std::size_t>(std::ranges::count_if(branch.rates, &Rate::is_equation));
      layout.controls = std::max(layout.controls, system.inputs.size() + branch.rates.size() - equations);
    }
  }
  for (const Jump& jump : system.jumps)
    layout.jump_block = std::max(layout.jump_block, 1 + jump.changed.size());
  return layout;
}

}  // namespace

AdjointSearch::AdjointSearch(CompiledSystem& compiled, const JumpBounds& bounds, double enough)
    : enough_(enough),
      tools_(compiled, bounds),
      layout_(layout_of(compiled.system())),
      ladders_(tools_.objective.aims()) {
  for (std::size_t mode = 0; mode < compiled.system().modes.size() && !ladders_.empty(); ++mode) {
    if (!tools_.player.outlook().is_promising(mode, 0)) continue;
    if (std::optional<Box> box = compiled.start_box(mode))
      starts_.emplace_back(compiled, mode, *std::move(box));
  }
}

/// One past the top is a new rung.
std::size_t AdjointSearch::choose_rung(const Ladder& ladder) const {
  const std::vector<Rung>& rungs = ladder.rungs;
  if (rungs.empty()) return 0;
  const Rung& top = rungs.back();
  const bool can_climb =
      top.was_cut_short && (first_steps << rungs.size()) <= Ascent::most_steps(layout_.variables);
  if (can_climb &&
      (rungs.size() == 1 || beats(top.shortfall, rungs[rungs.size() - 2].shortfall, 10 * slightly)))
    return rungs.size();
  const Rung* const best = &*std::ranges::min_element(rungs, {}, &Rung::shortfall);
  const auto burden = [best](const Rung& rung) {
    return rung.work * (1 + (rung.ascents / many_ascents)) / (&rung == best ? best_rung_share : 1);
  };
  const auto idlest = std::ranges::min_element(rungs, {}, burden);
  // A new rung is due when each of the others has had about half of what one ascent on it would cost.
  if (can_climb && burden(*idlest) >= top.work / top.ascents / 2) return rungs.size();
  return static_cast<std::size_t>(idlest - rungs.begin());
}

Choices AdjointSearch::random_choices(StartSet& starts, Budget& budget) {
  Choices choices = layout_;
  choices.mode = starts.mode();
  choices.seed = random_.below(SIZE_MAX);
  choices.usual_timing = random_.chance(0.5) ? -1 : 1;
  choices.levels = starts.random_levels(random_, budget);
  // Gentle controls keep a run within its ranges for longer, and extreme ones find other modes.
  const double strength = random_.chance(0.5) ? 0.25 : 2;
  for (std::size_t j = 0; j < choices.controls; ++j)
    choices.levels.push_back(std::clamp(strength * random_.symmetric(), -1.0, 1.0));
  return choices;
}

void AdjointSearch::begin_ascent(Budget& budget) {
  const auto ladder = std::ranges::min_element(ladders_, {}, &Ladder::work);
  aim_ = static_cast<std::size_t>(ladder - ladders_.begin());
  rung_ = choose_rung(*ladder);
  if (rung_ == ladder->rungs.size()) ladder->rungs.emplace_back();
  Rung& rung = ladder->rungs[rung_];
  const auto turn = static_cast<std::size_t>(rung.ascents++);
  const std::size_t steps = first_steps << rung_;
  const Ascent::Task task{aim_, turn == 0 ? steps : steps - random_.below(steps / 2),
                          patiences[turn % patiences.size()]};
  StartSet& starts = starts_[random_.below(starts_.size())];
  Choices choices = random_choices(starts, budget);
  if (rung_ >= first_costly_rung) choices.horizon = most_growth * ladder->rungs[rung_ - 1].horizon;
  ascent_.emplace(tools_, starts, std::move(choices), task, budget);
  is_extended_ = false;
  rung.horizon = std::max(rung.horizon, ascent_->horizon());
  rung.was_cut_short = rung.was_cut_short || ascent_->was_cut_short();
  offer_below_ = enough_;
}

void AdjointSearch::note_record() {
  const double shortfall = ascent_->shortfall();
  if (shortfall > least_ || shortfall == infinity) return;
  least_ = shortfall;
  const Course& course = ascent_->course();
  const Objective::End end = tools_.objective.end_of(course, aim_);
  if (!end.worst) return;
  nearest_ = {*end.worst, end.gap, course.length(), course.legs.back().mode, {}};
  if (shortfall > 0 && ascent_->exposure() > 0) nearest_->margin_guess = shortfall / ascent_->exposure();
}

std::optional<AdjointSearch::Candidate> AdjointSearch::candidate(Budget& budget) {
  Course course;
  // Part of the room will do for a proof, and a shorter run is cheaper.
  const double enough = ascent_->shortfall() <= enough_ ? ascent_->shortfall() / more_room : -infinity;
  Candidate result{{}, {}, ascent_->replay_finely(course, enough, budget)};
  if (result.shortfall == infinity) return {};
  result.plan.miss = std::max(0.0, result.shortfall);
  result.plan.travel = 1.0 / 16;
  for (const Course::Leg& leg : course.legs) {
    const std::span<const double> start = course.state(leg.first);
    const std::span<const double> end = course.state(leg.last);
    result.plan.legs.push_back({leg.mode,
                                leg.branch,
                                {start.begin(), start.end()},
                                leg.controls,
                                course.time(leg.last) - course.time(leg.first),
                                leg.jump,
                                leg.speed});
    result.ends.emplace_back(end.begin(), end.end());
  }
  return result;
}

std::optional<AdjointSearch::Candidate> AdjointSearch::step(Budget& budget) {
  const std::int64_t before = budget.left();
  bool goes_on = true;
  if (ascent_) {
    // Each rung is judged against the one below, so its first ascent is not given up early, nor an extension.
    const bool is_first = is_extended_ || ladders_[aim_].rungs[rung_].ascents == 1;
    goes_on = ascent_->improve(is_first ? infinity : std::max(record_, enough_), budget);
  } else if (parked_ && 2 * extension_work_ <= work_) {
    extend_ascent(budget);
  } else {
    begin_ascent(budget);
  }
  note_record();
  const double shortfall = ascent_->shortfall();
  // A relation such as a clock's limit may leave no room, so a run that only touches Unsafe is offered too.
  const bool touches = enough_ > -infinity && shortfall <= met && offer_below_ == enough_;
  std::optional<Candidate> offer;
  const bool is_due =
      shortfall <= offer_below_ || (!goes_on && (touches || beats(shortfall, record_, slightly)));
  if (is_due && shortfall != offered_) {
    offered_ = shortfall;
    offer = candidate(budget);
    offer_below_ = std::min(offer_below_, more_room * shortfall);
  }

  const std::int64_t spent = before - budget.left();
  work_ += spent;
  ladders_[aim_].work += spent;
  (is_extended_ ? extension_work_ : ladders_[aim_].rungs[rung_].work) += spent;
  if (!goes_on) end_ascent();
  return offer;
}

void AdjointSearch::extend_ascent(Budget& budget) {
  ascent_ = std::exchange(parked_, std::nullopt);
  std::tie(aim_, rung_) = parked_at_;
  ascent_->extend(budget);
  is_extended_ = true;
  offer_below_ = enough_;
}

void AdjointSearch::end_ascent() {
  const double shortfall = ascent_->shortfall();
  const bool is_progress = beats(shortfall, record_, clearly);
  if (is_progress) work_at_progress_ = work_;
  record_ = std::min(record_, shortfall);
  Rung& rung = ladders_[aim_].rungs[rung_];
  if (!is_extended_) rung.shortfall = std::min(rung.shortfall, shortfall);
  if (is_progress && layout_.controls > 0 && (is_extended_ || ascent_->moves() > few_moves)) {
    parked_ = std::move(ascent_);
    parked_at_ = {aim_, rung_};
  }
  ascent_.reset();
}

std::optional<Witness> prove(CompiledSystem& compiled, const AdjointSearch::Candidate& candidate,
                             std::int64_t work, Budget& budget) {
  // A run that was simulated whole seldom fails, and then mostly at once, so giving up early would be waste.
  constexpr std::int64_t trust = 64;
  return on_credit(budget, trust * proof_allowance(work), [&](Budget& credit) {
    return prove_plan(compiled, candidate.plan, candidate.ends, credit);
  });
}

}  // namespace quasar::adjoint
