// Boxes: one interval for each variable. Functions take any contiguous range of intervals.
#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "quasar/numeric/interval.hpp"

namespace quasar {

template <class I>
using BoxOf = std::vector<I>;
template <class I>
using BoxView = std::span<const I>;
using Box = BoxOf<Interval>;

template <class Outer, class Inner>
[[nodiscard]] bool box_contains(const Outer& outer, const Inner& inner) {
  for (std::size_t i = 0; i < inner.size(); ++i) {
    if (!outer[i].contains(inner[i])) return false;
  }
  return true;
}

template <class First, class Second>
[[nodiscard]] bool boxes_overlap(const First& first, const Second& second) {
  for (std::size_t i = 0; i < first.size(); ++i) {
    if (first[i].lower() > second[i].upper() || second[i].lower() > first[i].upper()) return false;
  }
  return true;
}

/// Returns false if nothing is left, and `box` is then meaningless.
template <class Target, class Other>
[[nodiscard]] bool intersect_with(Target&& box, const Other& other) {
  for (std::size_t i = 0; i < box.size(); ++i) {
    box[i] = intersect(box[i], other[i]);
    if (box[i].is_empty()) return false;
  }
  return true;
}

template <class Target, class Other>
void extend_to(Target&& box, const Other& other) {
  for (std::size_t i = 0; i < box.size(); ++i) box[i] = hull(box[i], other[i]);
}

[[nodiscard]] inline std::vector<double> midpoint_of(BoxView<Interval> box) {
  std::vector<double> point;
  point.reserve(box.size());
  for (const Interval& side : box) point.push_back(side.midpoint());
  return point;
}

/// The largest width in units of `scales`. For heuristics only.
template <class Sides>
[[nodiscard]] double relative_width(const Sides& box, std::span<const double> scales) {
  double widest = 0;
  for (std::size_t i = 0; i < scales.size(); ++i) {
    widest = std::max(widest, approximate(box[i].width()) / scales[i]);
  }
  return widest;
}

/// The side with the largest width in units of `scales`.
template <class Sides>
[[nodiscard]] std::size_t widest_side(const Sides& box, std::span<const double> scales) {
  std::size_t widest = 0;
  for (std::size_t i = 1; i < scales.size(); ++i) {
    if (approximate(box[i].width()) / scales[i] > approximate(box[widest].width()) / scales[widest])
      widest = i;
  }
  return widest;
}

/// Two boxes whose union is `box`.
template <class I>
[[nodiscard]] std::array<BoxOf<I>, 2> bisect(BoxView<I> box, std::size_t side) {
  std::array halves{BoxOf<I>(box.begin(), box.end()), BoxOf<I>(box.begin(), box.end())};
  halves[0][side] = I(box[side].lower(), box[side].midpoint());
  halves[1][side] = I(box[side].midpoint(), box[side].upper());
  return halves;
}

/// Many boxes of one dimension in one allocation.
template <class I>
class BoxList {
 public:
  explicit BoxList(std::size_t dimension = 0) : dimension_(dimension) {}

  [[nodiscard]] std::size_t dimension() const { return dimension_; }
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool empty() const { return size_ == 0; }
  BoxView<I> operator[](std::size_t index) const {
    return {sides_.data() + (index * dimension_), dimension_};
  }
  std::span<I> operator[](std::size_t index) { return {sides_.data() + (index * dimension_), dimension_}; }

  /// `box` must not be part of this list.
  void push_back(BoxView<I> box) {
    sides_.insert(sides_.end(), box.begin(), box.begin() + static_cast<std::ptrdiff_t>(dimension_));
    ++size_;
  }
  void pop_back() { sides_.resize(--size_ * dimension_); }
  void clear() {
    sides_.clear();
    size_ = 0;
  }

 private:
  std::size_t dimension_;
  std::size_t size_ = 0;
  std::vector<I> sides_;
};

}  // namespace quasar
