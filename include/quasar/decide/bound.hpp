// Brackets the greatest value of a term over all runs. Both ends are proved, and improve as work goes on.
//
// The low end is the best run so far. Each probe asks the `Decider` whether a run passes one level. The first
// aims at the tolerance just past the best run. That may be hopeless, so while it is open others begin at
// looser levels, and all open probes get the same work.
#pragma once

#include "quasar/certificate/bound_proof.hpp"
#include "quasar/decide/bisection.hpp"

namespace quasar {

struct Bound {
  BoundProof proof;
  /// Of the run that reaches the low end.
  Trace trace;
  /// Of the high end's proof. Empty if the ranges and the invariants give that end by themselves.
  std::string engine;
  /// Of the high end's proof, and of the loosest probe that is open.
  Findings proved;
  Findings open;
  /// Whether the bracket is as narrow as was asked.
  bool is_tight = false;
  /// Whether it is proved that no run comes to a state in which the term is defined.
  bool has_no_value = false;
};

/// Holds the term's values in the domains of all modes, with or without the ranges. Needs `UpwardRounding`.
[[nodiscard]] Interval values_in_modes(const System& system, const Term& term, bool within_ranges = true);

/// Keeps the engines' memory until it is destroyed, so that an answer need not wait for that.
class BoundSearch {
 public:
  /// The search ends when the width is at most `tolerance` times the larger end. The system and the flag must
  /// outlive it.
  BoundSearch(const System& system, Term term, Rational tolerance, const StopFlag& stop);

  /// Also ends on the stop flag, or when nothing is left to try. `on_turn` is called between turns.
  void run(const std::function<void()>& on_turn);

  [[nodiscard]] const Bound& bound() const { return bound_; }

 private:
  struct Open {
    [[nodiscard]] const Rational& level() const { return probe->state().value; }

    std::unique_ptr<Probe> probe;
    bool is_exhausted = false;
  };

  void limit_by_domains();
  /// Returns whether the low end has risen by a good part of the tolerance.
  bool climb(std::int64_t work);
  /// Advances the probe that has had the least work. Returns false if none can go on.
  [[nodiscard]] bool take_turn();
  void begin_probes();
  /// At a short decimal a little less than `gap` past `low`.
  void begin_probe(const Rational& low, const Rational& gap);
  [[nodiscard]] bool take_run(const DecidedSystem& unsafe);
  void take_proof(DecidedSystem safe);
  void drop_needless_probes();

  /// How far past the low end a high end may lie.
  [[nodiscard]] Rational allowed_gap() const;
  [[nodiscard]] bool is_tight() const;
  [[nodiscard]] bool is_over() const { return is_tight() || bound_.has_no_value || stop_->raised(); }

  const System* system_;
  Term term_;
  Rational tolerance_;
  const StopFlag* stop_;
  std::optional<PeakSearch> peaks_;
  Bound bound_;
  /// Below all of the term's values.
  Rational floor_;
  /// Stands in for the size of the ends where the bracket holds zero.
  Rational least_size_;
  /// By ascending level.
  std::vector<Open> open_;
  /// A looser probe begins once all have had this much work.
  std::int64_t patience_;
  /// While probes keep finding better runs, the next aims this far past the low end.
  Rational stride_;
};

}  // namespace quasar
