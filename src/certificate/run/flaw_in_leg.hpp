#pragma once

#include <string>

namespace quasar {

[[nodiscard]] inline std::string flaw_in_leg(std::size_t leg, const std::string& flaw) {
  return "leg " + std::to_string(leg) + " of the run: " + flaw;
}

}  // namespace quasar
