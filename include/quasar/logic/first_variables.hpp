// Lists of variables as terms.
#pragma once

#include "quasar/logic/term.hpp"

namespace quasar {

/// Variables 0 to count - 1: the replacements of a `Substitution` that changes nothing.
[[nodiscard]] inline std::vector<Term> first_variables(std::size_t count) {
  std::vector<Term> variables;
  variables.reserve(count);
  for (std::size_t i = 0; i < count; ++i) variables.push_back(Term::variable(i));
  return variables;
}

/// The variables with these indices, in their order.
[[nodiscard]] inline std::vector<Term> variables_at(std::span<const std::size_t> indices) {
  std::vector<Term> variables;
  variables.reserve(indices.size());
  for (const std::size_t i : indices) variables.push_back(Term::variable(i));
  return variables;
}

}  // namespace quasar
