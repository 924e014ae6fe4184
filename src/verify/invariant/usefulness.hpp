// Every invariant slows later proofs and the other engines, so one that shaves a corner is not worth having.
#pragma once

#include "proved_facts.hpp"

namespace quasar::invariant {

/// Whether samples suggest that it removes a fair share of some mode's domain or of some open target.
[[nodiscard]] bool is_useful(const ProvedFacts& facts, const Invariant& candidate, Budget& budget);

}  // namespace quasar::invariant
