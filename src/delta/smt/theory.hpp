// Turns cubes into problems for branch and prune. Each leaf is compiled once.
#pragma once

#include "boolean_search.hpp"
#include "integral_constraint.hpp"
#include "quasar/delta/propagator.hpp"
#include "quasar/logic/invariant_scope.hpp"

namespace quasar::delta {

struct CubeProblem {
  Problem problem;
  /// For each constraint, leaves that together imply it.
  std::vector<Cube> sources;

  /// The leaves behind some of the constraints.
  [[nodiscard]] Cube sources_of(std::span<const std::size_t> constraints) const;
};

class Theory {
 public:
  Theory(const Circuit& circuit, std::span<const Circuit::Id> assertions);

  /// The problem's box is the whole space, so a refutation rests on the leaves alone.
  [[nodiscard]] CubeProblem problem_for(const Cube& cube);

  /// The atoms and definitions of a cube, and what its integrals imply in closed form.
  [[nodiscard]] Formula formula_of(const Cube& cube);
  /// Whether that formula says all that the cube does.
  [[nodiscard]] bool is_algebraic(const Cube& cube);
  [[nodiscard]] const std::vector<bool>& integers() const { return integers_; }

 private:
  [[nodiscard]] const Circuit::Integral* integral_at(Circuit::Id leaf) const {
    return std::get_if<Circuit::Integral>(&circuit_.nodes()[leaf]);
  }
  /// The flow with some constants added to its state.
  [[nodiscard]] const std::shared_ptr<FlowEncloser>& encloser(std::size_t flow, std::size_t constants = 0);
  [[nodiscard]] std::vector<Atom> atoms_of_leaf(Circuit::Id leaf);
  [[nodiscard]] const Constraints& constraints_of_leaf(Circuit::Id leaf);
  /// An integral and the invariants of the cube that apply to it, or nothing if its closed form says it all.
  [[nodiscard]] std::optional<Cube> flow_leaves(Circuit::Id integral, const Cube& cube);
  [[nodiscard]] std::shared_ptr<Constraint> compile_flow(const Cube& leaves);

  const Circuit& circuit_;
  std::vector<bool> integers_;
  /// Whether a variable seems to follow from the end of some integral.
  std::vector<bool> derived_;
  std::unordered_map<Circuit::Id, Constraints> constraints_;
  std::map<Circuit::Id, InvariantScope> scopes_;
  std::map<std::pair<std::size_t, std::size_t>, std::shared_ptr<FlowEncloser>> enclosers_;
  std::map<Cube, std::shared_ptr<Constraint>> flows_;
};

}  // namespace quasar::delta
