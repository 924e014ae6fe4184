// The values that a proof leaves a term, over time. Like a scene, it illustrates and proves nothing.
#pragma once

#include "quasar/decide/bound.hpp"

namespace quasar {

struct Band {
  /// Follows the proof of the far end again, with a bounded amount of work. Where that is not one by
  /// flowpipes or supports, or takes too long, the band is flat. `asked` is the system of the search, and
  /// `model` gives the names.
  [[nodiscard]] static Band of(const Bound& bound, const Extreme& extreme, const System& asked,
                               const System& model);

  std::string term;
  /// The term's values during equal parts of the time from 0 to `horizon`, and at all later times. An empty
  /// interval says that no run lasts so long.
  double horizon = 1;
  std::vector<Interval> columns{};
  Interval later{};
  /// The far end, if there is one.
  std::optional<double> limit{};
  /// Times and values along the worst run.
  std::vector<std::array<double, 2>> run{};
};

}  // namespace quasar
