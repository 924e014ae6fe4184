// The sets that a fitted function must tell apart.
#pragma once

#include "proved_facts.hpp"
#include "sampled_set.hpp"

namespace quasar::invariant {

/// Init in one mode, or the target. On it, `sign` times the function must be negative.
struct Side {
  std::size_t mode;
  double sign;
  SampledSet region;
  std::vector<Point> points;

  /// Climbs from a few of the points, and adds and returns those that end above the limit.
  std::vector<Point> find_above(double limit, const std::function<double(const Point&)>& height,
                                LightRandom& random);
};

/// The target first, and with some points in each.
[[nodiscard]] std::vector<Side> sides_of(const ProvedFacts& facts, const Target& target, LightRandom& random,
                                         Budget& budget);

}  // namespace quasar::invariant
