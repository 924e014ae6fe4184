#include "quasar/synth/synthesis.hpp"

#include <algorithm>

#include "completion.hpp"
#include "fitter.hpp"
#include "quasar/logic/expansion.hpp"
#include "quasar/logic/first_variables.hpp"
#include "quasar/logic/traversal.hpp"
#include "quasar/model/state_space.hpp"
#include "quasar/numeric/rounding.hpp"

namespace quasar::synth {
namespace {

constexpr int rounds = 24;
constexpr int max_repairs = 3;
/// A fit that is this deep in violation half way is given up.
constexpr double hopeless_depth = 0.06;
/// A solution with no margin shows a small depth, and rounding may still hit it.
constexpr double tolerated_depth = 0.003;
constexpr std::int64_t effort_for_guesses = 300'000;
constexpr std::int64_t effort_for_given = 100'000'000;

/// Multiplies out where that keeps the term's domain, so that guards read well.
Term tidied(const Term& term, const System& system) {
  Expansion expansion(system.dimension());
  const std::optional<Polynomial> expanded = term.is_total() ? expansion.expand(term) : std::nullopt;
  if (!expanded) return term;
  Term sum = 0;
  for (const auto& [monomial, coefficient] : expanded->coefficients()) {
    if (monomial.empty()) continue;
    const bool subtracts = coefficient < 0 && sum != 0;
    const Term part =
        expansion.to_term(Polynomial(subtracts ? Rational(-coefficient) : coefficient, monomial));
    sum = subtracts ? sum - part : sum + part;
  }
  const Rational constant = expanded->coefficient({});
  return constant < 0 ? sum - Rational(-constant) : sum + constant;
}

class Search {
 public:
  Search(const System& system, const ReachTask& task, const StopFlag& stop)
      : system_(&system), task_(&task), budget_(stop, Budget::unlimited) {}

  Outcome run() {
    if (!may_start()) return {.reason = "no initial state lies within the ranges and its mode's inv"};
    const std::vector<Sketch> sketches = sketches_for(*system_, *task_, budget_);
    const bool is_given = task_->ranking && !task_->invariants.empty() &&
                          (!task_->stays || !task_->stay_invariants.empty()) &&
                          used_unknowns(sketches.front()).empty();
    if (is_given) {
      // The sketch with every mode comes first, and its fault is the one to report.
      for (std::size_t k = 0; k < sketches.size() && !is_over(); ++k) {
        std::optional<Failure> failure = confirm(sketches[k], {}, effort_for_given);
        if (k == 0) failure_ = std::move(failure);
      }
    } else {
      search(sketches);
    }
    if (outcome_.proof) return std::move(outcome_);
    outcome_.reason = is_given ? "an obligation of the given functions could not be proved"
                               : "no coefficients were found for the templates";
    if (failure_ && !budget_.exhausted())
      outcome_.objection = objection_to(*failure_, *system_, is_given && system_->modes.size() == 1, budget_);
    return std::move(outcome_);
  }

 private:
  [[nodiscard]] bool is_over() const { return outcome_.proof || budget_.exhausted(); }

  bool may_start() {
    for (std::size_t mode = 0; mode < system_->modes.size(); ++mode) {
      if (!is_refuted(system_->modes[mode].initial, mode_domain(*system_, mode), budget_)) return true;
    }
    return false;
  }

  /// Their places among the sketch's unknowns.
  [[nodiscard]] std::vector<std::size_t> used_unknowns(const Sketch& sketch) const {
    std::vector<Term> terms{sketch.shape.ranking};
    for (const Zone& zone : sketch.shape.zones) {
      for (const Face& face : zone.faces) terms.push_back(face.term);
    }
    const std::size_t first = unknown_variable(*system_, 0).index();
    std::vector<std::size_t> used;
    for (const std::size_t i : variables_of(terms)) {
      if (i >= first) used.push_back(i - first);
    }
    return used;
  }

  /// Each round starts every sketch afresh, with more steps than the last.
  void search(const std::vector<Sketch>& sketches) {
    std::vector<Fitter> fitters;
    for (int round = 0; round < rounds; ++round) {
      for (std::size_t k = 0; k < sketches.size() && !is_over(); ++k) {
        if (round == 0) fitters.emplace_back(sketches[k], *system_, *task_, budget_);
        if (!used_unknowns(sketches[k]).empty()) {
          fit(sketches[k], fitters[k], round);
        } else if (round == 0) {
          failure_ = confirm(sketches[k], {}, effort_for_guesses);
        }
      }
    }
  }

  void fit(const Sketch& sketch, Fitter& fitter, int round) {
    const int steps = 100 + (20 * round);
    fitter.restart(random_);
    if (fitter.descend(0, 0.5, steps, random_, budget_.stop()) > hopeless_depth) return;
    for (int repair = 0; repair < max_repairs && !is_over(); ++repair) {
      const double depth = fitter.descend(0.5, 1, steps, random_, budget_.stop());
      if (depth > tolerated_depth) return;
      std::vector<Rational> last;
      for (const double share : {5e-3, 2e-4}) {
        std::vector<Rational> values = fitter.rounded(share);
        if (values == last || is_over()) continue;
        failure_ = confirm(sketch, values, effort_for_guesses * (round + 1));
        last = std::move(values);
      }
      if (failure_) fitter.learn(failure_->point, random_);
    }
  }

  /// Sets the outcome if these values give a proof.
  std::optional<Failure> confirm(const Sketch& sketch, const std::vector<Rational>& values,
                                 std::int64_t effort) {
    const std::size_t first = unknown_variable(*system_, 0).index();
    std::vector<Term> replacements = first_variables(first + values.size());
    std::vector<std::pair<std::string, Rational>> coefficients;
    for (const std::size_t k : used_unknowns(sketch)) {
      replacements[first + k] = values[k];
      if (k < task_->unknowns.size()) coefficients.emplace_back(sketch.unknowns[k].name, values[k]);
    }
    ReachProof proof = instance(sketch.shape, Substitution(std::move(replacements)));
    std::optional<Failure> failure = complete(*system_, *task_, proof, effort, budget_);
    if (!failure) outcome_ = {std::move(proof), std::move(coefficients)};
    return failure;
  }

  [[nodiscard]] ReachProof instance(ReachProof proof, Substitution substitute) const {
    const auto fill = [&](Term& term) {
      if (const Term filled = substitute(term); filled != term) term = tidied(filled, *system_);
    };
    fill(proof.ranking);
    for (Zone& zone : proof.zones) {
      for (Face& face : zone.faces) fill(face.term);
      if (zone.stays || task_->progress_invariants.empty()) continue;
      zone.progress = progress_instances(
          task_->progress_invariants[zone.mode].map_terms(std::ref(substitute)), *system_, zone.mode);
    }
    return proof;
  }

  const System* system_;
  const ReachTask* task_;
  Budget budget_;
  Random random_;
  Outcome outcome_;
  std::optional<Failure> failure_;
};

}  // namespace

Outcome solve(const System& system, const ReachTask& task, const StopFlag& stop) {
  if (auto obstacle = reach_obstacle(system)) return {.reason = *std::move(obstacle)};
  const UpwardRounding rounding;
  return Search(system, task, stop).run();
}

}  // namespace quasar::synth
