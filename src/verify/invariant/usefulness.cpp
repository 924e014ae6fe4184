#include "usefulness.hpp"

#include "sampled_set.hpp"

namespace quasar::invariant {
namespace {

constexpr std::size_t samples = 24;
constexpr double least_share = 0.15;

/// A set that is too thin to sample gets the benefit of the doubt.
bool removes_much(const Formula& claims, const Formula& set, std::size_t dimension, Budget& budget) {
  if (claims.is_true()) return false;
  budget.spend(20 * static_cast<std::int64_t>(dimension));
  SampledSet region(set, dimension);
  if (region.is_empty()) return false;
  LightRandom random;
  const std::vector<Point> points = region.samples(samples, random, budget);
  SampledSet kept(claims, dimension);
  const auto removed =
      std::ranges::count_if(points, [&](const Point& point) { return !kept.contains(point); });
  return static_cast<double>(removed) >= least_share * static_cast<double>(points.size());
}

}  // namespace

bool is_useful(const ProvedFacts& facts, const Invariant& candidate, Budget& budget) {
  const auto cuts = [&](std::size_t mode, const Formula& set) {
    return !budget.exhausted() &&
           removes_much(candidate.in_mode(mode), set && thickened(facts.obligations().domain(mode)),
                        facts.system().dimension(), budget);
  };
  for (std::size_t mode = 0; mode < candidate.claims.size(); ++mode) {
    if (cuts(mode, Formula())) return true;
  }
  return std::ranges::any_of(facts.targets(), [&](const Target& target) {
    return !target.excluded && cuts(target.mode, target.set);
  });
}

}  // namespace quasar::invariant
