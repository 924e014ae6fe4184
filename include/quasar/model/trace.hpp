// A run in approximate numbers, for people to look at. It proves nothing.
#pragma once

#include <vector>

namespace quasar {

struct TracePoint {
  /// Counted from the start of the run.
  double time = 0;
  std::vector<double> state;
  /// The inputs' values from this point to the next. The last point of a flow keeps those that it ends with.
  std::vector<double> inputs{};
};

struct TraceFlow {
  std::size_t mode = 0;
  std::vector<TracePoint> points;
};

using Trace = std::vector<TraceFlow>;

}  // namespace quasar
