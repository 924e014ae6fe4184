// Step i is one flow, in the mode numbered `mode_i`. Two flows that meet in one state are one flow, because
// a mode has one equation. The unknown `jumps` says at which step the run ends; later steps are free.
#include "quasar/bounded/encoding/unrolling.hpp"

#include <algorithm>

#include "invariant_encoding.hpp"
#include "mode_equation.hpp"
#include "quasar/formats/export_error.hpp"
#include "quasar/logic/first_variables.hpp"
#include "quasar/logic/traversal.hpp"
#include "query_builder.hpp"

namespace quasar::delta {
namespace {

constexpr std::size_t max_nodes = 1'000'000;

Term whole(std::size_t number) { return Rational(static_cast<unsigned long>(number)); }

class Unroller {
 public:
  Unroller(const System& system, const UnrollingOptions& options)
      : system_(system), options_(options), outlook_(system, options.jumps), builder_(result_.query) {
    if (options.flows != FlowEncoding::integrals) return;
    for (const Variable& variable : system.variables)
      result_.query.state_names.push_back(variable.name + "_now");
  }

  Unrolling run() {
    const bool one_length = options_.jumps.fewest == options_.jumps.most;
    const Term jumps = one_length ? whole(options_.jumps.most) : Term::variable(builder_.declare("jumps"));
    std::vector<Formula> endings;
    for (std::size_t i = 0; i <= options_.jumps.most && add_step(jumps); ++i) {
      if (i < options_.jumps.fewest) continue;
      for (const auto& [mode, is_here] : current_) {
        const Formula unsafe =
            system_.modes[mode].unsafe.map_terms(Substitution(variables_at(result_.steps[i].end)));
        endings.push_back(equal(jumps, whole(i)) && is_here && unsafe);
      }
    }
    result_.query.assertions.push_back(builder_.node(Formula::any_of(endings)));
    return std::move(result_);
  }

 private:
  struct CompiledMode {
    ModeEquation equation;
    std::optional<SolvedFlow> solved = {};
    std::optional<InvariantEncoding> invariant = {};
    std::optional<std::size_t> flow = {};
  };

  Circuit& circuit() { return result_.query.circuit; }

  Unrolling::Step declare_step(const std::string& index) {
    Unrolling::Step step{builder_.declare("mode_" + index), builder_.declare("time_" + index), {}, {}};
    for (const Variable& variable : system_.variables)
      step.start.push_back(builder_.declare(variable.name + "_" + index + "_0"));
    for (const Variable& variable : system_.variables)
      step.end.push_back(builder_.declare(variable.name + "_" + index + "_t"));
    return step;
  }

  /// The modes that the next step can be in, each with the jumps that lead there.
  [[nodiscard]] std::map<std::size_t, std::vector<const Jump*>> next_modes() const {
    const auto is_useful = [&](std::size_t mode) {
      return !system_.modes[mode].branches.empty() && outlook_.is_promising(mode, result_.steps.size());
    };
    std::map<std::size_t, std::vector<const Jump*>> modes;
    for (std::size_t mode = 0; mode < system_.modes.size() && result_.steps.empty(); ++mode) {
      if (!system_.modes[mode].initial.is_false() && is_useful(mode)) modes[mode];
    }
    for (const Jump& jump : system_.jumps) {
      if (current_.contains(jump.source) && is_useful(jump.target)) modes[jump.target].push_back(&jump);
    }
    return modes;
  }

  bool add_step(const Term& jumps) {
    const auto modes = next_modes();
    if (modes.empty()) return false;
    const std::size_t index = result_.steps.size();
    const Unrolling::Step step = declare_step(std::to_string(index));
    splits_.clear();
    std::map<std::size_t, Formula> here;
    std::vector<Circuit::Id> cases{builder_.node(
        index > options_.jumps.fewest ? at_most(jumps, whole(index - 1)) : Formula::truth(false))};
    for (const auto& [mode, entries] : modes) {
      const Formula& is_here = here[mode] = equal(Term::variable(step.mode), whole(mode + 1));
      try {
        const Circuit::Id entered = builder_.node(is_here && entry(mode, entries, step));
        cases.push_back(circuit().all_of({entered, flow(mode, step)}));
      } catch (const ExportError& error) {
        throw ExportError("in mode " + system_.modes[mode].name + ", " + error.what());
      }
    }
    if (circuit().nodes().size() > max_nodes) throw ExportError("the formula for so many jumps is too large");
    result_.query.assertions.push_back(circuit().any_of(std::move(cases)));
    result_.steps.push_back(step);
    current_ = std::move(here);
    return true;
  }

