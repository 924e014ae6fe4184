// Where runs can be after a time, given the convex hull of their derivatives. One box around all disjuncts
// or inputs would hold directions that no switching can produce.
#pragma once

#include "quasar/numeric/box.hpp"

namespace quasar {

/// Whether it is proved that no point of `velocities` is a convex combination of points of `rates`.
template <class I>
[[nodiscard]] bool outside_convex_hull(BoxView<I> velocities, const BoxList<I>& rates,
                                       std::span<const double> scales, int max_iterations);

}  // namespace quasar
