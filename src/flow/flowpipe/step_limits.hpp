// How long a step should be, for what lies ahead of it. All of this is heuristic.
#pragma once

#include "compiled_mode.hpp"
#include "quasar/flow/flowpipe/flowpipe.hpp"

namespace quasar {

/// At most `length`, and less if the centre would then pass by an anchor's.
[[nodiscard]] double length_to_anchor(std::span<const Anchor> anchors, const FlowpipeLeg& leg,
                                      std::span<const double> velocity, double length);

/// After an attempt of this length: the same, or a shorter one that ends before a guard or crosses it in thin
/// slices. `usual` is the length away from guards.
[[nodiscard]] double length_at_guards(CompiledMode& mode, const LinearisedStep& step, double length,
                                      double usual);

/// Likewise, a shorter one if only the states between the two ends may be unsafe.
[[nodiscard]] double length_at_unsafe(CompiledMode& mode, const LinearisedStep& step, double length,
                                      double usual);

}  // namespace quasar
