#include "quasar/decide/watchdog.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <fstream>
#include <limits>

namespace quasar {
namespace {

using namespace std::chrono_literals;

std::size_t mebibytes_in(long pages) {
  return static_cast<std::size_t>(pages * sysconf(_SC_PAGESIZE)) >> 20U;
}

/// Half of the machine's memory, or no limit if the system does not tell.
std::size_t default_mebibytes() {
#if defined(_SC_PHYS_PAGES)
  if (const long pages = sysconf(_SC_PHYS_PAGES); pages > 0) return mebibytes_in(pages) / 2;
#endif
  return std::numeric_limits<std::size_t>::max();
}

std::size_t peak_mebibytes() {
#if defined(__APPLE__)
  constexpr std::size_t units_per_mebibyte = std::size_t{1} << 20U;
#else
  constexpr std::size_t units_per_mebibyte = std::size_t{1} << 10U;
#endif
  rusage usage{};
  return getrusage(RUSAGE_SELF, &usage) == 0 ? static_cast<std::size_t>(usage.ru_maxrss) / units_per_mebibyte
                                             : 0;
}

}  // namespace

// Without /proc, as on other systems and in some sandboxes, the peak stands in for the present size.
std::size_t resident_mebibytes() {
#if defined(__linux__)
  long total = 0;
  long resident = 0;
  if (std::ifstream("/proc/self/statm") >> total >> resident) return mebibytes_in(resident);
#endif
  return peak_mebibytes();
}

Watchdog::Watchdog(const ResourceLimits& limits, const StopFlag* cancelled, std::function<void()> on_overrun)
    : limits_(limits),
      mebibytes_(limits.mebibytes.value_or(default_mebibytes())),
      flag_(cancelled),
      thread_([this, overrun = std::move(on_overrun)] { watch(overrun); }) {}

Watchdog::~Watchdog() {
  {
    const std::lock_guard lock(mutex_);
    dismissed_ = true;
  }
  wake_.notify_one();
  thread_.join();
}

void Watchdog::watch(const std::function<void()>& on_overrun) {
  std::unique_lock lock(mutex_);
  const auto is_dismissed_within = [&](auto wait) {
    return wake_.wait_for(lock, wait, [this] { return dismissed_; });
  };
  while (!flag_.raised()) {
    if (is_dismissed_within(10ms)) return;
    if (limits_.seconds && seconds() >= *limits_.seconds) cause_ = Cause::time;
    if (resident_mebibytes() >= mebibytes_) cause_ = Cause::memory;
    if (cause_ != Cause::none) flag_.raise();
  }
  if (on_overrun && !is_dismissed_within(250ms)) on_overrun();
}

double Watchdog::seconds() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - started_).count();
}

std::optional<std::string> Watchdog::reason() const {
  if (!flag_.raised()) return {};
  if (cause_ == Cause::none) return "the run was interrupted";
  return cause_ == Cause::time ? "the time limit ran out"
                               : "the memory limit of " + std::to_string(mebibytes_) + " MiB ran out";
}

}  // namespace quasar
