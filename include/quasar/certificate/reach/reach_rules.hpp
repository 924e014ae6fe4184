// What must be refuted for a `ReachProof` to be true: Taly and Tiwari's Figures 2 and 4, with the ranges,
// inputs and inclusions added. A flow of a model ends silently at the edge of its domain, so nothing here
// assumes the domain. Obligations range over a slightly wider box, and show that zones lie in the domain.
//
// Take a state of a zone that is on no exit and has not arrived. The field is continuous around it, so
// solutions exist (Peano). Each of them, for any input, stays in the zone for a while: `boundary` faces and
// exits by continuity or a negative rate, and the largest `comparison` term P by Grönwall's lemma, since
// P' <= c P while P is small and positive. Zones are compact, so every solution goes on until it meets an
// exit or arrives, and there a switch is open. Hence nothing blocks.
//
// A switch lands `gap` away from each exit, which takes `dwell` to cross, so time diverges. The ranking
// function is bounded below and grows at `rate`, so it gets to zero, and that state is in the goal.
#pragma once

#include "quasar/certificate/reach/reach_proof.hpp"
#include "quasar/certificate/safety/obligations.hpp"
#include "quasar/logic/traversal.hpp"

namespace quasar {

/// `goal and context` must have no solution.
struct Duty {
  std::string_view name;
  /// What is then true, as a clause.
  std::string statement;
  Formula goal;
  Formula context;
  /// A solution of this and the context shows that the functions are wrong, not just that a test is weak.
  Formula breach = Formula::truth(false);
};

using Duties = std::vector<Duty>;

inline void append(Duties& duties, const Duties& more) {
  duties.insert(duties.end(), more.begin(), more.end());
}

/// Replaces each entry value by the current one.
[[nodiscard]] Substitution with_entry_now(const System& system);

class ReachRules {
 public:
  /// All three must outlive this object. The proof may change between calls.
  ReachRules(const System& system, const ReachTask& task, const ReachProof& proof);

  [[nodiscard]] const Obligations& flows() const { return flows_; }

  /// The parts of the switching logic, for states within the ranges.
  [[nodiscard]] Formula bounds(const Zone& zone) const;
  [[nodiscard]] Formula exits(const Zone& zone) const;
  /// For a state that is known to lie in `from`.
  [[nodiscard]] Formula entry(const Zone& zone, const Zone& from) const;
  /// The face's rate, if that depends on the state alone.
  [[nodiscard]] std::optional<Term> plain_rate(const Zone& zone, const Face& face) const;

  /// The other duties mean something only if these hold.
  [[nodiscard]] Duties regularity(const Zone& zone) const;
  [[nodiscard]] Duties start() const;
  [[nodiscard]] Duties containment(const Zone& zone) const;
  [[nodiscard]] Duties growth(const Zone& zone) const;
  /// By the face's role. Exits have none here.
  [[nodiscard]] Duties keeping(const Zone& zone, const Face& face) const;
  [[nodiscard]] Duties switching(const Zone& zone) const;
  [[nodiscard]] Duties progress_invariants(const Zone& zone) const;
  [[nodiscard]] Duties progress_step(const Zone& zone) const;
  [[nodiscard]] Duties dwelling(const Zone& zone) const;

 private:
  [[nodiscard]] Formula inside(const Zone& zone) const { return surroundings_ && bounds(zone); }
  [[nodiscard]] Formula near(const Zone& zone) const;
  [[nodiscard]] Formula under_way(const Zone& zone) const;
  [[nodiscard]] std::vector<Term> exit_terms(const Zone& zone, const Face& face) const;
  [[nodiscard]] Formula no_entry(const Zone& from, bool stays) const;
  [[nodiscard]] Formula rough(const Term& term) const { return flows_.smoothness(0, term).goal; }
  [[nodiscard]] Formula failing(const Formula& formula) const;
  [[nodiscard]] std::string place(const Zone& zone) const;
  [[nodiscard]] Duties for_each_rate(const Zone& zone, const Term& term, const Duty& duty,
                                     const std::function<Formula(const Term&)>& is_bad) const;

  const System* system_;
  const ReachTask* task_;
  const ReachProof* proof_;
  Obligations flows_;
  Formula surroundings_;
};

}  // namespace quasar
