#pragma once

#include "quasar/logic/contractor.hpp"

namespace quasar {

/// Boxes that cover every continuous path which starts in one of `starts` and stays in `tube` and `domain`.
/// The tube is cut about `cuts` times in search of walls.
template <class I>
[[nodiscard]] BoxList<I> connected_part(const BoxList<I>& starts, BoxView<I> tube, Contractor<I>& domain,
                                        std::span<const double> scales, int cuts);

}  // namespace quasar
