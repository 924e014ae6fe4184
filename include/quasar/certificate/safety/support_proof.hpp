// A proof of safety for one affine flow, by the supports of its reach sets.
#pragma once

#include <optional>
#include <string>

#include "quasar/model/system.hpp"
#include "quasar/numeric/budget.hpp"

namespace quasar {

/// How the pass was made. Neither number is trusted.
struct SupportProof {
  int level = 0;
  std::size_t steps = 0;
};

/// Makes the pass afresh. Returns what fails, or nothing if the system is safe. Needs `UpwardRounding`.
[[nodiscard]] std::optional<std::string> find_flaw(const System& system, const SupportProof& proof,
                                                   const StopFlag& stop);

}  // namespace quasar
