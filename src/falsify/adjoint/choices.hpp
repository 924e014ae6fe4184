// All that a run is free to choose, as levels in [-1, 1].
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "quasar/numeric/interval.hpp"

namespace quasar::adjoint {

struct Choices {
  std::size_t mode = 0;
  /// Decides among branches and open guards.
  std::uint64_t seed = 0;
  /// The run lasts this long at most. Its controls are constant on each of `cells` equal parts of that time.
  double horizon = infinity;
  std::size_t cells = 1;

  /// First the start's place in the box around Init, then the controls cell by cell, then a block for each
  /// jump so far: its timing, and the levels of its reset. A negative timing jumps as soon as a guard opens,
  /// and any other when the flow cannot go on.
  std::vector<double> levels;
  std::size_t variables = 0;
  std::size_t controls = 0;
  std::size_t jump_block = 1;
  /// The timing of the jumps that have no block yet.
  double usual_timing = 1;

  [[nodiscard]] double cell_length() const { return horizon / static_cast<double>(cells); }
  [[nodiscard]] std::size_t cell_at(double time) const {
    return std::min(static_cast<std::size_t>(std::max(0.0, time) / cell_length()), cells - 1);
  }
  /// Places in `levels`.
  [[nodiscard]] std::size_t first_of_cell(std::size_t cell) const { return variables + (cell * controls); }
  [[nodiscard]] std::size_t first_of_jump(std::size_t jump) const {
    return first_of_cell(cells) + (jump * jump_block);
  }
};

/// The levels -1 and 1 give the range's ends exactly.
[[nodiscard]] inline double at_level(const Interval& range, double level) {
  return (0.5 * (1 - level) * range.lower()) + (0.5 * (1 + level) * range.upper());
}

}  // namespace quasar::adjoint
