// How finely the cell graph looks, and for how long it follows a node. Nothing here can make a proof wrong,
// since a node is safe only by what the follower shows. Termination needs only that grains tend to zero, and
// the floor on a flow's time.
//
// Grains and extents are in units of the scales.
#pragma once

#include <cmath>

#include "places.hpp"

namespace quasar::graph_policy {

/// A grain of this share of a side makes sure that the side is cut.
inline constexpr double just_below = 0.99;
/// In one go a grain falls to no less than this share, however small the nodes, since they may grow again.
inline constexpr double steepest_fall = 1.0 / 8;
/// The least progress of a grain that is not meant to cut yet.
inline constexpr double slow_fall = 0.9;

/// The grain at which a node is followed. A small piece gets a finer one than its cell asks for, since that
/// costs little, but within bounds, since a point would ask for 0.
inline double following_grain(double cell_grain, double extent) {
  constexpr double finest_share = 1.0 / 16;
  return std::clamp(2 * extent, finest_share * cell_grain, cell_grain);
}

/// For a bad node that lags behind the round: a grain at which it is cut once or twice, or else followed much
/// more finely.
inline double catching_up_grain(double grain, double extent, double extent_before_second_cut) {
  return std::max(slow_fall * std::clamp(extent, steepest_fall * grain, grain),
                  std::min(just_below * grain, just_below * extent_before_second_cut));
}

/// Aims at two to four times as many nodes in each round: less repeats work, and more overshoots.
class GrainSchedule {
 public:
  explicit GrainSchedule(Strategy strategy) : strategy_(strategy) {}

  [[nodiscard]] double grain() const { return grain_; }
  /// How often the largest node in doubt is to be cut.
  [[nodiscard]] int cuts() const { return cuts_; }
  /// A node that is far larger than the grain would fall into too many pieces at once.
  [[nodiscard]] int most_cuts() const { return cuts_ + 2; }

  /// Cuts more often after a round that gained less than half as many nodes again.
  void plan_cuts(std::span<const RoundSummary> rounds) {
    const bool grew = rounds.size() < 2 || 2 * rounds.back().nodes > 3 * rounds.end()[-2].nodes;
    cuts_ = grew ? usual_cuts : std::min(cuts_ + 1, most_planned_cuts);
  }

  /// Takes the largest node in doubt: its extent, and the side that the last of `cuts()` would halve.
  void shrink(double extent, double extent_before_last_cut) {
    const bool is_grid = strategy_ == Strategy::grid;
    if (is_grid && extent > 2 * grain_) {
      // The cells have yet to catch up with the grain.
      grain_ *= slow_fall;
      return;
    }
    const double finest = std::min(grain_, std::max(extent, steepest_fall * grain_)) / just_over_two;
    const double coarsest = (is_grid ? least_fall_on_grid : most_rise_of_pieces) * grain_;
    grain_ = std::clamp(just_below * extent_before_last_cut, finest, coarsest);
  }

 private:
  static constexpr int usual_cuts = 2;
  static constexpr int most_planned_cuts = 4;
  /// Lets a round halve every side once, but none twice.
  static constexpr double just_over_two = 2.1;
  /// The grid's grain must tend to zero.
  static constexpr double least_fall_on_grid = 0.95;
  /// New weights of the sides can make pieces larger than they seemed.
  static constexpr double most_rise_of_pieces = 4;

