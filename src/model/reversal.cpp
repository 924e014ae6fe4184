#include "quasar/model/reversal.hpp"

#include "quasar/logic/first_variables.hpp"
#include "quasar/logic/traversal.hpp"

namespace quasar {
namespace {

void reverse(Rate& rate) {
  std::swap(rate.lower, rate.upper);
  for (std::vector<RateBound>* bounds : {&rate.lower, &rate.upper}) {
    for (RateBound& bound : *bounds) bound.term = -bound.term;
  }
}

/// The states before and after change places. What then speaks of the state before alone is the guard.
Jump reversed(const System& system, const Jump& jump) {
  std::vector<Term> names = first_variables(2 * system.dimension());
  for (const std::size_t i : jump.changed) std::swap(names[i], names[system.dimension() + i]);
  Substitution exchange(std::move(names));
  std::vector<Formula> guard;
  std::vector<Formula> reset;
  for (const Formula& conjunct : (jump.guard && jump.reset).map_terms(std::ref(exchange)).conjuncts()) {
    (conjunct.dimension() <= system.dimension() ? guard : reset).push_back(conjunct);
  }
  return {jump.target, jump.source, Formula::all_of(guard), Formula::all_of(reset), jump.changed};
}

}  // namespace

System reversed(const System& system) {
  System result = system;
  for (Mode& mode : result.modes) {
    std::swap(mode.initial, mode.unsafe);
    for (FlowBranch& branch : mode.branches) {
      for (Rate& rate : branch.rates) reverse(rate);
    }
  }
  for (Jump& jump : result.jumps) jump = reversed(system, jump);
  return result;
}

}  // namespace quasar
