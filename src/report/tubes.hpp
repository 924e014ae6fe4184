#pragma once

#include "box_sketch.hpp"
#include "quasar/certificate/safety/node_set.hpp"

namespace quasar {

/// Encloses the flows from the nodes in thin slices, grouped by mode, with a bounded amount of work.
/// Needs `UpwardRounding`.
void sketch_tubes(const System& system, const NodeSet<Interval>& set, BoxSketch& sketch,
                  const StopFlag& stop);

}  // namespace quasar
