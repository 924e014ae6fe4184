// The proofs of `safe`, `unsafe` and `sat`.
#pragma once

#include "quasar/certificate/run/run.hpp"
#include "quasar/certificate/safety/invariant.hpp"
#include "quasar/certificate/safety/node_set.hpp"
#include "quasar/model/projection.hpp"

namespace quasar {

/// Shows that a projection is safe. With its invariants added, either the nodes show that, or, if there
/// are none, no state at all is unsafe.
struct SafetyPart {
  Projection projection;
  std::vector<Invariant> invariants;
  std::optional<AnyNodeSet> nodes;
};

/// Every hazard belongs to some part.
using SafetyProof = std::vector<SafetyPart>;

using Proof = std::variant<SafetyProof, Run>;

/// Replays the proof, trusting nothing in it. Returns what fails, or nothing if its claim is true.
[[nodiscard]] std::optional<std::string> find_flaw(const System& system, const Proof& proof,
                                                   const StopFlag& stop);

}  // namespace quasar
