#include "quasar/certificate/safety/box_cover.hpp"

#include <cmath>
#include <tuple>

namespace quasar {
namespace {

constexpr std::size_t leaf_size = 6;

/// A closed box that only touches another from outside adds nothing to a cover by closed boxes.
template <class I>
bool helps_to_cover(BoxView<I> part, BoxView<I> box) {
  for (std::size_t i = 0; i < box.size(); ++i) {
    const bool crosses = part[i].lower() < box[i].upper() && box[i].lower() < part[i].upper();
    if (!crosses && !part[i].contains(box[i])) return false;
  }
  return true;
}

/// The most central face of `part` that passes through the inside of the box, which `part` must not contain.
template <class I>
std::pair<std::size_t, typename I::Bound> dividing_face(BoxView<I> part, BoxView<I> box) {
  std::pair<std::size_t, typename I::Bound> best{0, 0};
  double best_balance = -1;
  for (std::size_t i = 0; i < box.size(); ++i) {
    for (const auto& face : {part[i].lower(), part[i].upper()}) {
      if (face <= box[i].lower() || face >= box[i].upper()) continue;
      const double share = approximate(I(box[i].lower(), face).width()) / approximate(box[i].width());
      const double balance = std::isnan(share) ? 0 : std::max(0.0, std::min(share, 1 - share));
      if (balance > best_balance) best = {i, face};
      best_balance = std::max(balance, best_balance);
    }
  }
  return best;
}

template <class I>
bool covers(BoxOf<I>& box, const BoxList<I>& boxes, std::span<std::size_t> indices, int depth) {
  constexpr int max_depth = 4000;
  const auto useless =
      std::ranges::partition(indices, [&](std::size_t k) { return helps_to_cover<I>(boxes[k], box); });
  indices = indices.first(indices.size() - useless.size());
  if (std::ranges::any_of(indices, [&](std::size_t k) { return box_contains(boxes[k], box); })) return true;
  if (indices.empty() || depth > max_depth) return false;

  // The best of a few faces keeps the halves balanced when there are many boxes.
  std::pair<std::size_t, typename I::Bound> face;
  double best_offset = infinity;
  const std::size_t samples = indices.size() > 16 ? 8 : 1;
  for (std::size_t sample = 0; sample < samples; ++sample) {
    const auto candidate =
        dividing_face<I>(boxes[indices[((2 * sample) + 1) * indices.size() / (2 * samples)]], box);
    const I& side = box[candidate.first];
    const double offset =
        approximate((I(candidate.second) - I(side.midpoint())).magnitude()) / approximate(side.width());
    if (sample == 0 || offset < best_offset) std::tie(face, best_offset) = std::pair(candidate, offset);
  }
  const I whole = box[face.first];
  const auto half_is_covered = [&](const I& half) {
    box[face.first] = half;
    return covers(box, boxes, indices, depth + 1);
  };
  const bool both =
      half_is_covered(I(whole.lower(), face.second)) && half_is_covered(I(face.second, whole.upper()));
  box[face.first] = whole;
  return both;
}

}  // namespace

template <class I>
BoxIndex<I>::BoxIndex(const BoxList<I>& boxes, std::vector<std::size_t> members,
                      std::span<const double> scales)
    : boxes_(&boxes), members_(std::move(members)), bounds_(boxes.dimension()) {
  build(0, 0, members_.size(), scales);
}

template <class I>
void BoxIndex<I>::build(std::size_t branch, std::size_t first, std::size_t end,
                        std::span<const double> scales) {
  BoxOf<I> bound(bounds_.dimension(), I::empty());
  while (bounds_.size() <= branch) bounds_.push_back(bound);
  const std::span part = std::span(members_).subspan(first, end - first);
  for (const std::size_t k : part) extend_to(bound, (*boxes_)[k]);
  std::ranges::copy(bound, bounds_[branch].begin());
  if (part.size() <= leaf_size) return;

  const std::size_t side = widest_side(bound, scales);
  const std::size_t half = part.size() / 2;
  std::nth_element(
      part.begin(), part.begin() + static_cast<std::ptrdiff_t>(half), part.end(),
      [&](std::size_t a, std::size_t b) { return (*boxes_)[a][side].lower() < (*boxes_)[b][side].lower(); });
  build((2 * branch) + 1, first, first + half, scales);
  build((2 * branch) + 2, first + half, end, scales);
}

template <class I>
void BoxIndex<I>::find(BoxView<I> box, std::size_t branch, std::size_t first, std::size_t end,
                       std::vector<std::size_t>& found) const {
  if (!boxes_overlap(bounds_[branch], box)) return;
  if (end - first > leaf_size) {
    const std::size_t middle = first + ((end - first) / 2);
    find(box, (2 * branch) + 1, first, middle, found);
    find(box, (2 * branch) + 2, middle, end, found);
    return;
  }
  for (std::size_t k = first; k < end; ++k) {
    if (boxes_overlap((*boxes_)[members_[k]], box)) found.push_back(members_[k]);
  }
}

template <class I>
bool is_covered(BoxView<I> box, const BoxList<I>& boxes, std::span<std::size_t> indices) {
  BoxOf<I> rest(box.begin(), box.end());
  return covers(rest, boxes, indices, 0);
}

template class BoxIndex<Interval>;
template class BoxIndex<BigInterval>;
template bool is_covered(BoxView<Interval>, const BoxList<Interval>&, std::span<std::size_t>);
template bool is_covered(BoxView<BigInterval>, const BoxList<BigInterval>&, std::span<std::size_t>);

}  // namespace quasar
