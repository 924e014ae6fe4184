#include "quasar/decide/decider.hpp"

#include <tbb/parallel_for.h>

#include <cmath>

#include "falsifiers.hpp"
#include "quasar/numeric/rounding.hpp"
#include "safety_goal.hpp"

namespace quasar {
namespace {

constexpr std::int64_t first_grant = 250;
/// Grants stop doubling at about half a second, so that engines keep hearing from each other.
constexpr std::int64_t largest_grant = std::int64_t{1} << 19;

constexpr std::size_t max_goals = 8;

/// A cone that lies within another joins it, since that one's proof has to follow those variables anyway.
std::vector<Projection> goals_of(const System& system) {
  std::vector<Projection> cones = cones_of_influence(system);
  std::ranges::stable_sort(cones, std::greater(),
                           [](const Projection& cone) { return cone.variables.size(); });
  std::vector<Projection> goals;
  for (const Projection& cone : cones) {
    auto host = std::ranges::find_if(
        goals, [&](const Projection& goal) { return std::ranges::includes(goal.variables, cone.variables); });
    if (host == goals.end() && goals.size() < max_goals) {
      goals.push_back(cone);
      continue;
    }
    Projection& goal = host != goals.end() ? *host : goals.back();
    const auto merge = [](std::vector<std::size_t>& into, const std::vector<std::size_t>& more) {
      std::ranges::set_union(std::exchange(into, {}), more, std::back_inserter(into));
    };
    merge(goal.variables, cone.variables);
    merge(goal.hazards, cone.hazards);
  }
  return goals;
}

void describe_refinement(std::vector<RoundSummary> rounds, Findings& findings) {
  if (rounds.empty()) return;
  findings.level = std::max(findings.level, static_cast<int>(std::lround(-std::log2(rounds.back().grain))));
  findings.cells += rounds.back().safe + rounds.back().in_doubt;
  if (rounds.size() > findings.refinement.size()) findings.refinement = std::move(rounds);
}

}  // namespace

class Decider::Schedule {
 public:
  Schedule(const System& system, DecideOptions options, const StopFlag& stop)
      : options_(std::move(options)), decided_(&stop), falsifiers_(system, decided_) {
    const std::vector<Projection> cones = goals_of(system);
    open_goals_ = cones.size();
    if (cones.empty()) decided_.raise();
    for (const Projection& cone : cones) {
      const auto on_proof = [this] {
        if (--open_goals_ == 0) decided_.raise();
      };
      goals_.emplace_back(system, cone, options_, decided_, on_proof).add_lanes(1, lanes_);
    }
    falsifiers_.add_lanes(options_.engines, static_cast<double>(cones.size()), lanes_);
  }

  Decision run(std::int64_t work) {
    for (const std::int64_t end = work_ + work; work_ < end && !decided_.raised() && play_round();) {
      std::vector<AbstractPath> abstract_paths;
      for (SafetyGoal& goal : goals_) {
        goal.share_invariants(work_);
        std::ranges::move(goal.take_abstract_paths(), std::back_inserter(abstract_paths));
      }
      falsifiers_.follow_paths(std::move(abstract_paths));
      if (options_.on_round) options_.on_round(findings());
    }
    return decision();
  }

 private:
  /// Returns false if no lane has anything left to try.
  bool play_round() {
    const std::int64_t grant = std::min(work_ + first_grant, largest_grant);
    std::vector<Lane*> active;
    for (Lane& lane : lanes_) {
      if (!lane.alive || lane.budget.stop().raised()) continue;
      const double share = lane.favour ? lane.favour(work_) * lane.share : lane.share;
      lane.budget.grant(static_cast<std::int64_t>(share * static_cast<double>(grant)));
      active.push_back(&lane);
    }
    // The longest go first, so that no thread waits long at the end of the round.
    std::ranges::stable_sort(active, std::greater(), [](const Lane* lane) { return lane->budget.left(); });
    std::atomic<std::size_t> next = 0;
    tbb::parallel_for(std::size_t{0}, active.size(), [&](std::size_t /*turn*/) {
      const UpwardRounding rounding;
      Lane& lane = *active[next++];
      if (!lane.budget.exhausted()) lane.alive = lane.advance(lane.budget);
    });
    work_ += grant;
    ++round_;
    return !active.empty();
  }

  Findings findings() {
    Findings known;
    known.round = round_;
    for (SafetyGoal& goal : goals_) {
      const std::optional<SafetyGoal::Outcome>& outcome = goal.outcome();
      describe_refinement(outcome ? outcome->rounds : goal.rounds(), known);
      if (!outcome) known.unproved_hints = goal.unproved_hints();
    }
    falsifiers_.report(known);
    return known;
  }

  Decision decision() {
    Decision result;
    result.findings = findings();
    if (std::optional<Falsifiers::Outcome>& outcome = falsifiers_.outcome()) {
      if (open_goals_ == 0) throw std::logic_error("the system was proved both safe and unsafe");
      result.verdict = Verdict::unsafe;
      result.engines = {outcome->engine};
      result.proof = std::move(outcome->witness.run);
      result.trace = std::move(outcome->witness.trace);
    } else if (open_goals_ == 0) {
      SafetyProof parts;
      for (SafetyGoal& goal : goals_) {
        SafetyGoal::Outcome& proved = goal.outcome().value();
        result.engines.merge(proved.engines);
        parts.push_back(std::move(proved.part));
      }
      result.verdict = Verdict::safe;
      result.proof = std::move(parts);
    }
    return result;
  }

  DecideOptions options_;
  StopFlag decided_;
  std::deque<SafetyGoal> goals_;
  std::atomic<std::size_t> open_goals_;
  Falsifiers falsifiers_;
  std::vector<Lane> lanes_;
  std::int64_t work_ = 0;
  int round_ = 0;
};

Decider::Decider(const System& system, DecideOptions options, const StopFlag& stop) {
  require_working_rounding();
  const UpwardRounding rounding;
  schedule_ = std::make_unique<Schedule>(system, std::move(options), stop);
}

Decider::~Decider() = default;

Decision Decider::run(std::int64_t work) {
  const UpwardRounding rounding;
  return schedule_->run(work);
}

}  // namespace quasar
