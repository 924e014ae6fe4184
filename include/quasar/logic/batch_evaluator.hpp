// Runs a tape over many boxes side by side in SIMD lanes, with the same bounds as `Evaluator`.
#pragma once

#include <array>

#include "quasar/logic/evaluator.hpp"

namespace quasar {

inline constexpr std::size_t batch_lanes = 16;

/// One interval in each lane. The lower bounds are negated, so that both rows round upwards.
struct alignas(64) IntervalLanes {
  std::array<double, batch_lanes> minus_lower{};
  std::array<double, batch_lanes> upper{};

  void set(std::size_t lane, const Interval& value) {
    minus_lower[lane] = -value.lower();
    upper[lane] = value.upper();
  }
  [[nodiscard]] Interval get(std::size_t lane) const {
    return -minus_lower[lane] > upper[lane] ? Interval::empty() : Interval(-minus_lower[lane], upper[lane]);
  }
};

class BatchEvaluator {
 public:
  explicit BatchEvaluator(std::span<const Term> terms);

  /// `boxes` holds one element for each variable.
  void evaluate(std::span<const IntervalLanes> boxes);
  const IntervalLanes& operator[](std::size_t term) const { return registers_[tape_.outputs[term]]; }

 private:
  Tape tape_;
  std::vector<IntervalLanes> registers_;
};

}  // namespace quasar
