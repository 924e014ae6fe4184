// Encloses one step of z' = A z + d + V w + r, where z is the distance from the start's centre, and w(t) and
// r(t) change at will within bounds. Needs upward rounding.
#pragma once

#include "quasar/flow/flowpipe/reach_set.hpp"

namespace quasar {

struct Drive {
  /// d
  std::vector<double> drift;
  /// At least |w| and |r|.
  std::vector<double> radii;
  std::vector<double> boxed;
};

class LinearFlow {
 public:
  /// The members must outlive the step.
  struct Step {
    const Matrix* slopes = nullptr;
    const Matrix* directions = nullptr;
    const ReachSet* start = nullptr;
    /// Those of the start.
    std::span<const double> radii;
    double length = 0;
  };

  LinearFlow() = default;
  LinearFlow(const LinearFlow&) = delete;
  LinearFlow& operator=(const LinearFlow&) = delete;
  virtual ~LinearFlow() = default;

  /// Sets `generators` to the images of the start's. Failure says nothing, here and below.
  [[nodiscard]] virtual bool prepare(const Step& step, Matrix& generators) = 0;
  /// Given those generators in `end`, adds the drive's and sets the centre and the slack. With `sweep_slack`,
  /// the sweep from the start to that end holds every state of the step.
  [[nodiscard]] virtual bool enclose(const Drive& drive, ReachSet& end, std::vector<double>& sweep_slack) = 0;
};

}  // namespace quasar
