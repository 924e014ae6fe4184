// Rigorous Taylor coefficients of the solutions that start in a box, and their slopes in the start.
#pragma once

#include <memory>

#include "quasar/flow/series/series_program.hpp"
#include "quasar/numeric/box.hpp"

namespace quasar {

class SeriesExpansion {
 public:
  /// The two lanes of a coefficient.
  static constexpr int inner = 0;
  static constexpr int outer = 1;
  static constexpr std::size_t slopes_per_block = 4;

  explicit SeriesExpansion(std::shared_ptr<const SeriesProgram> program);

  /// Encloses the coefficients up to `order` over two boxes of states and controls, the first inside the
  /// second. A lane on whose box the field is not smooth reports false from `is_smooth`.
  void expand(BoxView<Interval> inner_box, BoxView<Interval> outer_box, int order);
  [[nodiscard]] bool is_smooth(int lane) const { return smooth_[lane]; }
  [[nodiscard]] Ball<double> coefficient(std::size_t variable, int order, int lane) const {
    return lane_of(values_[(variable * stride) + static_cast<std::size_t>(order)], lane);
  }

  /// After `expand`: the register that a `choice` instruction follows.
  [[nodiscard]] std::uint32_t chosen(std::size_t instruction) const { return chosen_[instruction]; }

  /// After `expand`: slopes s with a_k(x) - a_k(p) in s (x - p), for every x in the outer box and p in
  /// the inner box that differ only in `variables`.
  void expand_slopes(std::span<const std::size_t> variables, int order);
  /// The slopes in variables[4 * block] and the three after it.
  [[nodiscard]] const Ball<Quad>& slopes(std::size_t block, std::size_t variable, int order) const {
    return slopes_[(((block * program_->registers()) + variable) * stride) + static_cast<std::size_t>(order)];
  }

 private:
  static constexpr std::size_t stride = max_series_order + 2;

  void start_lane(int lane, BoxView<Interval> box);
  void raise_values(int k);
  void raise_slopes(Ball<Quad>* slopes, int k);

  std::shared_ptr<const SeriesProgram> program_;
  std::vector<Ball<Pair>> values_;
  std::vector<Ball<Quad>> slopes_;
  Box start_;
  std::vector<std::uint32_t> chosen_;
  std::array<Ball<double>, stride> reciprocals_;
  std::array<bool, 2> smooth_{};
};

}  // namespace quasar
