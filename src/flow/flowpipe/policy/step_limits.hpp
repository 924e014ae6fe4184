// How long a step should be, for what lies ahead of it. All of this is heuristic.
#pragma once

#include "../compiled_mode.hpp"
#include "quasar/flow/flowpipe/flowpipe.hpp"

namespace quasar {

/// A step's length for which the motions that have not died out by its end turn by at most `angle`, or 0 if
/// that is not far longer than the fastest motion allows. `rate` is the spectral radius of |slopes|.
[[nodiscard]] double stiff_length(const Matrix& slopes, double rate, double angle);

/// At most `length`, and less if the centre would then pass by an anchor's.
[[nodiscard]] double length_to_anchor(std::span<const Anchor> anchors, const FlowpipeLeg& leg,
                                      std::span<const double> velocity, double length);

/// After an attempt of this length: the same, or a shorter one that ends before a guard or crosses it in
/// about that many slices. `usual` is the length away from guards.
[[nodiscard]] double length_at_guards(CompiledMode& mode, const LinearisedStep& step, double length,
                                      double usual, double slices);

/// Likewise, a shorter one if only the states between the two ends may be unsafe.
[[nodiscard]] double length_at_unsafe(CompiledMode& mode, const LinearisedStep& step, double length,
                                      double usual);

}  // namespace quasar
