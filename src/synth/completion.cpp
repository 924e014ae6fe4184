#include "completion.hpp"

#include <algorithm>

#include "quasar/logic/derivative.hpp"
#include "quasar/logic/expansion.hpp"
#include "quasar/logic/prover.hpp"
#include "quasar/logic/traversal.hpp"

namespace quasar::synth {
namespace {

/// Constants are chosen among the numbers of two digits from 1e-12 to 1e12.
constexpr int rungs_per_decade = 90;
constexpr int rungs = 24 * rungs_per_decade;
/// A larger constant is not worth more than this for each obligation.
constexpr std::int64_t refinement_effort = 150'000;

Rational rung(int number) {
  const int digits = 10 + (number % rungs_per_decade);
  return (pow(Term(10), (number / rungs_per_decade) - 13) * digits).value();
}

std::optional<Failure> first_failure(const Duties& duties, std::int64_t effort, Budget& budget) {
  for (const Duty& duty : duties) {
    ProofAttempt attempt =
        with_slice(budget, effort, [&](Budget& slice) { return refute(duty.goal, duty.context, slice); });
    if (!attempt.succeeded()) return Failure{duty, std::move(attempt.point)};
  }
  return {};
}

/// Ways to write the face's rate as a combination of itself and one other face, plus a remainder.
std::vector<std::vector<Cofactor>> cofactor_choices(const ReachRules& rules, const Zone& zone,
                                                    std::size_t index) {
  std::vector<std::vector<Cofactor>> choices(1);
  const std::vector<Term>& rates = rules.flows().velocities(zone.mode).front().rates;
  Expansion expansion(rules.flows().variable_count());
  const auto rate = expansion.expand(lie_derivative(zone.faces[index].term, rates));
  const auto own = expansion.expand(zone.faces[index].term);
  if (!rate || !own) return choices;
  for (std::size_t other = 0; other < zone.faces.size(); ++other) {
    const auto second = other == index ? Polynomial() : expansion.expand(zone.faces[other].term);
    if (!second) continue;
    const Division division = divide(*rate, std::array{*own, *second});
    if (division.quotients[other == index ? 0 : 1].is_zero()) continue;
    std::vector<Cofactor> choice;
    for (const std::size_t k : {0U, 1U}) {
      if (division.quotients[k].is_zero()) continue;
      choice.push_back({k == 0 ? index : other, expansion.to_term(division.quotients[k])});
    }
    const auto is_over_state = [&](const Cofactor& each) { return dimension_of(each.term) <= rates.size(); };
    if (std::ranges::all_of(choice, is_over_state)) choices.push_back(std::move(choice));
  }
  return choices;
}

class Completion {
 public:
  Completion(const System& system, const ReachTask& task, ReachProof& proof, std::int64_t effort,
             Budget& budget)
      : proof_(&proof), rules_(system, task, proof), effort_(effort), budget_(&budget) {}

  std::optional<Failure> run() {
    proof_->rate = proof_->gap = proof_->dwell = rung(0);
    if (auto failure = in_all_zones(&ReachRules::regularity, effort_)) return failure;
    if (auto failure = first_failure(rules_.start(), effort_, *budget_)) return failure;
    for (const Part part :
         {&ReachRules::containment, &ReachRules::growth, &ReachRules::progress_invariants}) {
      if (auto failure = in_all_zones(part, effort_)) return failure;
    }
    if (auto failure = assign_roles()) return failure;
    proof_->rate = rung(highest(proof_->rate, [&] { return holds(&ReachRules::growth); }));
    // One rung lower, so that no switch lands on the very border of its guard.
    proof_->gap = rung(std::max(highest(proof_->gap, [&] { return holds(&ReachRules::switching); }) - 1, 0));
    if (auto failure = in_all_zones(&ReachRules::switching, effort_)) return failure;
    return choose_dwell();
  }

 private:
  using Part = Duties (ReachRules::*)(const Zone&) const;

  std::optional<Failure> in_all_zones(Part part, std::int64_t effort) {
    for (const Zone& zone : proof_->zones) {
      if (auto failure = first_failure((rules_.*part)(zone), effort, *budget_)) return failure;
    }
    return {};
  }

