// What must be refuted for an invariant to be true: Taly and Tiwari's safety rule, per mode and across
// jumps. The claims hold in Init, after each jump from a state where they held, and along each flow.
//
// For a flow, let T be the end of the longest stretch [0, T) on which all of the mode's claims hold. Terms
// and cofactors are smooth on the domain, so along the flow each term p is differentiable and each cofactor
// is bounded by some M. Nothing is asked of the field: it need not be Lipschitz, or even continuous.
//
// At T, weak claims and equalities hold by continuity. A strict one cannot have reached zero: `boundary`
// makes p' negative there, and `comparison` gives p' <= -M p before, so p decays at most exponentially.
// Just after T, strict claims hold by continuity and `boundary` ones by their negative rate. The equalities
// solve a linear homogeneous equation from zero, so they stay zero. The largest V of the other terms has
// V' <= n M V while it is positive, so it never becomes so. Hence T is the flow's end.
#pragma once

#include "quasar/certificate/safety/invariant.hpp"

namespace quasar {

/// `goal and context` must have no solution.
struct Obligation {
  Formula goal;
  Formula context;
  /// Completes "could not prove that the claim ...".
  std::string_view statement;
};

/// Covers every derivative that a flow branch allows: it is `rates` for some controls that satisfy
/// `constraint`. The controls are the term variables after the state: the inputs, then one for each rate.
struct Velocity {
  std::vector<Term> rates;
  Formula constraint;
};

class Obligations {
 public:
  /// The system must outlive this object.
  explicit Obligations(const System& system);

  [[nodiscard]] const Formula& domain(std::size_t mode) const { return domains_[mode]; }
  /// One for each branch.
  [[nodiscard]] std::span<const Velocity> velocities(std::size_t mode) const { return velocities_[mode]; }
  /// No obligation mentions a variable from this one on.
  [[nodiscard]] std::size_t variable_count() const {
    return (2 * system_->dimension()) + system_->inputs.size();
  }
  /// Holds between the states before and after the jump.
  [[nodiscard]] Formula transition(std::size_t jump) const;
  /// The term's value after the jump.
  [[nodiscard]] Term after(std::size_t jump, const Term& term) const;

  [[nodiscard]] Obligation smoothness(std::size_t mode, const Term& term) const;
  /// Includes `smoothness`, on which the two below rely.
  [[nodiscard]] std::vector<Obligation> at_start(std::size_t mode, const Atom& claim) const;
  [[nodiscard]] std::vector<Obligation> along_flows(std::size_t mode, std::span<const Claim> claims,
                                                    std::size_t index) const;
  [[nodiscard]] std::vector<Obligation> across_jump(std::size_t jump, const Invariant& invariant,
                                                    const Atom& claim) const;

 private:
  [[nodiscard]] std::vector<Term> state_after(std::size_t jump) const;
  [[nodiscard]] std::vector<Obligation> for_cofactors(std::size_t mode, std::span<const Claim> claims,
                                                      std::size_t index) const;

  const System* system_;
  std::vector<Formula> domains_;
  std::vector<std::vector<Velocity>> velocities_;
};

}  // namespace quasar
