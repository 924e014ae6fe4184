// The sets that a flowpipe carries: zonotopes with many generators. Needs upward rounding.
#pragma once

#include "quasar/flow/flowpipe/matrix.hpp"
#include "quasar/numeric/box.hpp"

namespace quasar {

/// The points centre + G e + r, for e in [-1, 1]^m and |r| <= slack, that lie in `bounds`.
struct ReachSet {
  /// The box must be bounded.
  [[nodiscard]] static ReachSet of_box(BoxView<Interval> box);
  /// The origin, with no bounds.
  [[nodiscard]] static ReachSet zero(std::size_t dimension);

  [[nodiscard]] std::size_t dimension() const { return centre.size(); }
  [[nodiscard]] std::size_t order() const { return generators.columns(); }
  /// How far the zonotope reaches from its centre. This and `side` ignore the bounds.
  [[nodiscard]] double radius(std::size_t variable) const {
    return generators.row_norm(variable) + slack[variable];
  }
  [[nodiscard]] Interval side(std::size_t variable) const {
    return to_interval({centre[variable], radius(variable)});
  }
  /// Holds direction . x for all points of the set.
  [[nodiscard]] Interval range(std::span<const double> direction) const;
  /// Whether all numbers are within `largest_magnitude`. A set that fails this says nothing.
  [[nodiscard]] bool is_moderate() const;

  /// Adds a value from the interval to a variable.
  void shift(std::size_t variable, const Interval& offset);
  /// Turns a variable's slack into a generator, which a linear map does not wrap.
  void give_slack_a_generator(std::size_t variable);

  std::vector<double> centre;
  Matrix generators;
  std::vector<double> slack;
  Box bounds;
  /// Generator j stems from side sides[j] of the box that the runs started in. These are never merged.
  std::vector<std::size_t> sides;
};

/// The points (1 - s) (c0 + G0 e) + s (c1 + G1 e) + r, for s in [0, 1], that lie in `bounds`. It holds the
/// states during one step. G0 may have fewer columns than G1. The matrices must outlive the sweep.
struct Sweep {
  /// The set at rest.
  [[nodiscard]] static Sweep of(const ReachSet& set);

  /// Sets `bounds` and `magnitudes` from the other members.
  void measure();
  /// One zonotope around it: the generators' means, and then one for the time.
  [[nodiscard]] ReachSet as_set() const;

  std::array<const Matrix*, 2> generators{};
  std::array<std::vector<double>, 2> centres;
  std::vector<double> slack;
  Box bounds;
  /// At least |centre| + radius, at both ends.
  std::vector<double> magnitudes;
};

}  // namespace quasar
