// The engines that prove safety for all time cheaply or not at all. They serve a bounded check, since a safe
// system has no unsafe run of any depth.
#pragma once

#include "quasar/decide/engine.hpp"

namespace quasar {

/// Used by one thread at a time, in an `UpwardRounding` scope.
class Shortcuts {
 public:
  /// The system must outlive this.
  explicit Shortcuts(const System& system);

  /// Shares the budget among invariants, supports and zonotopes. Returns whether one proved the system safe.
  [[nodiscard]] bool advance(Budget& budget);

 private:
  const System* system_;
  bool has_started_ = false;
  EngineNames names_{"flowpipe", "invariant"};
  std::vector<std::unique_ptr<Engine>> engines_;
  /// What each has spent beyond its part.
  std::vector<std::int64_t> debts_;
};

}  // namespace quasar
