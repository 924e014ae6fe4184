// A mode as one differential equation with an invariant.
#pragma once

#include "quasar/model/system.hpp"
#include "solved_flow.hpp"

namespace quasar::delta {

struct ModeEquation {
  /// The mode has at least one branch. Throws an `ExportError` if its flow leaves any choice.
  ModeEquation(const System& system, std::size_t mode);

  [[nodiscard]] SolvedFlow solve() const { return {rates, names}; }

  std::vector<std::string> names;
  std::vector<Term> rates;
  /// The ranges, the mode's invariant and the flow's conditions on the state.
  Formula invariant;
};

}  // namespace quasar::delta
