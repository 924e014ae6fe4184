// A system's flows as derivations on polynomials. What comes out of here is a candidate, still to be proved.
#pragma once

#include "quasar/certificate/safety/obligations.hpp"
#include "quasar/logic/expansion.hpp"

namespace quasar::invariant {

class Algebra {
 public:
  Algebra(const System& system, const Obligations& obligations);

  /// Takes note of an equality that holds in every mode. An affine one in one or two variables
  /// eliminates one of them from all later results.
  void assume_zero(const Term& term);

  /// The distinct velocities of all modes are called fields.
  [[nodiscard]] std::size_t field_count() const { return fields_.size(); }
  /// Of the mode's first branch, if it has one.
  [[nodiscard]] std::optional<std::size_t> field_of(std::size_t mode) const { return field_of_[mode]; }
  /// The state variables that were not eliminated.
  [[nodiscard]] std::vector<std::size_t> free_variables() const;
  [[nodiscard]] bool is_over_state(const Polynomial& polynomial) const;

  /// Zero if the term is too large to expand.
  [[nodiscard]] Polynomial expand(const Term& term);
  [[nodiscard]] Polynomial reduced(Polynomial polynomial) {
    return expansion_.reduced(std::move(polynomial));
  }
  [[nodiscard]] Term to_term(const Polynomial& polynomial) const { return expansion_.to_term(polynomial); }
  [[nodiscard]] const Term& meaning(std::size_t indeterminate) const {
    return expansion_.meanings()[indeterminate];
  }
  /// The Lie derivative.
  [[nodiscard]] Polynomial rate(std::size_t field, const Polynomial& polynomial);

  /// Charges the work done since the last call.
  void charge(Budget& budget);

 private:
  struct Field {
    std::vector<Term> rates;
    std::unordered_map<std::size_t, Polynomial> rate_of_indeterminate;
  };

  std::size_t dimension_;
  Expansion expansion_;
  std::vector<Field> fields_;
  std::vector<std::optional<std::size_t>> field_of_;
  std::vector<Polynomial> zeros_;
  std::size_t products_ = 0;
};

/// A basis of the combinations of `sources` whose images, combined alike, vanish. Each involves a later
/// source than those before it. Stops early when the budget is spent.
[[nodiscard]] std::vector<Polynomial> kernel(std::span<const Polynomial> sources,
                                             std::vector<Polynomial> images, Budget& budget);

}  // namespace quasar::invariant
