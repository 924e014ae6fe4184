// One line on standard error that says how a run is going, if that is a terminal.
#pragma once

#include <condition_variable>
#include <mutex>
#include <string>
#include <thread>

#include "quasar/numeric/budget.hpp"

namespace quasar::cli {

class ProgressLine {
 public:
  /// The line is redrawn with the time and the memory, and wiped as soon as the flag is raised.
  ProgressLine(const StopFlag& stop, bool is_wanted);
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine() { end(); }

  void show(std::string status);
  /// Wipes the line, which must be done before any other output.
  void end();

 private:
  void redraw(const StopFlag& stop);

  std::mutex mutex_;
  std::condition_variable wake_;
  std::string status_ = "starting";
  bool ended_ = false;
  std::thread thread_;
};

}  // namespace quasar::cli
