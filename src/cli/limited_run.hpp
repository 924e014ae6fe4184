// One command's run under its limits. Whatever happens, it prints one answer and ends the process in time.
#pragma once

#include <mutex>

#include "common_options.hpp"
#include "quasar/report/answer.hpp"

namespace quasar::cli {

class LimitedRun {
 public:
  /// Starts the clock, and makes Ctrl-C raise the stop flag.
  explicit LimitedRun(const RunSettings& settings);
  LimitedRun(const LimitedRun&) = delete;
  LimitedRun& operator=(const LimitedRun&) = delete;
  ~LimitedRun();

  [[nodiscard]] const StopFlag& stop() const { return watchdog_.flag(); }
  /// Why there is no verdict: the limit that ran out, or else the given reason.
  [[nodiscard]] std::string reason_or(const std::string& otherwise) const {
    return watchdog_.reason().value_or(otherwise);
  }

  /// Adds the reader's warnings to whatever answer is printed.
  [[nodiscard]] LoadedModel with_warnings(LoadedModel model);

  /// The `unknown` that is printed if the work does not notice a stop in time. Its reason is filled in then.
  void set_fallback(Answer answer);
  /// The work is over, so the limits no longer apply: files may now be written.
  void end_work();
  /// Prints the answer and exits with its code, without waiting for memory to be freed.
  [[noreturn]] void finish(const Answer& answer);

  /// Calls `work`, which finishes the run. Running out of memory in it is an `unknown` too.
  [[noreturn]] void perform(const std::function<void()>& work);

 private:
  struct ThreadLimit;

  [[noreturn]] void print_and_exit(Answer answer) const;

  bool json_;
  std::unique_ptr<ThreadLimit> threads_;
  std::mutex mutex_;
  Answer fallback_;
  std::vector<ModelWarning> warnings_;
  bool work_ended_ = false;
  Watchdog watchdog_;
};

/// A `Command::run` that does `work` under the limits, which are read only then and must outlive it.
[[nodiscard]] std::function<int()> under_limits(const RunSettings* limits,
                                                std::function<void(LimitedRun&)> work);

/// The same for the limits in `settings->run`.
template <class Settings>
[[nodiscard]] std::function<int()> under_limits(const std::shared_ptr<Settings>& settings,
                                                void (*work)(const Settings&, LimitedRun&)) {
  return under_limits(&settings->run, [settings, work](LimitedRun& run) { work(*settings, run); });
}

}  // namespace quasar::cli