  Strategy strategy_;
  double grain_ = 1;
  int cuts_ = usual_cuts;
};

/// The levels by which a cell of the grid is split ahead of a round. The rest waits until runs land there.
inline constexpr int levels_split_ahead = 3;

/// Only the nodes that are soon due for a cut need weights for their sides.
inline bool is_due_for_a_cut(double extent, double grain) { return extent > grain / 4; }
/// An experiment costs several flows, so a site with few nodes gets one only now and then.
inline bool is_worth_an_experiment(std::size_t nodes, std::size_t round) {
  return nodes >= 4 || round % 4 == 1;
}
/// An experiment stops short of the node's own time, at which its runs may already be leaving.
inline constexpr double experiment_time_share = 0.9;

/// The centre of a bad node is followed at this share of its grain, to see whether any cut could help.
inline constexpr double probe_grain_share = 1.0 / 16;

/// Snapping moves a state by up to a cell, which is like an error of grain / elapsed in its derivative. This
/// floor on the time makes that error vanish as the cells shrink.
inline double least_time_on_grid(double grain, double time_scale) {
  return 0.25 * std::sqrt(grain) * time_scale;
}
/// Ends a flow whose steps shrink too fast to reach that floor.
inline constexpr std::size_t most_steps_to_least_time = 4096;

/// Runs snap to the grid once they have spread this far: over three cells, so that snapping adds only a part.
/// Real spreading is no loss, and with choices it lands in a thin hull that only a long flow makes plain.
inline double widest_on_grid(double grain, const ModeTraits& traits) {
  const double root = std::sqrt(grain);
  const double spread =
      (traits.has_choices ? 1.6 : 0.4) * (traits.has_choices && traits.is_uniform ? std::sqrt(root) : root);
  return std::max(3 * grain, traits.is_inclusion ? spread : 0);
}

/// The same for steps by faces. They are exact where the variables move independently. A series errs by the
/// square of the width, so an inclusion does better to land early.
inline double widest_between_faces(double grain, const ModeTraits& traits, bool by_series) {
  const double usual = widest_on_grid(grain, traits);
  if (!traits.is_inclusion) return usual;
  if (traits.is_separable) return std::max(usual, 4 * std::sqrt(std::sqrt(grain)));
  return by_series && !traits.is_uniform ? 0.1 * usual : usual;
}
/// Init and the jumps have few nodes, whose runs go on while a zonotope holds them better than cells would.
inline bool is_sharp(const Zonotope& shape, double width, double grain, std::span<const double> scales) {
  for (std::size_t i = 0; i < scales.size(); ++i) {
    if (shape.excess(i) > 0.5 * grain * scales[i]) return false;
  }
  return width <= std::sqrt(grain);
}
/// A landing is held to the convex hull of the rates along the whole flow. So with choices a flow must shrink
/// to a point, however slowly.
inline double farthest_with_choices(double grain) { return 8 * std::sqrt(std::sqrt(grain)); }
/// With bounded rates, the steps to the least time are bounded by a constant, which this outgrows.
inline std::size_t most_steps_between_faces(double grain) {
  return std::size_t{512} * static_cast<std::size_t>(std::max(8, -std::ilogb(grain)));
}

/// Two landings share a node only within this many grains, so that no node holds states far from all of them.
inline constexpr double widest_merger = 2;
/// How far a node reaches beyond a landing, after it has grown so many times. A small margin snaps the runs
/// by much less than a cell, but has the node followed more often. That pays where boxes are exact.
inline double growth_margin(double grain, int growths, const ModeTraits& traits) {
  constexpr int most_patience = 24;
  const int patience = traits.is_separable ? std::min(most_patience, 6 - (2 * std::ilogb(grain))) : 2;
  return std::ldexp(grain, std::min(0, growths - patience));
}

/// The grain of the nodes that neither lie on the rim nor land on it. It lags ever more, but tends to zero.
inline double inner_grain(double grain) { return std::max(grain, std::sqrt(grain) / 4); }
/// A node is on the rim unless nodes cover its surroundings up to this share of its grain.
inline constexpr double rim_share = 0.25;

/// Runs that neither spread nor leave, such as those near an attractor, land after this many steps.
inline constexpr std::size_t max_taylor_steps = 48;
inline constexpr std::size_t max_box_steps = 256;
inline constexpr std::size_t max_untimed_steps = 300;

/// A piece that has run out of work is taken up again if it has spread by no more than this factor.
inline constexpr double tolerable_spread = 4;
/// A side whose error is a quarter of its range, and of the side itself, will not recover.
inline bool is_blurred(double error, double scale, double width) {
  return error > 0.25 * scale && error > width / 4;
}

}  // namespace quasar::graph_policy
