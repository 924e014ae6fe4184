// Random points that satisfy a formula, or nearly. They are guesses.
#pragma once

#include "quasar/logic/contractor.hpp"
#include "quasar/numeric/budget.hpp"
#include "quasar/numeric/random.hpp"

namespace quasar {

class PointSampler {
 public:
  explicit PointSampler(const Formula& formula);

  /// Fixes the sides of a bounded box one at a time, often at their ends, where the extreme runs start.
  /// Returns false, with the box's midpoint, if it found no point of the formula there.
  bool sample(const Box& box, Random& random, std::vector<double>& point, Budget& budget);

 private:
  [[nodiscard]] bool fix_sides(Contractor<Interval>& part, Random& random, Budget& budget);
  [[nodiscard]] bool solve(const Box& box, Budget& budget);

  Formula formula_;
  /// The formula's first few cases, so that a thin disjunct is drawn as often as a wide one.
  std::vector<Contractor<Interval>> cases_;
  std::size_t failures_ = 0;
  Box box_;
  Box trial_;
  std::vector<std::size_t> order_;
};

}  // namespace quasar
