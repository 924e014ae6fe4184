// The moves of a trial run, in plain doubles. Each says what is in its way. Needs upward rounding.
#pragma once

#include "../search/flow_scan.hpp"

namespace quasar::vacuity {

using State = std::vector<double>;

/// A branch of a flow, and values for its controls.
struct Steering {
  FlowScan* scan;
  std::size_t branch;
  std::vector<double> controls;
};

/// The values that a run picks where it has a choice. Slips show at the extremes first.
enum class Leaning : std::uint8_t { high, low, corners, anywhere };

/// What ends a flow. With neither, it has come to rest or only needs another branch.
struct Border {
  /// The variable whose range ends.
  std::optional<std::size_t> variable;
  /// The part of the mode's invariant that fails.
  std::optional<Formula> condition;
};

/// What comes of a jump from one state.
struct Landing {
  /// `unclear` is for a reset with many results, of which those that were tried failed.
  enum class Kind : std::uint8_t { closed, unclear, outside_range, outside_invariant, landed };

  Kind kind = Kind::closed;
  State state{};
  /// With `outside_range`.
  std::size_t variable = 0;
};

class TrialMoves {
 public:
  /// The system and the budget must outlive this object.
  TrialMoves(const System& system, Budget& budget);

  [[nodiscard]] std::optional<State> start(std::size_t mode, Leaning leaning);
  /// Nothing if no branch was found under which the state can flow.
  [[nodiscard]] std::optional<Steering> steer(std::size_t mode, const State& state, Leaning leaning);
  /// Scans some steps of the flow, watching the guards of `outgoing(mode)`.
  void flow(const Steering& steering, const State& state, std::size_t steps);
  /// Follows the flow past the state at which a scan stopped, to tell a border that it crosses from one that
  /// it only touches.
  [[nodiscard]] Border border_ahead(std::size_t mode, const Steering& steering, const State& state);
  [[nodiscard]] bool has_undefined_rate(std::size_t mode, const Steering& steering, const State& state);
  [[nodiscard]] Landing jump(std::size_t index, const State& state);

  [[nodiscard]] const std::vector<std::size_t>& outgoing(std::size_t mode) const { return outgoing_[mode]; }
  [[nodiscard]] const Box& ranges() const { return compiled_.region(); }
  [[nodiscard]] const std::vector<double>& scales() const { return compiled_.scales(); }
  [[nodiscard]] Random& random() { return random_; }

 private:
  struct Domain {
    std::vector<Formula> conditions;
    ViolationMeter meter;
  };
  struct CompiledJump {
    ViolationMeter guard;
    Contractor<> reset;
  };

  [[nodiscard]] double pick(const Interval& range, Leaning leaning);
  /// How far the value lies outside the variable's range, in units of its scale.
  [[nodiscard]] double excess(std::size_t variable, double value) const;
  [[nodiscard]] Domain& domain(std::size_t mode);
  [[nodiscard]] Landing land(std::size_t index, const State& state, const Box& results);

  const System* system_;
  Budget* budget_;
  CompiledSystem compiled_;
  std::vector<std::vector<std::size_t>> outgoing_;
  Random random_;
  std::map<std::pair<std::size_t, std::size_t>, FlowScan> scans_;
  std::map<std::size_t, Domain> domains_;
  std::map<std::size_t, CompiledJump> jumps_;
};

}  // namespace quasar::vacuity
