// Applies a jump's reset to a zonotope, and keeps its shape. Needs upward rounding.
#pragma once

#include "../linearisation/linearisation.hpp"
#include "quasar/model/system.hpp"

namespace quasar {

class ResetMap {
 public:
  ResetMap(const System& system, std::size_t jump);

  /// A set around the successors of the states in `set`. Failure says nothing.
  [[nodiscard]] std::optional<ReachSet> apply(const ReachSet& set);

 private:
  /// The new values, with a control for each one that is only bounded.
  std::optional<Linearisation> values_;
};

}  // namespace quasar
