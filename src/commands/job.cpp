#include "quasar/commands/job.hpp"

#include <tbb/task_arena.h>

#include "quasar/numeric/rounding.hpp"

namespace quasar::commands {

Job::Job(const JobLimits& limits, const StopFlag* cancelled, std::function<void()> on_overrun)
    : threads_(limits.threads), watchdog_(limits.resources, cancelled, std::move(on_overrun)) {}

void Job::perform(const std::function<void()>& work) const {
  require_working_rounding();
  // TBB prints a warning if it is asked for more threads than there are cores.
  const auto cores = static_cast<std::size_t>(tbb::this_task_arena::max_concurrency());
  tbb::task_arena(static_cast<int>(std::min(threads_.value_or(cores), cores))).execute(work);
}

}  // namespace quasar::commands
