#include "mode_equation.hpp"

#include "quasar/formats/export_error.hpp"
#include "quasar/logic/traversal.hpp"
#include "quasar/model/state_space.hpp"

namespace quasar::delta {

ModeEquation::ModeEquation(const System& system, std::size_t mode) {
  const Mode& own = system.modes[mode];
  if (own.branches.size() > 1)
    throw ExportError("the flow is a disjunction, between whose cases a run may switch without limit");
  const FlowBranch& branch = own.branches.front();
  for (std::size_t i = 0; i < system.dimension(); ++i) {
    names.push_back(system.variables[i].name);
    if (!branch.rates[i].is_equation())
      throw ExportError("the derivative of " + names[i] + " is not given by an equation");
    rates.push_back(branch.rates[i].lower.front().term);
  }
  for (const auto& mentioned : {variables_of(rates), branch.condition.variables()}) {
    if (mentioned.empty() || mentioned.back() < system.dimension()) continue;
    throw ExportError("the flow depends on the input " +
                      system.inputs[mentioned.back() - system.dimension()].name);
  }
  invariant = range_constraint(system) && own.invariant && branch.condition;
}

}  // namespace quasar::delta
