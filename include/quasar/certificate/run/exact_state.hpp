// One state of a run, known well enough to decide relations that hold with no room to spare.
//
// Each variable is a term over symbols. A symbol is one fixed real number, of which an enclosure is known.
// Some terms over the symbols are known to be exactly zero. Needs upward rounding.
#pragma once

#include "quasar/certificate/run/run.hpp"
#include "quasar/logic/linear_form.hpp"
#include "quasar/numeric/box.hpp"

namespace quasar {

/// Turns the proof of one pick or flow into that of a family, for an `Adjustment`.
struct Variation {
  /// Demands that the outcome be the only one that fits its description, and be continuous in what it is
  /// computed from.
  bool is_steady = false;
  /// A flow's duration, or a pick's `value`, is moved by any amount within this.
  std::optional<Interval> shift{};
  std::size_t value = 0;
};

class ExactState {
 public:
  [[nodiscard]] const std::vector<Term>& values() const { return values_; }
  [[nodiscard]] const Box& box() const { return box_; }

  /// A new symbol for a number that lies in the interval.
  [[nodiscard]] Term symbol(const Interval& enclosure);
  /// A term over the variables as one over the symbols.
  [[nodiscard]] Term at_state(const Term& term) const;

  /// For a term over the symbols: its value, or nothing unless it is surely defined.
  [[nodiscard]] std::optional<Interval> enclosure(const Term& term) const;
  /// Whether a formula over the variables surely holds.
  [[nodiscard]] bool satisfies(const Formula& formula) const;
  [[nodiscard]] bool satisfies(const Atom& atom) const;

  /// Moves to these terms over the symbols, which are also known to lie in `within` unless that is empty.
  /// Returns false if one may be undefined.
  [[nodiscard]] bool assign(std::vector<Term> values, const Box& within = {});
  /// Records that a term over the variables is zero in this state.
  void learn_zero(const Term& term);

  /// Appends one variable for each of the pick's values. `atoms` are over the present variables and then
  /// the new ones. Returns false unless the pick's equations are proved to have a solution.
  [[nodiscard]] bool extend(const Pick& pick, std::span<const Atom> atoms, const Variation& variation = {});

 private:
  /// Like `assign`, but keeps even deep terms, since an equation that was just solved shows only in them.
  [[nodiscard]] bool assign_whole(std::vector<Term> values, const Box& within);
  void eliminate(const Term& symbol, const Term& value);

  Box symbols_;
  std::vector<Term> values_;
  Box box_;
  std::vector<LinearForm> zeros_;
};

/// If `term` is c * variable + rest, with a rational c and a rest without the variable: -rest / c.
[[nodiscard]] std::optional<Term> solve_linear(const Term& term, const Term& variable);

}  // namespace quasar
