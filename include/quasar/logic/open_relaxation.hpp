// Makes Z3's refutations of polynomial formulas safe from a known fault.
//
// When a projected polynomial f vanishes at its sample, Z3 4.8.12 learns a lemma for all of f = 0, though it
// holds only on the connected part around the sample (its issue 2650). So it refutes some formulas that have
// solutions. Such a lemma is still true wherever f is not zero, and finitely many surfaces have no interior.
// Hence a refutation does prove that the solutions have no interior, and an open set without one is empty.
#pragma once

#include "quasar/logic/z3_context.hpp"

namespace quasar {

/// Whether the solver's assertions are linear and refuted by the simplex method, or imply a formula with only
/// strict inequalities that is refuted. Each attempt may use `resources`, where 0 means any amount.
/// Throws `Z3Error`.
[[nodiscard]] bool refutes_open_relaxation(const Z3Context& z3, Z3_solver solver, unsigned resources);

}  // namespace quasar
