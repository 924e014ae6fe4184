// Flows whose solutions polynomial arithmetic can express (Cimatti, Mover and Tonetta, sections 5 and 6).
//
// Let L be the derivative along the flow. If (L - r_1) ... (L - r_m) g = 0 for rational r_k, then g is a
// polynomial in time when all r_k are zero, and a combination of the e^(r_k t) when they are distinct. In
// the second case every r_k is a whole multiple of one unit u, and z = e^(u t) takes the place of time.
#pragma once

#include "quasar/logic/expansion.hpp"
#include "quasar/logic/formula.hpp"

namespace quasar::delta {

class SolvedFlow {
 public:
  /// Throws an `ExportError`, which uses the names, if the flow is of neither kind.
  SolvedFlow(std::span<const Term> rates, std::span<const std::string> names);

  /// Zero if the flow's parameter is the time t. Otherwise the parameter is z = e^(unit * t).
  [[nodiscard]] const Rational& unit() const { return unit_; }
  [[nodiscard]] Term first_parameter() const { return unit_ == 0 ? 0 : 1; }
  /// Whether the flow passes the parameter `a` no later than `b`.
  [[nodiscard]] Formula in_order(const Term& a, const Term& b) const {
    return unit_ < 0 ? at_most(b, a) : at_most(a, b);
  }
  [[nodiscard]] std::vector<Term> state_at(std::span<const Term> start, const Term& parameter) const;

  /// Whether the term mentions only variables that stand still.
  [[nodiscard]] bool is_frozen(const Term& term) const;

  /// Terms g_1, ..., g_d, where g_0 is the given term and g_(j+1) = (L - r_j) g_j. Each g_j is scaled by some
  /// constant other than zero, whose sign comes with it. So e^(-r_j t) g_j has a derivative of the sign of
  /// g_(j+1), the last keeps its sign for ever, and g_j has at most d - j zeros unless it is zero throughout.
  struct Derivative {
    Term term;
    /// Whether `term` is a positive multiple of what follows from the term before it.
    bool keeps_sign;
  };
  /// Throws an `ExportError` unless the term is a polynomial in the variables that move.
  [[nodiscard]] std::vector<Derivative> derivatives(const Term& term);

 private:
  /// coefficient * parameter^power
  struct Summand {
    Term coefficient;
    Rational power;
  };

  [[nodiscard]] std::optional<Polynomial> expand(const Term& term);
  [[nodiscard]] Polynomial derive(const Polynomial& polynomial, const Rational& root = 0) const;
  /// The r_k, with zeros first.
  [[nodiscard]] std::optional<std::vector<Rational>> roots_of(const Polynomial& polynomial) const;
  [[nodiscard]] std::vector<Summand> taylor_series(Polynomial polynomial) const;
  [[nodiscard]] std::vector<Summand> exponential_sum(const Polynomial& polynomial,
                                                     std::span<const Rational> roots) const;

  Expansion expansion_;
  std::vector<Polynomial> rates_;
  Rational unit_;
  std::vector<std::vector<Summand>> solutions_;
};

}  // namespace quasar::delta