  Formula entry(std::size_t mode, std::span<const Jump* const> jumps, const Unrolling::Step& step) {
    const std::vector<Term> after = variables_at(step.start);
    if (result_.steps.empty()) return system_.modes[mode].initial.map_terms(Substitution(after));
    std::vector<Term> both = variables_at(result_.steps.back().end);
    both.insert(both.end(), after.begin(), after.end());
    std::vector<Formula> options;
    for (const Jump* jump : jumps) {
      std::vector<Formula> parts{current_.at(jump->source),
                                 (jump->guard && jump->reset).map_terms(Substitution(both))};
      for (std::size_t v = 0; v < after.size(); ++v) {
        if (!std::ranges::binary_search(jump->changed, v)) parts.push_back(equal(after[v], both[v]));
      }
      options.push_back(Formula::all_of(parts));
    }
    return Formula::any_of(options);
  }

  Circuit::Id flow(std::size_t mode, const Unrolling::Step& step) {
    auto known = modes_.find(mode);
    if (known == modes_.end()) known = modes_.emplace(mode, CompiledMode{ModeEquation(system_, mode)}).first;
    CompiledMode& compiled = known->second;
    const Formula& invariant = compiled.equation.invariant;
    const Circuit::Id at_ends = builder_.node(invariant.map_terms(Substitution(variables_at(step.start))) &&
                                              invariant.map_terms(Substitution(variables_at(step.end))));
    const bool as_integral = options_.flows == FlowEncoding::integrals;
    return circuit().all_of(
        {at_ends, as_integral ? integral(compiled, step) : builder_.node(closed_form(compiled, step))});
  }

  Circuit::Id integral(CompiledMode& mode, const Unrolling::Step& step) {
    if (!mode.flow) mode.flow = circuit().add_flow(mode.equation.rates);
    std::vector<Circuit::Id> parts{
        builder_.node(at_most(0, Term::variable(step.time))),
        circuit().add(Circuit::Integral{*mode.flow, step.time, step.start, step.end})};
    for (const Formula& conjunct :
         mode.equation.invariant.map_terms(Substitution(variables_at(step.end))).conjuncts()) {
      parts.push_back(circuit().add(Circuit::Invariant{*mode.flow, conjunct}));
    }
    return circuit().all_of(std::move(parts));
  }

  Formula closed_form(CompiledMode& mode, const Unrolling::Step& step) {
    if (!mode.solved) {
      mode.solved = mode.equation.solve();
      mode.invariant.emplace(*mode.solved, mode.equation.invariant, options_.lemmas);
    }
    const Moment first{mode.solved->first_parameter(), variables_at(step.start)};
    const Moment last{Term::variable(step.time), variables_at(step.end)};
    std::vector<Formula> parts{mode.solved->in_order(first.parameter, last.parameter)};
    if (mode.solved->unit() < 0) parts.push_back(less(0, last.parameter));
    const std::vector<Term> arrival = mode.solved->state_at(first.state, last.parameter);
    Substitution at_start(first.state);
    for (std::size_t v = 0; v < arrival.size(); ++v) {
      // The first of these says only that the rate is defined.
      const Term rate = at_start(mode.equation.rates[v]);
      parts.push_back(equal(rate, rate) && equal(last.state[v], arrival[v]));
    }
    if (options_.flows == FlowEncoding::exact) {
      std::size_t used = 0;
      parts.push_back(mode.invariant->between(first, last, [&] { return split(used++); }));
    }
    for (int k = 1; k <= options_.samples; ++k) {
      const Term share = Term(k) / (options_.samples + 1);
      const Term parameter = first.parameter + share * (last.parameter - first.parameter);
      parts.push_back(
          mode.equation.invariant.map_terms(Substitution(mode.solved->state_at(first.state, parameter))));
    }
    return Formula::all_of(parts);
  }

  /// A step is in one mode at a time, so its modes share their unknowns for splits.
  Term split(std::size_t number) {
    if (number == splits_.size()) {
      splits_.push_back(builder_.declare("split_" + std::to_string(result_.steps.size()) + "." +
                                         std::to_string(number + 1)));
    }
    return Term::variable(splits_[number]);
  }

  const System& system_;
  const UnrollingOptions& options_;
  JumpOutlook outlook_;
  Unrolling result_;
  QueryBuilder builder_;
  std::map<std::size_t, CompiledMode> modes_;
  /// The modes of the latest step, each with the formula that selects it.
  std::map<std::size_t, Formula> current_;
  std::vector<std::size_t> splits_;
};

}  // namespace

Unrolling unroll(const System& system, const UnrollingOptions& options) {
  return Unroller(system, options).run();
}

}  // namespace quasar::delta
