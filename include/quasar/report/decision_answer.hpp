// Decisions in words.
#pragma once

#include "quasar/decide/decider.hpp"
#include "quasar/report/answer.hpp"

namespace quasar {

/// `system` gives the names. `reason` is used only for `unknown`.
[[nodiscard]] Answer answer_for(const Decision& decision, const System& system, const std::string& reason);

}  // namespace quasar
