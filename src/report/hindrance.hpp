// Why there is no verdict, and what to try next.
#pragma once

#include "quasar/decide/findings.hpp"
#include "quasar/report/answer.hpp"

namespace quasar {

// `system` gives the names. The findings may be about one with a further clock.

/// `unsafe` is what to call the unsafe set.
[[nodiscard]] Answer::Record loss_record(const LostEnclosure& loss, const System& system,
                                         std::string_view unsafe);

/// Adds the fields `lost` and `nearest`, as far as they are known, and `advice`.
void add_hindrances(const Findings& findings, const System& system, Answer& answer);

}  // namespace quasar
