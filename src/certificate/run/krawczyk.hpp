#pragma once

#include "quasar/logic/term.hpp"
#include "quasar/numeric/box.hpp"

namespace quasar {

/// Proves that as many terms as unknowns have a common zero near the unknowns' sides of the box, for any
/// values of the other variables in theirs. On success those sides enclose it.
[[nodiscard]] bool enclose_zero(std::span<const Term> terms, std::span<const std::size_t> unknowns, Box& box);

}  // namespace quasar
