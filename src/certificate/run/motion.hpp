// One leg's equation of motion, and what is known exactly about its solution.
#pragma once

#include "quasar/certificate/run/exact_state.hpp"

namespace quasar {

struct Motion {
  /// The equation x' = rates(x), and what must hold throughout for its solution to be a flow of the mode.
  std::vector<Term> rates;
  Formula required;
};

/// Nothing if the leg does not fit the mode.
[[nodiscard]] std::optional<Motion> motion_of(const System& system, std::size_t mode, const Leg& leg);

/// Whether a term's form shows it to be zero wherever it is defined.
[[nodiscard]] bool vanishes(const Term& term);

/// The solution in which every variable that can stand still does.
struct SettledMotion {
  SettledMotion(std::span<const Term> motion, const ExactState& start);

  /// Puts in the rational values of the variables that stand still.
  [[nodiscard]] Term simplified(const Term& term) const;

  /// The rates, simplified in that way.
  std::vector<Term> rates;
  /// For each variable whose speed is constant, that speed as a term over the symbols.
  std::vector<std::optional<Term>> speeds;

 private:
  std::vector<Term> known_;
};

}  // namespace quasar
