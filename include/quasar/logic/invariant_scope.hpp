// Which integrals an invariant speaks of. A script names only the flow, and an unrolling has many integrals
// of each.
#pragma once

#include "quasar/logic/circuit.hpp"

namespace quasar {

struct InvariantScope {
  /// Ascending.
  std::vector<Circuit::Id> integrals;
  /// Whether the formula ties an end of one of those to the end of another integral that may run beside it.
  bool is_ambiguous = false;
  /// Whether the formula mentions an end of one of those.
  bool sees_motion = false;
};

/// The scope of each invariant among the nodes. Of the integrals of its flow, it is the first of these sets
/// that is not empty:
/// 1. those whose end holds all its variables, or holds some and whose duration is the invariant's;
/// 2. those whose end holds some of its variables;
/// 3. those whose duration is the invariant's, unless it mentions an end of an integral beside them;
/// 4. all, if it mentions no integral's end.
[[nodiscard]] std::map<Circuit::Id, InvariantScope> invariant_scopes(const Circuit& circuit,
                                                                     std::span<const Circuit::Id> nodes);

}  // namespace quasar
