#include "piece_attempt.hpp"

#include "quasar/model/state_space.hpp"

namespace quasar {
namespace {

/// A flowpipe that neither ends nor settles in this many moves is on a system that does not forget.
constexpr std::size_t most_moves = 400'000;
/// Of trials from a set that had all but stopped changing. A set on a cycle may still be on its way there.
constexpr int most_failed_trials = 2;
constexpr int most_failed_paced_trials = 5;
constexpr int most_anchors = 6;

LostEnclosure loss_of(const System& system, const Flowpipe& pipe, double start_time) {
  const FlowpipeLeg& leg = pipe.leg();
  const bool meets_unsafe = pipe.touches_unsafe() && !pipe.is_warming_up();
  const std::vector<std::size_t> watched = system.modes[leg.mode].unsafe.variables();
  const std::vector<double> ranges = range_scales(system.variables);
  LostEnclosure loss{start_time + leg.time.midpoint(), leg.mode, 0, {}, meets_unsafe};
  double widest = -1;
  for (std::size_t i = 0; i < system.dimension(); ++i) {
    const bool counts =
        meets_unsafe ? std::ranges::binary_search(watched, i) : !system.variables[i].is_parameter;
    if (!counts || leg.set.radius(i) / ranges[i] <= widest) continue;
    widest = leg.set.radius(i) / ranges[i];
    loss.variable = i;
  }
  loss.values = leg.set.side(loss.variable);
  return loss;
}

}  // namespace

PieceAttempt::PieceAttempt(CompiledModes& modes, InitialPart part, FlowpipeSettings settings,
                           FlowpipeProof& proof)
    : modes_(&modes),
      duty_{std::move(part), nullptr, &recipe_},
      proof_(&proof),
      recipe_{std::move(settings)},
      watch_(modes.system(), !recipe_.settings.pace.empty()),
      travel_(modes.system().dimension(), Interval::empty()) {
  start();
}

/// With each new anchor the piece starts again, so that the checker takes the same steps.
void PieceAttempt::start() {
  recipe_.anchors = proof_->anchors.size();
  recipe_.moves = 0;
  pipe_ = flowpipe_for(duty_, *proof_, *modes_);
  watch_ = SettlingWatch(modes_->system(), !recipe_.settings.pace.empty());
}

auto PieceAttempt::advance(Budget& budget) -> std::optional<Result> {
  if (!pipe_) return recipe_;
  std::optional<Result> result;
  while (!result && !budget.exhausted()) {
    std::int64_t work = 0;
    result = trial_ ? advance_trial(work) : advance_piece(work);
    budget.spend(work);
  }
  return result;
}

auto PieceAttempt::advance_piece(std::int64_t& work) -> std::optional<Result> {
  const Flowpipe::Status status = pipe_->advance(work);
  ++recipe_.moves;
  if (status == Flowpipe::Status::safe) return recipe_;
  if (status != Flowpipe::Status::following || recipe_.moves > most_moves) return failure_of(*pipe_, 0);
  const FlowpipeLeg& leg = pipe_->leg();
  for (std::size_t i = 0; i < travel_.size(); ++i) travel_[i] = hull(travel_[i], Interval(leg.set.centre[i]));
  const std::optional<SettlingWatch::Sign> sign = leg.owed ? std::nullopt : watch_.look_at(leg);
  // The runs get as long again to reach an anchor that was made for them.
  if (!sign || recipe_.moves <= 3 * moves_at_anchor_) return {};
  is_firm_ = sign->is_firm;
  trial_.emplace(*modes_, leg, sign->drift, recipe_.settings, proof_->anchors, is_firm_);
  return {};
}

auto PieceAttempt::advance_trial(std::int64_t& work) -> std::optional<Result> {
  const AnchorTrial::Status status = trial_->advance(work);
  if (status == AnchorTrial::Status::following) return {};
  if (status == AnchorTrial::Status::proved && ++anchors_found_ <= most_anchors) {
    proof_->anchors.push_back(trial_->anchor());
    proof_->recipes.push_back(trial_->recipe());
    moves_at_anchor_ = recipe_.moves;
    trial_.reset();
    start();
    return {};
  }
  // A set that has stopped changing gives the same trial again, unless all that it lacked was time.
  if (is_firm_)
    failed_trials_ +=
        status == AnchorTrial::Status::failed && recipe_.settings.pace.empty() ? most_failed_trials : 1;
  if (failed_trials_ < (recipe_.settings.pace.empty() ? most_failed_trials : most_failed_paced_trials)) {
    trial_.reset();
    return {};
  }
  // A settled set has forgotten its start, but for the variables that never change.
  Failure failure = failure_of(trial_->flowpipe(), pipe_->leg().time.midpoint());
  for (std::size_t i = 0; i < failure.blame.size(); ++i) {
    if (!std::ranges::binary_search(trial_->constants(), i) || failure.blame[i] == 0) failure.blame[i] = -1;
  }
  failure.has_settled = true;
  return failure;
}

auto PieceAttempt::failure_of(const Flowpipe& pipe, double start_time) const -> Failure {
  return {loss_of(modes_->system(), pipe, start_time), pipe.blame(), travel_};
}

}  // namespace quasar
