// Solves a constraint that is implicit in one derivative, such as x = (1 - d)^2 and d < 0.
#pragma once

#include "quasar/logic/formula.hpp"
#include "quasar/numeric/box.hpp"

namespace quasar::syntax {

/// A formula that has the same solutions for all states in `box`, and in which `derivative` stands alone
/// on one side of each atom that has it. The constraint's terms must be total. It handles equations made of
/// nested quadratics, and inequalities that are linear or stand beside an equation; otherwise it gives
/// nothing.
[[nodiscard]] std::optional<Formula> solve_for(const Term& derivative, const Formula& constraint,
                                               const Box& box);

}  // namespace quasar::syntax
