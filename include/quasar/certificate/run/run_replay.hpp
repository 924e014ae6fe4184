// Proves, leg by leg, that a described run exists. Needs upward rounding.
#pragma once

#include "quasar/certificate/run/exact_state.hpp"
#include "quasar/flow/sets/zonotope.hpp"
#include "quasar/model/trace.hpp"
#include "quasar/numeric/budget.hpp"

namespace quasar {

/// Each call returns what it could not prove. A single step that fails leaves the replay as it was.
class RunReplay {
 public:
  using Flaw = std::optional<std::string>;

  /// The system must outlive the replay.
  explicit RunReplay(const System& system);

  /// A whole run. If it has no flaw, the system is unsafe.
  [[nodiscard]] Flaw replay(const Run& run, Budget& budget);

  [[nodiscard]] Flaw begin(std::size_t mode, const Pick& start);
  /// The leg's flow, up to a state that satisfies its `exit_formula`.
  [[nodiscard]] Flaw flow(const Leg& leg, bool last, Budget& budget);
  /// The leg's jump, after its flow.
  [[nodiscard]] Flaw jump(std::size_t index, const Pick& arrival);

  [[nodiscard]] const ExactState& state() const { return state_; }
  [[nodiscard]] const Trace& trace() const { return trace_; }

 private:
  const System* system_;
  std::vector<double> scales_;
  std::size_t mode_ = 0;
  ExactState state_;
  /// Holds the state too, and remembers how the errors of its variables are related.
  Zonotope shape_;
  double time_ = 0;
  Trace trace_;
};

}  // namespace quasar
