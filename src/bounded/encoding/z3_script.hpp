// Hands a query to Z3 as the very script that would be exported.
#pragma once

#include <chrono>

#include "quasar/formats/smt2/writer.hpp"
#include "quasar/logic/exact_query.hpp"

namespace quasar::delta {

struct ScriptAnswer {
  Satisfiability verdict = Satisfiability::unknown;
  /// For `sat`: a double near the value of each unknown.
  std::vector<double> values = {};
  /// With `unknown`: more time would not help.
  bool gave_up = false;
};

/// Gives `unknown` once the time is up or the flag is raised.
[[nodiscard]] ScriptAnswer check_script(const smt2::Query& query, std::chrono::milliseconds time,
                                        const StopFlag& stop);

}  // namespace quasar::delta
