#include "quasar/model/perturbation.hpp"

#include "quasar/model/state_space.hpp"
#include "term_spread.hpp"

namespace quasar {
namespace {

/// Gets each constraint in turn and returns the formula that takes its place. For a rate, which it changes
/// in place, that is a further condition of the branch.
using Rewrite = std::function<Formula(ModelConstraint&)>;

Formula rewritten(const Formula& formula, ModelPart part, std::size_t place, const Rewrite& rewrite) {
  return formula.map_atoms([&](const Atom& atom) {
    ModelConstraint constraint{part, place, atom};
    return rewrite(constraint);
  });
}

void rewrite_branch(const System& system, std::size_t mode, FlowBranch& branch, const Rewrite& rewrite) {
  branch.condition = rewritten(branch.condition, ModelPart::flow, mode, rewrite);
  for (std::size_t i = 0; i < system.dimension(); ++i) {
    Rate& rate = branch.rates[i];
    if (system.variables[i].is_parameter || (rate.lower.empty() && rate.upper.empty())) continue;
    ModelConstraint constraint;
    constraint.part = ModelPart::flow;
    constraint.place = mode;
    constraint.variable = i;
    constraint.rate = rate;
    branch.condition = branch.condition && rewrite(constraint);
    rate = std::move(constraint.rate);
  }
}

System rewritten(System system, const Rewrite& rewrite) {
  for (std::size_t m = 0; m < system.modes.size(); ++m) {
    Mode& mode = system.modes[m];
    mode.initial = rewritten(mode.initial, ModelPart::init, m, rewrite);
    for (FlowBranch& branch : mode.branches) rewrite_branch(system, m, branch, rewrite);
    std::erase_if(mode.branches, [](const FlowBranch& branch) { return branch.condition.is_false(); });
    mode.invariant = rewritten(mode.invariant, ModelPart::inv, m, rewrite);
    mode.unsafe = rewritten(mode.unsafe, ModelPart::unsafe, m, rewrite);
  }
  for (std::size_t j = 0; j < system.jumps.size(); ++j) {
    Jump& jump = system.jumps[j];
    jump.guard = rewritten(jump.guard, ModelPart::jump, j, rewrite);
    jump.reset = rewritten(jump.reset, ModelPart::jump, j, rewrite);
  }
  return system;
}

Box ranges_of(const System& system, std::span<const Variable> after_state) {
  Box ranges = range_box(system.variables);
  std::ranges::copy(range_box(after_state), std::back_inserter(ranges));
  return ranges;
}

class Perturber {
 public:
  Perturber(const System& system, const Perturbation& perturbation, const Rational& size)
      : strengthens_(perturbation.strengthens),
        by_terms_(perturbation.measure == Measure::terms),
        size_(size),
        in_flows_(ranges_of(system, system.inputs), size),
        in_jumps_(ranges_of(system, system.variables), size) {}

  Formula operator()(ModelConstraint& constraint) {
    if (strengthens_ && constraint.is_equality()) return Formula::truth(false);
    if (constraint.variable) return move_bounds(constraint.rate);
    const auto& [term, relation] = constraint.atom;
    const TermSpread moved =
        spread_of_difference(term, constraint.part == ModelPart::jump ? in_jumps_ : in_flows_);
    if (strengthens_) return Formula({moved.high, relation}) && moved.always_defined;
    return (relation == Relation::equal ? at_most(moved.low, 0) && at_most(0, moved.high)
                                        : Formula({moved.low, relation})) &&
           moved.sometimes_defined;
  }

 private:
  /// A relation has two sides. One that is missing from its term was the constant 0, which moves too.
  TermSpread spread_of_difference(const Term& term, TermSpreader& spreader) const {
    if (by_terms_ && term.op() == Op::subtract) return spreader(term);
    return widened(term, spreader);
  }

  /// The term's spread, and the size once more for the other side of its relation.
  TermSpread widened(const Term& term, TermSpreader& spreader) const {
    TermSpread spread = by_terms_ ? spreader(term) : TermSpread{term, term};
    spread.low = spread.low - size_;
    spread.high = spread.high + size_;
    return spread;
  }

  Formula move_bounds(Rate& rate) {
    Formula defined;
    for (const bool upper : {false, true}) {
      for (RateBound& bound : upper ? rate.upper : rate.lower) {
        const TermSpread moved = widened(bound.term, in_flows_);
        bound.term = upper == strengthens_ ? moved.low : moved.high;
        defined = defined && (strengthens_ ? moved.always_defined : moved.sometimes_defined);
      }
    }
    return defined;
  }

  bool strengthens_;
  bool by_terms_;
  Term size_;
  TermSpreader in_flows_;
  TermSpreader in_jumps_;
};

Formula unchanged(const ModelConstraint& constraint) {
  return constraint.variable ? Formula() : Formula(constraint.atom);
}

}  // namespace

std::vector<ModelConstraint> constraints_of(const System& system) {
  std::vector<ModelConstraint> constraints;
  rewritten(system,
            [&](ModelConstraint& constraint) { return unchanged(constraints.emplace_back(constraint)); });
  return constraints;
}

System perturbed(const System& system, const Perturbation& perturbation, const Rational& size) {
  Perturber perturb(system, perturbation, size);
  std::size_t next = 0;
  return rewritten(system, [&](ModelConstraint& constraint) {
    return std::ranges::binary_search(perturbation.chosen, next++) ? perturb(constraint)
                                                                   : unchanged(constraint);
  });
}

}  // namespace quasar
