// The sets in which flowpipes end, so that finitely many steps cover all time.
//
// A stable system forgets its start, so a long enough flow takes even a crude set into itself. The first part
// of that flow may look unsafe. It is a *warm-up*, for which whoever lands in the set has to answer.
#pragma once

#include <optional>

#include "quasar/flow/flowpipe/frame.hpp"

namespace quasar {

/// How far a run has come: its jumps, and the time since the last. Compared in that order.
struct Position {
  std::size_t jumps = 0;
  double time = 0;

  friend auto operator<=>(const Position&, const Position&) = default;
};

/// The states in `bounds` whose coordinates lie in `sides`. Both boxes are bounded. It claims that a run from
/// there which is safe up to and at the end of the warm-up is safe for ever.
struct Anchor {
  [[nodiscard]] bool contains(const ReachSet& set) const;
  /// A set around the anchor.
  [[nodiscard]] ReachSet enclosure() const;

  std::size_t mode = 0;
  /// If given, it holds only states right after this jump.
  std::optional<std::size_t> arrival;
  Frame frame;
  Box sides;
  Box bounds;
  Position warm_up;
};

}  // namespace quasar