  bool holds(Part part) { return !in_all_zones(part, refinement_effort); }
  bool holds(Part part, const Zone& zone) {
    return !first_failure((rules_.*part)(zone), refinement_effort, *budget_);
  }

  /// The highest rung for `constant` that was seen to pass, or else 0.
  static int highest(Rational& constant, const std::function<bool()>& passes) {
    int low = 0;
    for (int high = rungs; high - low > 1;) {
      const int middle = (low + high) / 2;
      constant = rung(middle);
      (passes() ? low : high) = middle;
    }
    return low;
  }

  /// Whole faces give the simpler guards, so parts of faces are tried second.
  std::optional<Failure> assign_roles() {
    for (Zone& zone : proof_->zones) {
      const bool is_alone = std::ranges::count(proof_->zones, zone.stays, &Zone::stays) == 1;
      for (std::size_t k = 0; k < zone.faces.size(); ++k) {
        std::optional<Failure> failure = keep_face(rules_, zone, k, effort_, *budget_);
        if (failure && is_alone) return failure;
        if (failure) zone.faces[k].role = FaceRole::exit;
      }
    }
    if (!in_all_zones(&ReachRules::switching, effort_)) return {};
    for (Zone& zone : proof_->zones) {
      for (Face& face : zone.faces) {
        if (face.is_exit() && rules_.plain_rate(zone, face)) face.role = FaceRole::outward_exit;
      }
    }
    return in_all_zones(&ReachRules::switching, effort_);
  }

  int longest_dwell(const Zone& zone) {
    return highest(proof_->dwell, [&] { return holds(&ReachRules::dwelling, zone); });
  }

  /// Keeps a zone's progress invariants unless the gap alone gives a longer time.
  std::optional<Failure> choose_dwell() {
    int shortest = rungs;
    for (Zone& zone : proof_->zones) {
      std::vector<Atom> progress = std::exchange(zone.progress, {});
      int dwell = longest_dwell(zone);
      if (!progress.empty()) {
        zone.progress = std::move(progress);
        const int step = highest(zone.step, [&] { return holds(&ReachRules::progress_step, zone); });
        zone.step = rung(step);
        const int by_progress = step == 0 ? -1 : longest_dwell(zone);
        if (by_progress < dwell) zone.progress.clear();
        dwell = std::max(dwell, by_progress);
      }
      shortest = std::min(shortest, dwell);
    }
    proof_->dwell = rung(shortest);
    return in_all_zones(&ReachRules::dwelling, effort_);
  }

  ReachProof* proof_;
  ReachRules rules_;
  std::int64_t effort_;
  Budget* budget_;
};

}  // namespace

bool is_refuted(const Formula& goal, const Formula& context, Budget& budget) {
  return with_slice(budget, glance, [&](Budget& slice) { return refute(goal, context, slice); }).succeeded();
}

std::optional<Failure> keep_face(const ReachRules& rules, Zone& zone, std::size_t index, std::int64_t effort,
                                 Budget& budget) {
  Face& face = zone.faces[index];
  face = {face.term};
  std::optional<Failure> failure = first_failure(rules.keeping(zone, face), effort, budget);
  if (!failure) return {};
  const Duty& duty = failure->duty;
  const auto crosses = [&](Budget& slice) { return refute(duty.breach, duty.context, slice); };
  if (with_slice(budget, glance, crosses).outcome == Refutation::solvable) return failure;
  for (std::vector<Cofactor>& cofactors : cofactor_choices(rules, zone, index)) {
    const Face compared{face.term, FaceRole::comparison, std::move(cofactors)};
    if (first_failure(rules.keeping(zone, compared), glance, budget)) continue;
    face = compared;
    return {};
  }
  return failure;
}

std::optional<Failure> complete(const System& system, const ReachTask& task, ReachProof& proof,
                                std::int64_t effort, Budget& budget) {
  return Completion(system, task, proof, effort, budget).run();
}

}  // namespace quasar::synth
