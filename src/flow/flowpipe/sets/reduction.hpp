// Keeps a zonotope's order bounded with little loss of shape. Needs upward rounding.
#pragma once

#include "quasar/flow/flowpipe/reach_set.hpp"

namespace quasar {

/// Replaces the set by one around it with at most `order` generators, beside those of its sides and one for
/// each variable. The smallest, up to `dust` of the total length, are boxed without a search.
void reduce(ReachSet& set, std::size_t order, double dust);

}  // namespace quasar
