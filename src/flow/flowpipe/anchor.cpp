#include "quasar/flow/flowpipe/anchor.hpp"

namespace quasar {

bool Anchor::contains(const ReachSet& set) const {
  for (std::size_t i = 0; i < bounds.size(); ++i) {
    if (!bounds[i].contains(set.bounds[i]) && !bounds[i].contains(intersect(set.side(i), set.bounds[i])))
      return false;
  }
  for (std::size_t k = 0; k < sides.size(); ++k) {
    if (!sides[k].contains(set.range(frame.coordinates.entries(k)))) return false;
  }
  return true;
}

ReachSet Anchor::enclosure() const {
  ReachSet set = ReachSet::zero(bounds.size());
  set.bounds = bounds;
  std::vector<double> magnitudes;
  for (std::size_t i = 0; i < bounds.size(); ++i) {
    magnitudes.push_back(bounds[i].magnitude());
    if (!sides[i].is_point()) set.sides.push_back(i);
  }
  add_box(set, frame, sides, magnitudes);
  set.sides.resize(std::min(set.sides.size(), set.order()));
  return set;
}

}  // namespace quasar
