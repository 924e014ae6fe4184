#include "advice.hpp"

#include <cmath>
#include <numeric>

namespace quasar {
namespace {

/// In units of the scales. Nodes may be points, and segments need room to pass.
constexpr double least_corridor_radius = 1.0 / 32;

Box widened(Box box, double radius, std::span<const double> scales) {
  for (std::size_t i = 0; i < box.size(); ++i) box[i] += Interval::around_zero(radius * scales[i]);
  return box;
}

}  // namespace

void StateSet::add(std::size_t mode, const Box& box) {
  parts_.try_emplace(mode, Part{BoxList<Interval>(box.size())}).first->second.boxes.push_back(box);
}

bool StateSet::contains(std::size_t mode, std::span<const double> point) {
  const auto entry = parts_.find(mode);
  if (entry == parts_.end()) return false;
  Part& part = entry->second;
  if (!part.index || part.boxes.size() >= 2 * part.indexed) {
    part.indexed = part.boxes.size();
    std::vector<std::size_t> all(part.indexed);
    std::iota(all.begin(), all.end(), 0);
    part.index.emplace(part.boxes, std::move(all), scales_);
  }
  point_.clear();
  for (const double value : point) point_.emplace_back(value);
  found_.clear();
  part.index->find(point_, found_);
  return !found_.empty();
}

// A node of width w is followed for a distance of about √w, and its jumps may start anywhere on the way.
Corridor::Corridor(const AbstractPath& path, std::span<const double> scales)
    : first_mode(path.mode), start(widened(path.start, least_corridor_radius, scales)), states(scales) {
  for (std::size_t k = 0; k < path.nodes.size(); ++k) {
    const auto& [mode, box] = path.nodes[k];
    const double radius = std::clamp(std::sqrt(relative_width(box, scales)), least_corridor_radius, 1.0);
    Box way = box;
    if (k + 1 < path.nodes.size() && path.nodes[k + 1].mode == mode) extend_to(way, path.nodes[k + 1].box);
    states.add(mode, widened(std::move(way), radius, scales));
  }
}

}  // namespace quasar
