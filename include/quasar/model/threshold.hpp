// Systems that are unsafe where a term is large. No state is unsafe in which the term is undefined.
#pragma once

#include "quasar/model/system.hpp"

namespace quasar {

/// The same system, with this as the unsafe set of every mode.
[[nodiscard]] inline System with_unsafe(System system, const Formula& states) {
  for (Mode& mode : system.modes) mode.unsafe = states;
  return system;
}

/// It is unsafe if some run takes the term to the level.
[[nodiscard]] inline System with_unsafe_from(const System& system, const Term& term, const Rational& level) {
  return with_unsafe(system, at_most(level, term));
}

/// It is safe if no run takes the term past the level.
[[nodiscard]] inline System with_unsafe_above(const System& system, const Term& term, const Rational& level) {
  return with_unsafe(system, less(level, term));
}

}  // namespace quasar
