// Finds runs that solve the flows' equations. Every plan of a dense sequence that nearly is an unsafe run is
// corrected by shooting and handed to the checker's replay, so none that is transversal is passed over for
// ever.
#pragma once

#include "plan_sequence.hpp"
#include "quasar/falsify/witness.hpp"

namespace quasar {

class CurveSearch {
 public:
  /// The system and the advice must outlive the search.
  CurveSearch(const System& system, Advice& advice, double blind_share);
  CurveSearch(const CurveSearch&) = delete;
  CurveSearch& operator=(const CurveSearch&) = delete;

  [[nodiscard]] std::optional<Witness> advance(Budget& budget);

 private:
  struct Candidate {
    Plan plan;
    /// What its play cost.
    std::int64_t cost = 0;
  };

  void play(Budget& budget);
  [[nodiscard]] std::optional<Witness> correct_and_prove(Plan plan, Budget& budget);

  CompiledSystem compiled_;
  PlanSequence plans_;
  /// The best of the plans that were not near enough to be taken at once.
  Candidate best_;
  std::optional<Plan> next_to_correct_;
  /// Work that was set aside for the next task, which cannot pause.
  std::int64_t savings_;
  bool has_saved_ = false;
  std::int64_t played_ = 0;
  std::int64_t corrected_ = 0;
};

}  // namespace quasar
