// Ratschan's quasi-decision loop, with the fast paths beside it.
//
// In each round every engine gets its share of a doubling budget and resumes where it stopped. None can
// starve another, so the fast paths cost the guarantee only a constant factor. The first proof stops the
// rest.
#pragma once

#include "quasar/decide/engine.hpp"

namespace quasar {

enum class Verdict : std::uint8_t { unknown, safe, unsafe };

struct Decision {
  Verdict verdict = Verdict::unknown;
  /// The one that gave the proof or, of several, the first in the table.
  std::string engine;
  std::optional<Proof> proof;
  Trace trace;
  Findings findings;
};

struct DecideOptions {
  /// Names in the table. None means all.
  EngineNames engines;
  std::span<const EngineEntry> table = engine_table();
  /// Formulas over the state that may be invariants. They are proved before they are used.
  std::vector<Formula> hints;
  /// Called between rounds, on the thread that called `run`.
  std::function<void(const Findings&)> on_round;
};

/// Keeps the engines' memory until it is destroyed, so that an answer need not wait for that.
class Decider {
 public:
  /// The system and the flag must outlive the decider.
  Decider(const System& system, DecideOptions options, const StopFlag& stop);
  Decider(const Decider&) = delete;
  Decider& operator=(const Decider&) = delete;
  ~Decider();

  /// Ends with a verdict, on the stop flag, when no engine has anything left to try, or once each engine
  /// has had its share of about `work` units. After `unknown` it may be called again and goes on.
  [[nodiscard]] Decision run(std::int64_t work = Budget::unlimited);

 private:
  class Schedule;
  std::unique_ptr<Schedule> schedule_;
};

}  // namespace quasar
