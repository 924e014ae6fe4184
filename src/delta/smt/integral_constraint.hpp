// An integral as a constraint. Within δ means: a solution from the start exists for the whole time, keeps
// the δ-weakened invariant all along, and arrives within δ of the end in every variable.
#pragma once

#include "flow_encloser.hpp"
#include "quasar/delta/constraint.hpp"
#include "quasar/logic/circuit.hpp"

namespace quasar::delta {

/// The invariant is over the flow's state variables. Variables flagged in `derived` are split last.
[[nodiscard]] std::shared_ptr<Constraint> integral_constraint(std::shared_ptr<FlowEncloser> flow,
                                                              const Circuit::Integral& integral,
                                                              const Formula& invariant,
                                                              const std::vector<bool>& derived);

}  // namespace quasar::delta
