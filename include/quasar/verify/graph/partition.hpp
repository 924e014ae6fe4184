// Lazily split binary partitions of the state space, with the boxes that are known to be safe.
// `I` is `Interval` or `BigInterval`.
#pragma once

#include <cstdint>

#include "quasar/numeric/box.hpp"

namespace quasar {

using CellId = std::uint32_t;
inline constexpr std::uint32_t no_id = UINT32_MAX;

template <class I>
class Partition {
 public:
  explicit Partition(std::size_t dimension) : safe_boxes_(dimension) {}

  [[nodiscard]] bool is_leaf(CellId cell) const { return cells_[cell].halves == no_id; }
  /// The precision at which a leaf is looked at: its node may be no larger.
  [[nodiscard]] double grain(CellId leaf) const { return approximate(cells_[leaf].cut_or_grain); }
  void set_grain(CellId leaf, double grain) { cells_[leaf].cut_or_grain = grain; }
  /// A leaf's node in this round, or `no_id`.
  [[nodiscard]] std::uint32_t& node(CellId leaf) { return cells_[leaf].side_or_node; }

  [[nodiscard]] CellId add_root();
  /// Returns the lower half, which the upper one follows. Both inherit the grain.
  CellId split(CellId leaf, std::size_t side, const typename I::Bound& cut);
  /// Shrinks a box around the root to the cell.
  void clip(CellId cell, std::span<I> box) const;

  void add_safe(CellId cell, BoxView<I> box);
  [[nodiscard]] const BoxList<I>& safe_boxes() const { return safe_boxes_; }
  [[nodiscard]] BoxList<I> take_safe_boxes() { return std::move(safe_boxes_); }

  /// Calls visit(leaf, piece) for pieces that, with the safe boxes, cover `box`. A leaf that the box only
  /// touches is left out. Stops, and returns false, once `visit` does. Restores `box` either way.
  template <class Visit>
  bool walk(CellId id, std::span<I> box, Visit&& visit) const {
    // A branch can be very long, so only a cut through the box recurses.
    for (;;) {
      const Cell& cell = cells_[id];
      for (std::uint32_t safe = cell.safe; safe != no_id; safe = next_safe_[safe]) {
        if (box_contains(safe_boxes_[safe], box)) return true;
      }
      if (cell.halves == no_id) return visit(id, BoxView<I>(box));
      const I& side = box[cell.side_or_node];
      const bool is_below = side.upper() <= cell.cut_or_grain;
      const bool is_above = side.lower() >= cell.cut_or_grain;
      if (!is_below && !is_above) break;
      id = is_below ? cell.halves : cell.halves + 1;
    }
    const Cell& cell = cells_[id];
    I& side = box[cell.side_or_node];
    const typename I::Bound& cut = cell.cut_or_grain;
    const I whole = side;
    const auto walk_half = [&](CellId half, const I& part) {
      side = part;
      return walk(half, box, visit);
    };
    const bool finished =
        walk_half(cell.halves, I(whole.lower(), cut)) && walk_half(cell.halves + 1, I(cut, whole.upper()));
    side = whole;
    return finished;
  }

 private:
  /// Leaves and split cells need different things, which share their places to save memory.
  struct Cell {
    typename I::Bound cut_or_grain = 1;
    std::uint32_t side_or_node = no_id;
    CellId halves = no_id;
    CellId parent = no_id;
    /// The first of a list of safe boxes inside the cell.
    std::uint32_t safe = no_id;
  };

  std::vector<Cell> cells_;
  BoxList<I> safe_boxes_;
  std::vector<std::uint32_t> next_safe_;
};

}  // namespace quasar
