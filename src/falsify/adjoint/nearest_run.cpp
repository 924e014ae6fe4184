#include "quasar/falsify/nearest_run.hpp"

#include "adjoint_search.hpp"

namespace quasar {

std::optional<NearestRun> nearest_run(const System& system, Budget& budget) {
  // The search has stalled once it has done this many times the work of its last gain, and a part of the
  // budget.
  constexpr std::int64_t patience = 3;
  const std::int64_t least_work = budget.left() / 4;
  CompiledSystem compiled(system);
  adjoint::AdjointSearch search(compiled, {}, -infinity);
  while (search.has_starts() && !budget.exhausted() &&
         search.work() < (patience * search.work_at_progress()) + least_work)
    static_cast<void>(search.step(budget));
  return search.nearest();
}

}  // namespace quasar
