// Proofs that runs reach a goal safely, and perhaps stay there. The rules are in `reach_rules.hpp`.
#pragma once

#include "quasar/certificate/safety/invariant.hpp"
#include "quasar/model/reach_task.hpp"

namespace quasar {

enum class FaceRole : std::uint8_t {
  /// No flow crosses the face, by the `FlowRule` of the same name.
  boundary,
  comparison,
  /// The controller switches on the face.
  exit,
  /// It switches on the part of the face where the term's rate is not negative.
  outward_exit,
};

/// The bound `term <= 0` of a zone.
struct Face {
  Term term;
  FaceRole role = FaceRole::boundary;
  std::vector<Cofactor> cofactors{};

  [[nodiscard]] bool is_exit() const { return role >= FaceRole::exit; }
};

/// The states in which the controller uses one mode.
struct Zone {
  std::size_t mode = 0;
  /// Whether it is used after the goal was reached. Any other zone also has the bound `ranking <= 0`.
  bool stays = false;
  std::vector<Face> faces{};
  /// Relations between the state and its `entry_variable`s. If there are any, they show that the ranking
  /// function gains `step` between two switches, and the dwell time rests on that.
  std::vector<Atom> progress{};
  Rational step{};
};

struct ReachProof {
  Term ranking;
  /// The least rate of the ranking function.
  Rational rate = 1;
  /// How far from its exits a zone is entered.
  Rational gap = 1;
  /// The least time from a switch to the next exit.
  Rational dwell = 1;
  std::vector<Zone> zones{};
};

/// Why the rules do not apply to this system's flows or jumps, if they do not.
[[nodiscard]] std::optional<std::string> reach_obstacle(const System& system);

/// Replays the proof, trusting nothing in it. Returns what could not be proved. Needs `UpwardRounding`.
[[nodiscard]] std::optional<std::string> find_flaw(const System& system, const ReachTask& task,
                                                   const ReachProof& proof, Budget& budget);

}  // namespace quasar
