#pragma once

#include "quasar/certificate/run/run_replay.hpp"

namespace quasar {

/// Gives the run's final leg an adjustment that makes this atom's term zero, trying each free number from the
/// latest back. Returns the replay after that leg's flow, or nothing and leaves the run as it was.
[[nodiscard]] std::optional<RunReplay> find_adjustment(const System& system, Run& run, std::size_t atom,
                                                       bool is_whole, Budget& budget);

}  // namespace quasar
