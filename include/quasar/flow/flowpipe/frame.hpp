// Axes that follow a set, so that a box in them loses little. Needs upward rounding.
#pragma once

#include "quasar/flow/flowpipe/reach_set.hpp"

namespace quasar {

/// Any two square matrices make a frame. It is useful if they are nearly inverse.
struct Frame {
  /// Row k gives a state's k-th coordinate.
  Matrix coordinates;
  /// Column k is the k-th axis.
  Matrix axes;
};

struct FittedFrame {
  Frame frame;
  /// The vectors' typical extent along each axis.
  std::vector<double> spreads;
};

/// Axes along which the columns of `vectors` are about uncorrelated. Each coordinate is one variable, less
/// what earlier ones predict of it. The variables in `plain` come first, and are coordinates as they are.
/// `centre` tells which extents are only rounding errors, and no axis is thinner than `thinnest` times its
/// variable.
[[nodiscard]] FittedFrame fit_frame(const Matrix& vectors, std::span<const double> centre, double thinnest,
                                    std::span<const std::size_t> plain = {});

/// The vectors' coordinates, in units of the spreads.
[[nodiscard]] Matrix whitened(const Matrix& vectors, const FittedFrame& fitted);

/// Adds to each point of the set every x with |x| <= magnitudes whose coordinates lie in `sides`.
/// The set's bounds stay as they are.
void add_box(ReachSet& set, const Frame& frame, BoxView<Interval> sides, std::span<const double> magnitudes);

}  // namespace quasar
