// Proves that a formula has no solution: by algebra, then by intervals where there is room, and exactly
// where there is none. The steps do not depend on the budget, which only says when to give up, so a proof
// found once is found again with no more work.
#pragma once

#include "quasar/logic/interval_refuter.hpp"

namespace quasar {

struct ProofAttempt {
  Refutation outcome = Refutation::unfinished;
  /// If not empty, a guess at a solution, with a value for each variable up to the last one mentioned.
  std::vector<double> point;

  [[nodiscard]] bool succeeded() const { return outcome == Refutation::refuted; }
};

/// Tries to refute `goal and context`. Conjuncts of the context that share no variable with the goal, not
/// even through others, may be ignored. Ends even with an unlimited budget. Needs `UpwardRounding`.
[[nodiscard]] ProofAttempt refute(const Formula& goal, const Formula& context, Budget& budget);

}  // namespace quasar
