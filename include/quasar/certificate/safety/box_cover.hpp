// Decides exactly whether a union of closed boxes covers another box. The search has its own structure
// for this, so a fault in one is caught by the other.
#pragma once

#include "quasar/numeric/box.hpp"

namespace quasar {

template <class I>
class BoxIndex {
 public:
  /// Indexes some of the boxes, which must outlive the index.
  BoxIndex(const BoxList<I>& boxes, std::vector<std::size_t> members, std::span<const double> scales);

  /// Appends the members that meet the box.
  void find(BoxView<I> box, std::vector<std::size_t>& found) const {
    find(box, 0, 0, members_.size(), found);
  }

 private:
  void build(std::size_t branch, std::size_t first, std::size_t end, std::span<const double> scales);
  void find(BoxView<I> box, std::size_t branch, std::size_t first, std::size_t end,
            std::vector<std::size_t>& found) const;

  const BoxList<I>* boxes_;
  std::vector<std::size_t> members_;
  /// A binary tree of bounding boxes: branch b has the branches 2b + 1 and 2b + 2.
  BoxList<I> bounds_;
};

/// Whether the boxes with the given indices cover `box`. It reorders the indices.
template <class I>
[[nodiscard]] bool is_covered(BoxView<I> box, const BoxList<I>& boxes, std::span<std::size_t> indices);

}  // namespace quasar
