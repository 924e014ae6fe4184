// Systems as dReach's `.drh` text.
#pragma once

#include "quasar/formats/export_error.hpp"
#include "quasar/model/flow_clock.hpp"

namespace quasar {

/// When the ranges of the system bind. dReach knows only `at_ends`, so the other kind adds invariants.
enum class RangesBind : std::uint8_t { throughout, at_ends };

/// Mode i gets the number i + 1. Throws `ExportError` for inputs, for flows that are not one equation for
/// each variable, for a start in several modes and for variables that are not confined.
[[nodiscard]] std::string to_drh(const System& system, const FlowTime& time,
                                 RangesBind ranges = RangesBind::throughout);

}  // namespace quasar
