#pragma once

#include "quasar/certificate/run/run.hpp"
#include "quasar/model/trace.hpp"

namespace quasar {

/// A run into Unsafe that the checker's replay has accepted.
struct Witness {
  Run run;
  Trace trace;
};

}  // namespace quasar
