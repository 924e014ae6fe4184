// One call of a command: the limits that it runs under, and who hears of its progress.
#pragma once

#include "quasar/decide/watchdog.hpp"
#include "quasar/report/answer.hpp"

namespace quasar::commands {

struct Status {
  /// Such as "round 7, 512 cells of size 2^-4".
  std::string text;
  /// What to answer if the command does not get to do so itself, but for the verdict and its reason.
  Answer so_far{};
};

struct JobLimits {
  ResourceLimits resources;
  /// By default, all cores.
  std::optional<std::size_t> threads;
};

class Job {
 public:
  /// Starts the clock. `cancelled` and `on_overrun` are as for a `Watchdog`.
  explicit Job(const JobLimits& limits, const StopFlag* cancelled = nullptr,
               std::function<void()> on_overrun = {});

  /// Calls `work` on the job's threads, once it has seen that the rounding works. Commands are called in it.
  void perform(const std::function<void()>& work) const;

  [[nodiscard]] const StopFlag& stop() const { return watchdog_.flag(); }
  /// Why there is no verdict: the limit that ran out, or else the given reason.
  [[nodiscard]] std::string reason_or(const std::string& otherwise) const {
    return watchdog_.reason().value_or(otherwise);
  }
  [[nodiscard]] double seconds() const { return watchdog_.seconds(); }

  /// The listener is called between rounds, on the thread that called the command.
  void listen(std::function<void(const Status&)> listener) { listener_ = std::move(listener); }
  void report(const Status& status) const {
    if (listener_) listener_(status);
  }

 private:
  std::optional<std::size_t> threads_;
  std::function<void(const Status&)> listener_;
  Watchdog watchdog_;
};

}  // namespace quasar::commands
