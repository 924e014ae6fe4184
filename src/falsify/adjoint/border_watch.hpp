// Watches a simulated flow for the moments at which a guard opens or the flow cannot go on.
#pragma once

#include "../search/compiled_system.hpp"

namespace quasar::adjoint {

class BorderWatch {
 public:
  struct Moment {
    double time = 0;
    /// The term that is zero then, if there is one. It lives as long as the watch.
    const Term* event = nullptr;
  };
  struct Sighting {
    /// The first opening of a guard from which the flow can still go on.
    std::optional<Moment> opening;
    std::optional<Moment> end;
  };

  /// The compiled system must outlive the watch.
  BorderWatch(CompiledSystem& compiled, std::size_t mode, std::size_t branch,
              std::span<const std::size_t> jumps);

  /// Looks afresh at one state. Returns whether the flow may be there.
  bool begin(std::span<const double> state, std::span<const double> controls);
  /// Whether the guard of one of the watched jumps holds in that state.
  [[nodiscard]] bool is_open(std::size_t place) const { return is_open_[place]; }

  /// Looks along the simulator's last step, which began at the time `from`.
  [[nodiscard]] Sighting scan(double from);

  /// The nanoseconds spent since the last call, roughly.
  [[nodiscard]] double take_cost() { return std::exchange(evaluations_, 0) * (60 + meter_.cost()); }

 private:
  void evaluate(double time);
  void find_crossings(double from, double to);
  [[nodiscard]] bool note_guards();

  Simulator* simulator_;
  /// The guards, then what must hold along the flow.
  ViolationMeter meter_;
  std::vector<bool> is_open_;
  double allowed_ = 0;
  double evaluations_ = 0;
  std::vector<double> point_;
  std::vector<double> before_;
  std::vector<double> after_;
  std::vector<Moment> crossings_;
};

/// A meter's value that simulation cannot tell from zero, after it has located an event.
inline constexpr double nearly_met = 1e-8;

}  // namespace quasar::adjoint
