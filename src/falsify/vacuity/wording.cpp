#include "wording.hpp"

#include <array>
#include <charconv>

#include "quasar/formats/description.hpp"
#include "quasar/formats/ha/writer.hpp"

namespace quasar::vacuity {

const Variable& variable_or_input(const System& system, std::size_t index) {
  return index < system.dimension() ? system.variables[index] : system.inputs[index - system.dimension()];
}

std::string number_text(double value) {
  std::array<char, 32> text{};
  return {text.data(),
          std::to_chars(text.data(), text.data() + text.size(), value, std::chars_format::general, 4).ptr};
}

std::string mode_text(const System& system, std::size_t mode) { return "mode " + system.modes[mode].name; }

std::string formula_text(const Formula& formula, const System& system) {
  return "`" + describe_formula(formula, system) + "`";
}

std::string range_text(const Variable& variable) {
  return "[" + to_text(variable.low, {}) + ", " + to_text(variable.high, {}) + "]";
}

std::string ranges_text(const System& system, const Formula& formula) {
  constexpr std::size_t most_shown = 4;
  const std::vector<std::size_t> mentioned = formula.variables();
  std::string text;
  for (std::size_t k = 0; k < std::min(most_shown, mentioned.size()); ++k) {
    const Variable& variable = variable_or_input(system, mentioned[k]);
    text += (k == 0 ? "" : ", ") + variable.name + " in " + range_text(variable);
  }
  return mentioned.size() > most_shown ? text + " and others" : text;
}

}  // namespace quasar::vacuity
