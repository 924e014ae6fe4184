// The pieces of which warnings are made.
#pragma once

#include "quasar/model/system.hpp"

namespace quasar::vacuity {

/// The variable with this index in a flow.
[[nodiscard]] const Variable& variable_or_input(const System& system, std::size_t index);

/// Four digits, whatever the locale.
[[nodiscard]] std::string number_text(double value);
/// Such as "mode off".
[[nodiscard]] std::string mode_text(const System& system, std::size_t mode);
/// In backquotes, and cut off if it is long.
[[nodiscard]] std::string formula_text(const Formula& formula, const System& system);
/// Such as "[0, 10]".
[[nodiscard]] std::string range_text(const Variable& variable);
/// Such as "x in [0, 10], y in [0, 1]", for the first few variables that the formula mentions.
[[nodiscard]] std::string ranges_text(const System& system, const Formula& formula);

}  // namespace quasar::vacuity
