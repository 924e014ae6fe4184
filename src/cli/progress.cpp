#include "progress.hpp"

#include <fmt/core.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <cstdio>

#include "quasar/decide/watchdog.hpp"

namespace quasar::cli {
namespace {

/// Well within the time that a stopped run has to print its answer.
constexpr std::chrono::milliseconds period(100);

bool has_terminal() {
  const char* const kind = std::getenv("TERM");
  return isatty(STDERR_FILENO) != 0 && (kind == nullptr || std::string_view(kind) != "dumb");
}

/// A line that wrapped could not be wiped.
void overwrite_line(const std::string& text) {
  winsize size{};
  const int columns = ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
  std::fprintf(stderr, "\r%.*s\033[K", columns - 1, text.c_str());
}

}  // namespace

ProgressLine::ProgressLine(const StopFlag& stop, bool is_wanted) {
  if (is_wanted && has_terminal()) thread_ = std::thread([this, &stop] { redraw(stop); });
}

void ProgressLine::redraw(const StopFlag& stop) {
  const auto started = std::chrono::steady_clock::now();
  std::unique_lock lock(mutex_);
  bool drawn = false;
  while (!wake_.wait_for(lock, period, [this] { return ended_; }) && !stop.raised()) {
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - started;
    overwrite_line(fmt::format("{:.1f} s, {} MiB: {}", elapsed.count(), resident_mebibytes(), status_));
    drawn = true;
  }
  if (drawn) overwrite_line("");
}

void ProgressLine::show(std::string status) {
  const std::lock_guard lock(mutex_);
  status_ = std::move(status);
}

void ProgressLine::end() {
  if (!thread_.joinable()) return;
  {
    const std::lock_guard lock(mutex_);
    ended_ = true;
  }
  wake_.notify_one();
  thread_.join();
}

}  // namespace quasar::cli
