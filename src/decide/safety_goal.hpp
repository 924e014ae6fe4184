// The verifiers that work on one group of hazards. A proof by any of them settles the group.
#pragma once

#include <deque>
#include <mutex>

#include "lane.hpp"
#include "quasar/decide/decider.hpp"
#include "quasar/verify/invariant/invariant_search.hpp"

namespace quasar {

class SafetyGoal {
 public:
  struct Outcome {
    SafetyPart part;
    std::set<Engine> engines;
    std::vector<RoundSummary> rounds;
  };

  /// Works on the cone, and also on all variables, since a run may end by leaving another variable's range.
  SafetyGoal(const System& system, const Projection& cone, const DecideOptions& options, const StopFlag& stop,
             std::function<void()> on_proof);

  /// The lanes refer to this goal.
  void add_lanes(double share, std::vector<Lane>& lanes);
  /// Between rounds: lets a graph start afresh within the invariants that were proved meanwhile.
  void share_invariants(std::int64_t work_so_far);

  [[nodiscard]] std::optional<Outcome>& outcome() { return outcome_; }
  /// Of the first graph on all variables.
  [[nodiscard]] std::vector<RoundSummary> rounds() const;
  [[nodiscard]] std::vector<std::size_t> unproved_hints() const;
  [[nodiscard]] std::vector<AbstractPath> take_abstract_paths();

 private:
  /// A cell graph that moves on to more bits when its cells need them.
  struct Graph {
    Engine engine;
    GraphOptions options;
    /// The projection, narrowed by `invariants`.
    System system;
    std::vector<Invariant> invariants{};
    int precision = 0;
    std::unique_ptr<CellGraph> search{};
  };

  struct View {
    Projection projection;
    System system;
    std::optional<InvariantSearch> invariants{};
    std::deque<Graph> graphs{};
    /// The graph within the invariants, and the work after which it may start again.
    std::optional<Graph> narrowed{};
    std::int64_t next_restart = 0;
  };

  void add_view_lanes(View& view, double share, std::vector<Lane>& lanes);
  [[nodiscard]] bool advance(const View& view, Graph& graph, Budget& budget);
  [[nodiscard]] bool advance_invariants(View& view, Budget& budget);
  void settle(Outcome outcome);

  const DecideOptions* options_;
  StopFlag settled_;
  std::function<void()> on_proof_;
  /// The last has all variables.
  std::deque<View> views_;
  std::mutex mutex_;
  std::optional<Outcome> outcome_;
};

}  // namespace quasar
