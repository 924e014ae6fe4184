// Writes a circuit as an SMT-LIB script that ends in `check-sat`.
#pragma once

#include "quasar/logic/circuit.hpp"

namespace quasar::smt2 {

/// A question about real unknowns. Its leaves are atoms, integrals and invariants.
struct Query {
  Circuit circuit;
  std::vector<Circuit::Id> assertions;
  /// One for each unknown. None starts with `?`.
  std::vector<std::string> names;
  /// For the state variables of the flows. With none, the script is standard QF_NRA, and the terms may use
  /// only arithmetic, whole powers, `abs`, `min` and `max`. Otherwise it is dReal 3's QF_NRA_ODE.
  std::vector<std::string> state_names;
};

/// A literal of sort Real, such as `(- 0.5)` or `(/ 1.0 3.0)`.
[[nodiscard]] std::string write_number(const Rational& value);

/// A part that is long and is used more than once is written once, by `define-fun`.
[[nodiscard]] std::string write_script(const Query& query);

}  // namespace quasar::smt2
