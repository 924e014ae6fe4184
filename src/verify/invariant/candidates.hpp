// Atoms that the text of a model suggests as invariants.
#pragma once

#include "quasar/model/system.hpp"

namespace quasar::invariant {

/// What Init says of the variables that no flow or jump changes.
[[nodiscard]] std::vector<Atom> atoms_on_constants(const System& system);
/// Each of these would exclude a part of the unsafe set.
[[nodiscard]] std::vector<Atom> atoms_against_unsafe(const System& system);
/// The atoms of Init, and both halves of its equalities.
[[nodiscard]] std::vector<Atom> atoms_of_init(const System& system);

/// Both sides of each surface that may lie in a gap of a mode's domain. No flow crosses a gap, however thin
/// it is, while a grid sees it only once its cells are thinner still.
[[nodiscard]] std::vector<Atom> atoms_at_gaps(const System& system);

/// What could be said of a term's sign, strongest first.
[[nodiscard]] std::vector<Atom> signs_of(const Term& term);

}  // namespace quasar::invariant
