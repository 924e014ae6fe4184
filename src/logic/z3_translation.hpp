// Formulas as Z3's polynomial constraints.
#pragma once

#include "quasar/logic/formula.hpp"
#include "quasar/logic/z3_context.hpp"

namespace quasar {

/// Asserts constraints that have a solution wherever the formula has one. Returns whether the converse holds
/// too. `ordered_subterms` are the formula's, each after its operands. Throws `Z3Error`.
bool assert_in_z3(const Z3Context& z3, Z3_solver solver, const Formula& formula,
                  std::span<const Term> ordered_subterms);

}  // namespace quasar
