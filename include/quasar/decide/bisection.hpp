// Brackets a value at which the verdict of a family of systems flips. Both ends are proved.
//
// A system close to the flip is not robust, and its decision may never end. So probes get budgets: one that
// stays undecided is kept, and others go to either side of it until only more work can help.
#pragma once

#include <list>

#include "quasar/decide/decider.hpp"

namespace quasar {

struct DecidedSystem {
  Rational value;
  System system;
  Decision decision;
};

/// A decision that can be resumed. Needs `UpwardRounding`.
class Probe {
 public:
  Probe(Rational value, System system, const StopFlag& stop);
  Probe(const Probe&) = delete;
  Probe& operator=(const Probe&) = delete;
  ~Probe();

  /// Takes over another system's verdict if the checker accepts that proof for this system too.
  bool adopt(const DecidedSystem& other);
  /// Before each turn of all engines, the search for a run gets this many times the work to itself.
  void favour_runs(std::int64_t factor) { run_factor_ = factor; }
  /// Goes on until there is a verdict, or it has had this much work in all.
  Verdict run_until(std::int64_t work, const std::function<void(const Findings&)>& on_round = {});

  [[nodiscard]] const DecidedSystem& state() const { return state_; }
  [[nodiscard]] std::int64_t work() const { return work_; }
  /// Leaves the probe unusable.
  [[nodiscard]] DecidedSystem take();

 private:
  DecidedSystem state_;
  const StopFlag* stop_;
  std::unique_ptr<Decider> decider_;
  std::unique_ptr<Decider> falsifier_;
  std::int64_t run_factor_ = 0;
  std::function<void(const Findings&)> on_round_;
  std::int64_t work_ = 0;
};

struct ProbeRecord {
  Rational value;
  Verdict verdict = Verdict::unknown;
  /// Whether an earlier proof settled it without a search.
  bool reused = false;
  /// Why the family has no system at this value, if it has none.
  std::optional<std::string> undefined{};
};

struct Bracket {
  DecidedSystem low;
  /// Has the other verdict.
  std::optional<DecidedSystem> high;
  /// In the order in which they began.
  std::vector<ProbeRecord> probes;
};

/// Needs `UpwardRounding`.
class Bisection {
 public:
  /// Throws `InputError` or std::domain_error for a value at which there is no system.
  using Family = std::function<System(const Rational&)>;

  /// The search ends when the width is at most `tolerance` times the end that is nearer to zero. Without a
  /// high end, `low` must be at 0, and the search goes by orders of magnitude until it has a scale.
  Bisection(Family family, Bracket start, Rational tolerance, const StopFlag& stop);

  /// The first probes go to either side of this positive value, and then ever further from it.
  void aim_at(double guess);

  /// Returns false if it was stopped, if a probe would need more than `most_work`, or if the family is
  /// undefined at all that is left to try. It may be called again.
  bool run(const std::function<void(const Findings&)>& on_round, std::int64_t most_work = Budget::unlimited);

  [[nodiscard]] const Bracket& bracket() const { return bracket_; }

 private:
  struct Open {
    Rational value;
    std::size_t record;
    /// Null where the family is undefined.
    std::unique_ptr<Probe> probe;
  };

  [[nodiscard]] bool is_finished() const;
  /// The values of the open probes that more work may decide, ascending.
  [[nodiscard]] std::vector<Rational> undecided_values() const;
  [[nodiscard]] bool may_open_another() const;
  [[nodiscard]] std::optional<Rational> take_aimed_value();
  [[nodiscard]] std::optional<Rational> next_value() const;
  [[nodiscard]] std::optional<Rational> value_among_undefined() const;
  [[nodiscard]] std::optional<Rational> value_between(const Rational& from, const Rational& to) const;
  void begin(const Rational& value);
  void settle(Open& open);

  Family family_;
  Bracket bracket_;
  Rational tolerance_;
  const StopFlag* stop_;
  bool by_magnitude_;
  /// A bracket around zero has no relative width, so it ends at this absolute one.
  Rational resolution_;
  std::int64_t allowance_;
  std::optional<Rational> guess_;
  /// The values around the guess that are still to be tried, in order.
  std::list<Rational> aimed_;
  /// The undecided probes inside the bracket, ascending.
  std::list<Open> open_;
};

}  // namespace quasar
