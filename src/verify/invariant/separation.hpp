// Every combination of Darboux polynomials with one cofactor keeps its sign. This looks for one that is
// negative on Init and positive on a target, which no element of the basis need be.
#pragma once

#include "proved_facts.hpp"

namespace quasar::invariant {

/// A combination of the terms that separates all samples, and the counterexamples found to it.
[[nodiscard]] std::optional<Term> guess_separator(const ProvedFacts& facts, const Target& target,
                                                  std::span<const Term> basis, Budget& budget);

}  // namespace quasar::invariant
