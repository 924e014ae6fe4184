// Bounds on a term, in words.
#pragma once

#include "quasar/decide/bound.hpp"
#include "quasar/report/answer.hpp"

namespace quasar {

/// `system` gives the names. `reason` is used only if the bracket is wider than was asked. It adds no run.
[[nodiscard]] Answer answer_for(const Bound& bound, const Extreme& extreme, const System& system,
                                const std::string& reason);

/// Adds the fields `extreme`, `term` and `bound`.
void add_bracket(const ExtremeBracket& bracket, const System& system, Answer& answer);

/// Such as "[0.433, 0.437]" or "(-inf, 4]".
[[nodiscard]] std::string bracket_text(const ExtremeBracket& bracket);

/// Says so if the far end is owed to the variables' ranges, and not to the dynamics or the invariants.
[[nodiscard]] std::optional<ModelWarning> range_edge_warning(const Bound& bound, const Extreme& extreme,
                                                             const System& system);

}  // namespace quasar
