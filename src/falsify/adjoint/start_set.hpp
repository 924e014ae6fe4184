// The initial states of one mode, as levels within the box around them.
#pragma once

#include "../search/compiled_system.hpp"
#include "quasar/falsify/point_sampler.hpp"

namespace quasar::adjoint {

class StartSet {
 public:
  /// The box is bounded and holds the states. The compiled system must outlive this.
  StartSet(CompiledSystem& compiled, std::size_t mode, Box box);

  [[nodiscard]] std::size_t mode() const { return mode_; }
  [[nodiscard]] const Box& box() const { return box_; }
  /// Whether Init relates the variable to others, so that its level cannot move alone.
  [[nodiscard]] bool is_coupled(std::size_t variable) const { return is_coupled_[variable]; }

  [[nodiscard]] std::vector<double> state(std::span<const double> levels) const;
  [[nodiscard]] std::vector<double> random_levels(Random& random, Budget& budget);
  /// Moves the levels to an initial state nearby, by Newton's method. Returns false if it finds none.
  [[nodiscard]] bool project(std::span<double> levels, Budget& budget);

 private:
  std::size_t mode_;
  Box box_;
  ViolationMeter* meter_;
  PointSampler sampler_;
  std::vector<bool> is_coupled_;
};

}  // namespace quasar::adjoint
