// From bare functions to a whole proof: the role of each face, the cofactors, and the largest constants.
#pragma once

#include "quasar/certificate/reach/reach_rules.hpp"
#include "quasar/synth/synthesis.hpp"

namespace quasar::synth {

struct Failure {
  Duty duty;
  /// A guess at where it fails. May be empty.
  std::vector<double> point;
};

/// What the prover may spend on a question whose answer only guides the search.
inline constexpr std::int64_t glance = 50'000;

[[nodiscard]] bool is_refuted(const Formula& goal, const Formula& context, Budget& budget);

/// Looks for a rule by which no flow crosses the face, and notes it there. Otherwise leaves it `boundary`.
[[nodiscard]] std::optional<Failure> keep_face(const ReachRules& rules, Zone& zone, std::size_t index,
                                               std::int64_t effort, Budget& budget);

/// Fills in all but the terms. Returns nothing if `find_flaw` will accept the result. No single obligation
/// gets more than `effort`.
[[nodiscard]] std::optional<Failure> complete(const System& system, const ReachTask& task, ReachProof& proof,
                                              std::int64_t effort, Budget& budget);

/// The failure with a state, which is proved to break the obligation if that is possible and wanted.
[[nodiscard]] Objection objection_to(const Failure& failure, const System& system, bool may_refute,
                                     Budget& budget);

}  // namespace quasar::synth
