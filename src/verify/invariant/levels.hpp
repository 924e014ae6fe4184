// Template polyhedra: for given terms, a bound in each mode such that all the bounds together look inductive.
#pragma once

#include "proved_facts.hpp"

namespace quasar::invariant {

/// Starts from the terms' largest initial values, and raises each bound until jumps and flows respect it.
/// A bound that reaches the edge of the domain is left out, and a mode that is never entered is claimed
/// empty. Bounds are found to about `bits` binary digits. Claims nothing if the budget runs out.
[[nodiscard]] Invariant guess_levels(ProvedFacts& facts, std::span<const Term> terms, int bits,
                                     Budget& budget);

}  // namespace quasar::invariant
