// Proves that runs reach a goal safely, and finds the switching logic that makes them do so.
#pragma once

#include "quasar/certificate/reach/reach_proof.hpp"

namespace quasar::synth {

/// An obligation that could not be proved.
struct Objection {
  std::string obligation;
  /// What was to be shown, as a clause.
  std::string statement;
  /// Empty if no suspect state is known.
  std::vector<Rational> state{};
  /// Whether the model fixes every function, and the obligation was proved to fail at `state`, which is
  /// then exact to about nine digits of the ranges. That says nothing about other functions.
  bool refutes = false;
};

struct Outcome {
  std::optional<ReachProof> proof{};
  /// The values that the proof gives to the model's unknowns, except those of progress invariants alone.
  std::vector<std::pair<std::string, Rational>> coefficients{};
  /// Without a proof: why there is none and, if any candidate got as far as the prover, the last one's fault.
  std::string reason{};
  std::optional<Objection> objection{};
};

/// Checks the task's functions, or searches its templates, or linear and quadratic ones where it has none.
/// Ends by itself, and repeats exactly.
[[nodiscard]] Outcome solve(const System& system, const ReachTask& task, const StopFlag& stop);

/// Whether the controller ever has to switch, other than on arrival. Only then has `dwell` a meaning.
[[nodiscard]] bool has_exits(const ReachProof& proof);

/// The system under the switching logic (Taly and Tiwari, Figure 5), with a mode for each zone. If the task
/// does not ask to stay, a run that arrives in mode m comes to rest in m_done.
[[nodiscard]] System closed_loop(const System& system, const ReachTask& task, const ReachProof& proof);

}  // namespace quasar::synth
