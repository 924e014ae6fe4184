// The field of x' = f(x, u), compiled to recurrences for the Taylor coefficients of its solutions.
// A register holds the series in time of one subterm. The first registers are x, then the constant u.
#pragma once

#include "quasar/flow/sets/ball.hpp"
#include "quasar/logic/tape.hpp"

namespace quasar {

inline constexpr int max_series_order = 24;

struct SeriesTerm {
  std::uint32_t source;
  Interval coefficient;
  Ball<double> ball;
};

/// constant + the sum of coefficient * source
struct SeriesSum {
  Interval constant;
  std::vector<SeriesTerm> terms;
};

struct SeriesInstruction {
  /// How coefficient k >= 1 of the result r follows from the registers a and b.
  enum class Rule : std::uint8_t {
    sum,         ///< `sum`, coefficient by coefficient
    product,     ///< the sum of a_j b_(k-j) over j >= 0
    tail,        ///< the same over j >= 1
    weighted,    ///< k a_k
    chain,       ///< r' = u' b, where a is u weighted: the tail divided by k
    reciprocal,  ///< r = 1 / u, where a is the tail of u and r: -r_0 a_k
    choice,      ///< the coefficient of whichever of a and b is the minimum or maximum
  };

  Rule rule = Rule::sum;
  std::uint32_t a = 0;
  std::uint32_t b = 0;
  /// The register u of `chain` and `reciprocal`.
  std::uint32_t argument = 0;
  /// Coefficient 0 as an operation on registers. With `Op::constant` it is `sum`, which may be empty.
  Instruction value;
  SeriesSum sum;
};

struct SeriesProgram {
  /// `rates` has one term for each state variable; the controls are the term variables after those.
  SeriesProgram(std::span<const Term> rates, std::size_t controls);

  [[nodiscard]] std::size_t dimension() const { return state_rates.size(); }
  [[nodiscard]] std::size_t registers() const { return degrees.size(); }

  /// The first and last j for which an instruction's a_j b_(k-j) counts and need not be zero.
  [[nodiscard]] std::pair<int, int> summed_range(const SeriesInstruction& step, int k) const {
    return {std::max(step.rule == SeriesInstruction::Rule::product ? 0 : 1, k - degrees[step.b]),
            std::min(k, degrees[step.a])};
  }

  /// Instruction i writes register `first_result + i`.
  std::size_t first_result;
  std::vector<SeriesInstruction> code;
  std::vector<SeriesSum> state_rates;
  /// For each register, an order past which all its coefficients are zero.
  std::vector<int> degrees;
};

}  // namespace quasar
