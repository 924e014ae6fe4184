#pragma once

#include "box_sketch.hpp"
#include "quasar/certificate/safety/flowpipe_proof.hpp"
#include "quasar/certificate/safety/node_set.hpp"
#include "quasar/certificate/safety/support_proof.hpp"

namespace quasar {

/// Encloses the flows from the nodes in thin slices, grouped by mode, with a bounded amount of work.
/// Needs `UpwardRounding`.
void sketch_tubes(const System& system, const NodeSet<Interval>& set, BoxSketch& sketch,
                  const StopFlag& stop);

/// The same for the steps of flowpipes. Warm-ups are left out, since they hold states that no run reaches.
void sketch_tubes(const System& system, const FlowpipeProof& proof, BoxSketch& sketch, const StopFlag& stop);

/// Boxes around the states during each slice of time.
struct SupportBoxes {
  /// Those that the work sufficed for, ascending.
  std::vector<std::size_t> variables;
  BoxList<Interval> boxes;
};
/// Each of the first `dimension` variables takes a pass of its own, and those of Unsafe go first.
[[nodiscard]] SupportBoxes support_boxes(const System& system, const SupportProof& proof,
                                         std::size_t dimension, const StopFlag& stop);

}  // namespace quasar
