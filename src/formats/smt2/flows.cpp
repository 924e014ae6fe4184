// dReal 3's `define-ode`, `integral` and `forall_t`.
#include <fmt/core.h>

#include "quasar/formats/limits.hpp"
#include "quasar/logic/traversal.hpp"
#include "terms.hpp"

namespace quasar::smt2 {
namespace {

constexpr std::size_t max_invariant_size = 2'000;

bool is_equation(const Expression& equation) {
  return equation.starts_with("=") && equation.size() == 4 && equation[1].is("d/dt") &&
         equation[2].is_vector() && equation[2].size() == 1 && equation[2][0].is_symbol();
}

}  // namespace

void Terms::define_flow(const Expression& command) {
  syntax_.expect(command.size() == 3 && command[2].is_list() && command[2].size() > 0, command,
                 "(define-ode flow_1 ((= d/dt[x] RATE) ...))");
  std::vector<std::size_t> state;
  std::vector<Term> rates;
  for (const Expression* item : command[2].items) {
    const Expression& equation = *item;
    syntax_.expect(is_equation(equation), equation, "(= d/dt[VARIABLE] RATE)");
    const Term variable = number(equation[2][0]).term;
    if (variable.op() != Op::variable || std::ranges::count(state, variable.index()) > 0) {
      syntax_.fail(equation[2][0], "expected a variable that has no equation yet",
                   "give each variable one equation");
    }
    const Value rate = number(equation[3]);
    if (rate.holds != Circuit::yes) {
      syntax_.fail(equation[3], "a rate cannot hold 'ite'", "define one flow for each case");
    }
    if (state.size() == limits::variables) {
      syntax_.fail(equation, fmt::format("a flow has at most {} equations", limits::variables),
                   "split the flow");
    }
    state.push_back(variable.index());
    rates.push_back(rate.term);
  }

  Flow flow{0, state.size(), variables_of(rates)};
  std::erase_if(flow.parameters,
                [&](std::size_t variable) { return std::ranges::count(state, variable) > 0; });
  state.insert(state.end(), flow.parameters.begin(), flow.parameters.end());
  std::vector<Term> places(circuit_.unknowns().size());
  for (std::size_t i = 0; i < state.size(); ++i) places[state[i]] = Term::variable(i);
  Substitution renumber(std::move(places));
  for (Term& rate : rates) rate = renumber(rate);
  rates.resize(state.size());
  flow.index = circuit_.add_flow(std::move(rates));
  define(command[1], std::move(flow));
}

const Terms::Flow& Terms::flow_named(const std::string& name, const Expression& place) {
  const Flow* flow = find<Flow>(name);
  if (flow == nullptr)
    syntax_.fail(place, fmt::format("there is no flow '{}'", name), "define it first with define-ode");
  return *flow;
}

Value Terms::integral(const Expression& ends, const Expression& integration) {
  syntax_.expect(integration.starts_with("integral") && integration.size() == 5 && integration[3].is_vector(),
                 integration, "(= [END ...] (integral 0 TIME [START ...] FLOW))");
  if (number(integration[1]) != number_value(0)) {
    syntax_.fail(integration[1], "an integral must start at time 0",
                 "write 0 here, and the duration after it");
  }
  const Flow& flow = flow_named(integration[4].text, integration[4]);
  std::vector<Circuit::Id> parts;
  const auto variable = [&](const Expression& expression) {
    const Value named = operators_.as_variable(number(expression));
    parts.push_back(named.holds);
    return named.term.index();
  };
  const auto state = [&](const Expression& vector) {
    if (vector.size() != flow.equations) {
      syntax_.fail(vector,
                   fmt::format("this vector has {} entries, but the flow has {} equations", vector.size(),
                               flow.equations),
                   "give one entry for each equation, in their order");
    }
    std::vector<std::size_t> variables;
    variables.reserve(vector.size() + flow.parameters.size());
    for (const Expression* item : vector.items) variables.push_back(variable(*item));
    variables.insert(variables.end(), flow.parameters.begin(), flow.parameters.end());
    return variables;
  };
  Circuit::Integral node{flow.index, variable(integration[2]), state(integration[3]), state(ends)};
  for (std::size_t i = 0; i < flow.equations; ++i) {
    if (circuit_.unknowns()[node.end[i]].sort == Sort::integer && circuit_.flow(flow.index)[i] != Term(0)) {
      syntax_.fail(ends[i], "an Int variable cannot move along a flow",
                   "declare it Real, or give it the rate 0");
    }
  }
  parts.push_back(circuit_.add(std::move(node)));
  return formula_value(circuit_.all_of(std::move(parts)), Circuit::unchecked);
}

Value Terms::invariant(const Expression& expression) {
  syntax_.expect(expression.size() == 4 && expression[2].is_vector() && expression[2].size() == 2, expression,
                 "(forall_t FLOW_NUMBER [0 TIME] FORMULA)");
  const std::size_t flow =
      flow_named("flow_" + to_string(syntax_.number(expression[1])), expression[1]).index;
  const Value at_end = value(expression[3]);
  operators_.require(true, at_end, expression[3]);
  const std::optional<Formula> body = circuit_.to_formula(at_end.holds, max_invariant_size);
  if (!body) {
    syntax_.fail(expression[3], "this formula cannot be an invariant",
                 fmt::format("use at most {} comparisons, and no Boolean variable, 'ite' term or integral",
                             max_invariant_size / 2));
  }
  // Of the times at which it might fail, only the last can be checked.
  return formula_value(circuit_.add(Circuit::Invariant{flow, *body}),
                       circuit_.any_of({at_end.fails, Circuit::unchecked}));
}

}  // namespace quasar::smt2
