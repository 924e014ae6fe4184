// Chooses which generators to merge into which. A poor choice makes a set larger, and never wrong.
#pragma once

#include <array>

#include "quasar/flow/flowpipe/matrix.hpp"

namespace quasar {

/// A generator is about the sum of its hosts times their factors.
struct Merge {
  std::size_t removed = 0;
  std::array<std::size_t, 2> hosts{};
  std::array<double, 2> factors{};
};

/// Merges, in order, that leave at most `order` of the columns. Each adds least to their total length.
[[nodiscard]] std::vector<Merge> plan_merges(const Matrix& vectors, std::size_t order, double dust);

}  // namespace quasar
