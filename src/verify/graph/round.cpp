#include "round.hpp"

#include "graph_policy.hpp"
#include "quasar/model/state_space.hpp"

namespace quasar {
namespace {

/// After this many growths a side that grows again takes up its whole cell, so growing ends.
constexpr int max_growths = 6;
/// A piece falls into at most 128 at a time.
constexpr int max_cuts_at_once = 7;
/// Keeps rounding from cutting a node that is just as large as its grain.
constexpr double grain_slack = 1.001;
/// The share of its width by which a growing side overshoots. It doubles with each growth.
constexpr double first_widening = 0.02;
/// A side below this share of the grain is as wide as it is by rounding alone.
constexpr double thin_share = 1e-6;

}  // namespace

template <class I>
Round<I>::Round(const System& system, const GraphOptions& options, std::span<const double> scales,
                Places<I>& places, Partition<I>& partition)
    : options_(&options),
      scales_(scales),
      places_(&places),
      partition_(&partition),
      boxes_(scales.size()),
      ranges_(range_box<I>(system.variables)) {}

template <class I>
void Round<I>::land(NodeId source, std::uint32_t site, CellId cell, BoxView<I> box) {
  places_->prepare(site);
  piece_.assign(box.begin(), box.end());
  // The partition must not change during a walk.
  std::vector<std::pair<CellId, BoxOf<I>>> far_pieces;
  partition_->walk(cell, piece_, [&](CellId leaf, BoxView<I> piece) {
    if (is_too_far(partition_->node(leaf), piece)) {
      far_pieces.emplace_back(leaf, BoxOf<I>(piece.begin(), piece.end()));
    } else {
      add_edge(source, absorb(site, leaf, piece));
    }
    return true;
  });
  for (const auto& [leaf, piece] : far_pieces) separate(source, site, leaf, piece);
}

/// Whether the box around a node and a piece would hold states that are far from both. Leaves it in
/// `joined_`.
template <class I>
bool Round<I>::is_too_far(NodeId id, BoxView<I> piece) {
  if (id == no_id || !is_guaranteed(*options_) || box_contains(boxes_[id], piece)) return false;
  joined_.assign(piece.begin(), piece.end());
  extend_to(joined_, boxes_[id]);
  return longest_side(nodes_[id].site, joined_).second >
         graph_policy::widest_merger * partition_->grain(nodes_[id].cell);
}

/// Splits a leaf whose node is too far from a piece, and lands the piece again.
template <class I>
void Round<I>::separate(NodeId source, std::uint32_t site, CellId cell, BoxView<I> piece) {
  const NodeId id = partition_->node(cell);
  joined_.assign(piece.begin(), piece.end());
  extend_to(joined_, boxes_[id]);
  const std::size_t side = longest_side(site, joined_).first;
  const Cut cut{side, cut_for(site, side, joined_[side])};
  const I& own = boxes_[id][side];
  if (own.lower() < cut.at && cut.at < own.upper()) {
    divide(id, cut);
  } else {
    nodes_[id].cell = partition_->split(cell, side, cut.at) + (own.upper() <= cut.at ? 0 : 1);
    partition_->node(nodes_[id].cell) = id;
  }
  land(source, site, cell, piece);
}

template <class I>
void Round<I>::add_edge(NodeId source, NodeId target) {
  if (source == no_id || source == target) return;
  edges_.sources.push_back(source);
  edges_.targets.push_back(target);
}

template <class I>
NodeId Round<I>::absorb(std::uint32_t site, CellId cell, BoxView<I> piece) {
  NodeId& id = partition_->node(cell);
  const bool is_new = id == no_id;
  if (is_new) {
    id = static_cast<NodeId>(nodes_.size());
    nodes_.push_back({.cell = cell, .site = site});
    boxes_.push_back(piece);
    waiting_.push_back(id);
  } else if (box_contains(boxes_[id], piece)) {
    return id;
  }
  if (!is_guaranteed(*options_)) {
    grow(id, piece, is_new);
  } else if (!is_new || (!is_dividing_ && (*places_)[site].place.kind != Place::Kind::initial)) {
    grow_closely(id, piece, is_new);
  }
  return id;
}

/// Each growth of a followed node gains a fixed length or reaches the border of the leaf, so growing ends.
template <class I>
void Round<I>::grow_closely(NodeId id, BoxView<I> piece, bool is_new) {
  Node& node = nodes_[id];
  const std::span<I> box = boxes_[id];
  const bool was_followed = node.state == State::followed;
  cell_ = (*places_)[node.site].bounds;
  partition_->clip(node.cell, cell_);
  const double grain = partition_->grain(node.cell);
  const double margin = graph_policy::growth_margin(grain, node.growths, places_->traits(node.site));
  for (std::size_t i = 0; i < box.size(); ++i) {
    if (!is_new && box[i].contains(piece[i])) continue;
    box[i] = hull(box[i], piece[i]);
    // Clocks and the like stay thin for as long as they are.
    if (!was_followed && approximate(box[i].width()) <= thin_share * grain * scales_[i]) continue;
    box[i] = hull(box[i], intersect(piece[i] + I::around_zero(margin * scales_[i]), cell_[i]));
  }
  if (!was_followed) return;
  if (node.growths < UINT8_MAX) ++node.growths;
  wait_again(id);
}

template <class I>
void Round<I>::grow(NodeId id, BoxView<I> piece, bool is_new) {
  Node& node = nodes_[id];
  const std::span<I> box = boxes_[id];
  const bool was_followed = node.state == State::followed;
  const bool fills_cell =
      options_->strategy == Strategy::grid && (*places_)[node.site].place.kind != Place::Kind::initial;
  if (fills_cell || was_followed) {
    cell_ = (*places_)[node.site].bounds;
    partition_->clip(node.cell, cell_);
  }
  const double grain = partition_->grain(node.cell);
  for (std::size_t i = 0; i < box.size(); ++i) {
    if (!is_new && box[i].contains(piece[i])) continue;
    const I joined = hull(box[i], piece[i]);
    I wider = joined;
    if (fills_cell) {
      // Clocks and the like stay thin for as long as they are.
      if (was_followed || approximate(joined.width()) > thin_share * grain * scales_[i]) {
        wider = joined + I::around_zero(grain * scales_[i] * (1 << node.growths));
      }
    } else if (was_followed) {
      wider = joined + I::around_zero(first_widening * approximate(joined.width()) * (1 << node.growths));
    }
    if (was_followed && node.growths >= max_growths) wider = I::entire();
    if (!fills_cell) {
      wider = I(piece[i].lower() < box[i].lower() ? wider.lower() : joined.lower(),
                piece[i].upper() > box[i].upper() ? wider.upper() : joined.upper());
    }
    box[i] = wider == joined ? joined : hull(joined, intersect(wider, cell_[i]));
  }
  if (!was_followed) return;
  node.growths = static_cast<std::uint8_t>(std::min(node.growths + 1, max_growths));
  wait_again(id);
}

template <class I>
void Round<I>::wait_again(NodeId node) {
  nodes_[node].state = State::waiting;
  waiting_.push_back(node);
}

template <class I>
std::pair<std::size_t, double> Round<I>::longest_side(std::uint32_t site, BoxView<I> box) const {
  std::pair<std::size_t, double> longest{0, 0};
  const std::vector<double>& weights = (*places_)[site].weights;
  for (std::size_t i = 0; i < scales_.size(); ++i) {
    const I& side = box[i];
    const double length = approximate(side.width()) * weights[i] / scales_[i];
    if (length > longest.second && side.is_bounded() && side.lower() < side.midpoint() &&
        side.midpoint() < side.upper()) {
      longest = {i, length};
    }
  }
  return longest;
}

template <class I>
double Round<I>::extent_before_cut(NodeId node, int cuts) const {
  std::vector<double> lengths = (*places_)[nodes_[node].site].weights;
  for (std::size_t i = 0; i < scales_.size(); ++i) {
    lengths[i] *= boxes_[node][i].is_bounded() ? approximate(boxes_[node][i].width()) / scales_[i] : 0;
  }
  for (; cuts > 1; --cuts) *std::ranges::max_element(lengths) /= 2;
  return *std::ranges::max_element(lengths);
}

/// All partitions cut along the same halvings of the ranges. Otherwise instant jumps between them would
/// let boxes creep from cell to overlapping cell for ever.
template <class I>
typename I::Bound Round<I>::cut_for(std::uint32_t site, std::size_t side, const I& part) const {
  const bool has_no_cycle = options_->jumps || (*places_)[site].place.kind == Place::Kind::initial;
  if (has_no_cycle || !ranges_[side].contains(part)) return part.midpoint();
  for (I whole = ranges_[side];;) {
    typename I::Bound cut = whole.midpoint();
    if (part.lower() < cut && cut < part.upper()) return cut;
    if (cut == whole.lower() || cut == whole.upper()) return part.midpoint();
    whole = cut <= part.lower() ? I(cut, whole.upper()) : I(whole.lower(), cut);
  }
}

template <class I>
auto Round<I>::cut_if_large(std::uint32_t site, CellId cell, BoxView<I> box) const -> std::optional<Cut> {
  const auto [side, length] = longest_side(site, box);
  if (length <= grain_slack * partition_->grain(cell)) return {};
  return Cut{side, cut_for(site, side, box[side])};
}

template <class I>
bool Round<I>::split_cell(std::uint32_t site, CellId cell, std::span<I> box, int levels) {
  const std::optional<Cut> due = levels > 0 ? cut_if_large(site, cell, box) : std::nullopt;
  if (!due) return false;
  const auto& [side, cut] = *due;
  const I whole = box[side];  // NOLINT(performance-unnecessary-copy-initialization): the side changes
  const CellId lower = partition_->split(cell, side, cut);
  box[side] = I(whole.lower(), cut);
  split_cell(site, lower, box, levels - 1);
  box[side] = I(cut, whole.upper());
  split_cell(site, lower + 1, box, levels - 1);
  box[side] = whole;
  return true;
}

template <class I>
std::optional<NodeId> Round<I>::next() {
  while (!waiting_.empty()) {
    const NodeId id = waiting_.front();
    waiting_.pop_front();
    if (nodes_[id].state != State::divided) return id;
  }
  return {};
}

template <class I>
bool Round<I>::divide_if_large(NodeId id) {
  const CellId cell = nodes_[id].cell;
  const std::optional<Cut> due = cut_if_large(nodes_[id].site, cell, boxes_[id]);
  if (!due) return false;
  // In many dimensions a box that is far too large for its grain would fall into countless pieces.
  if (options_->strategy == Strategy::pieces) {
    partition_->set_grain(cell, std::max(partition_->grain(cell), extent_before_cut(id, max_cuts_at_once)));
  }
  divide(id, *due);
  return true;
}

template <class I>
void Round<I>::divide(NodeId id, const Cut& cut) {
  partition_->split(nodes_[id].cell, cut.side, cut.at);
  nodes_[id].state = State::divided;
  // The halves get no margin, which would add up from one division to the next.
  is_dividing_ = true;
  land(id, nodes_[id].site, nodes_[id].cell, boxes_[id]);
  is_dividing_ = false;
}

template <class I>
bool Round<I>::is_surrounded(NodeId id) {
  const auto& site = (*places_)[nodes_[id].site];
  if (site.place.kind != Place::Kind::ordinary) return false;
  const double room = graph_policy::rim_share * partition_->grain(nodes_[id].cell);
  joined_.clear();
  for (std::size_t i = 0; i < scales_.size(); ++i) {
    const I& side = boxes_[id][i];
    joined_.push_back(hull(side, intersect(side + I::around_zero(room * scales_[i]), site.bounds[i])));
  }
  // A walk passes over what is safe for good, so that shows only as missing volume.
  double share = 0;
  piece_ = joined_;
  const bool has_nodes = partition_->walk(site.root, piece_, [&](CellId leaf, BoxView<I> piece) {
    double volume = 1;
    for (std::size_t i = 0; i < piece.size(); ++i) {
      if (piece[i] != joined_[i]) volume *= approximate(piece[i].width()) / approximate(joined_[i].width());
    }
    share += volume;
    const NodeId other = partition_->node(leaf);
    return other != no_id && box_contains(boxes_[other], piece);
  });
  return has_nodes && share * grain_slack >= 1;
}

/// This only orders the work: the other nodes are split too, if later.
template <class I>
std::vector<bool> Round<I>::near_rim() {
  std::vector<bool> on_rim(nodes_.size());
  for (NodeId id = 0; id < nodes_.size(); ++id) {
    const State state = nodes_[id].state;
    on_rim[id] = state == State::bad || (state != State::divided && !is_surrounded(id));
  }
  std::vector<bool> near = on_rim;
  // The edges from a divided node to its parts come after those into it.
  for (std::size_t k = edges_.sources.size(); k-- > 0;) {
    const NodeId source = edges_.sources[k];
    if (!on_rim[edges_.targets[k]]) continue;
    near[source] = true;
    if (nodes_[source].state == State::divided) on_rim[source] = true;
  }
  return near;
}

template <class I>
std::vector<NodeId> Round<I>::close() {
  std::vector<NodeId> bad;
  for (NodeId id = 0; id < nodes_.size(); ++id) {
    if (nodes_[id].state == State::bad) bad.push_back(id);
  }
  return paths_to_bad(nodes_.size(), std::exchange(edges_, {}), bad);
}

template <class I>
void Round<I>::clear() {
  for (const Node& node : nodes_) {
    if (partition_->is_leaf(node.cell)) partition_->node(node.cell) = no_id;
  }
  nodes_.clear();
  boxes_.clear();
}

template class Round<Interval>;
template class Round<BigInterval>;

}  // namespace quasar
