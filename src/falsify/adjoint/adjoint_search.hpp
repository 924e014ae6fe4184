// Looks for the run that falls least short of Unsafe, or gets deepest into it, by one ascent after another.
//
// Each aim has a ladder of horizons, each rung with twice the steps of the one below. The search climbs while
// that helps. Otherwise the rungs share the work, so that every horizon gets ever more starts. A run that
// was hard to find is also extended bit by bit, with at most half of the work, since it may be a local
// optimum.
#pragma once

#include <deque>

#include "../search/plan.hpp"
#include "ascent.hpp"
#include "quasar/falsify/worst_run.hpp"

namespace quasar::adjoint {

class AdjointSearch {
 public:
  /// A run that was simulated accurately, as `prove_plan` takes it.
  struct Candidate {
    Plan plan;
    std::vector<std::vector<double>> ends;
    double shortfall;
  };

  /// Shortfalls at or below `enough` are all as good. The compiled system must outlive the search.
  AdjointSearch(CompiledSystem& compiled, const JumpBounds& bounds, double enough);

  /// False if no initial state has a path of modes to Unsafe.
  [[nodiscard]] bool has_starts() const { return !starts_.empty(); }

  /// Simulates about one run. Returns it if it is good enough, or ends an ascent that has set a record.
  [[nodiscard]] std::optional<Candidate> step(Budget& budget);

  [[nodiscard]] std::int64_t work() const { return work_; }
  /// The work that had been done when a run was last clearly better than all before it.
  [[nodiscard]] std::int64_t work_at_progress() const { return work_at_progress_; }
  [[nodiscard]] const std::optional<NearestRun>& nearest() const { return nearest_; }

 private:
  struct Rung {
    std::int64_t work = 0;
    std::int64_t ascents = 0;
    double shortfall = infinity;
    double horizon = 0;
    bool was_cut_short = false;
  };
  struct Ladder {
    std::vector<Rung> rungs;
    std::int64_t work = 0;
  };

  [[nodiscard]] std::size_t choose_rung(const Ladder& ladder) const;
  [[nodiscard]] Choices random_choices(StartSet& starts, Budget& budget);
  void begin_ascent(Budget& budget);
  void extend_ascent(Budget& budget);
  void end_ascent();
  void note_record();
  [[nodiscard]] std::optional<Candidate> candidate(Budget& budget);

  double enough_;
  AscentTools tools_;
  std::deque<StartSet> starts_;
  /// Choices with no levels yet.
  Choices layout_;
  std::vector<Ladder> ladders_;
  Random random_{1};

  std::optional<Ascent> ascent_;
  std::size_t aim_ = 0;
  std::size_t rung_ = 0;
  bool is_extended_ = false;
  /// The shortfall below which the ascent's run is offered before it ends.
  double offer_below_ = 0;
  /// The shortfall of the last offer, which is not repeated.
  double offered_ = infinity;

  /// An ascent that waits to be extended, its aim and rung, and the work of all extensions.
  std::optional<Ascent> parked_;
  std::pair<std::size_t, std::size_t> parked_at_;
  std::int64_t extension_work_ = 0;

  /// The least shortfall of the ascents that have ended, and of all runs.
  double record_ = infinity;
  double least_ = infinity;
  std::optional<NearestRun> nearest_;
  std::int64_t work_ = 0;
  std::int64_t work_at_progress_ = 0;
};

/// A witness for the compiled system along the candidate, after a search that has done this much work.
[[nodiscard]] std::optional<Witness> prove(CompiledSystem& compiled,
                                           const AdjointSearch::Candidate& candidate, std::int64_t work,
                                           Budget& budget);

}  // namespace quasar::adjoint
