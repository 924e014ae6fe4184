#pragma once

#include "quasar/logic/formula.hpp"

namespace quasar::adjoint {

/// The first disjuncts of the formula's disjunctive normal form. Each implies the formula.
[[nodiscard]] std::vector<std::vector<Atom>> first_cases(const Formula& formula, std::size_t most);

}  // namespace quasar::adjoint
