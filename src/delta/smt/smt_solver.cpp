// Every cube that the SAT solver proposes is excluded at once, by a conflict or as a whole. In the second
// case it stays open until it is decided, so that a hard cube holds up no other. The answer is `unsat` only
// when the SAT solver has no cube left and every open one was refuted.
#include "quasar/delta/smt_solver.hpp"

#include <list>

#include "exact_solution.hpp"
#include "quasar/delta/branch_and_prune.hpp"
#include "quasar/logic/exact_query.hpp"
#include "quasar/numeric/conversion.hpp"
#include "quasar/numeric/rounding.hpp"
#include "theory.hpp"

namespace quasar::delta {
namespace {

using Verdict = SmtResult::Verdict;

constexpr std::int64_t turn = 20'000;
constexpr std::size_t max_open_cubes = 256;
/// Shrinking a conflict may cost this many times the work of finding it.
constexpr std::int64_t shrinking_effort = 6;

struct OpenCube {
  Cube cube;
  CubeProblem compiled;
  BranchAndPrune search;
  std::int64_t work = 0;
  std::int64_t next_exact_query = turn;
};

class Search {
 public:
  Search(const Circuit& circuit, std::span<const Circuit::Id> assertions, double delta, Budget& budget)
      : circuit_(circuit),
        booleans_(circuit, assertions),
        theory_(circuit, assertions),
        delta_(delta),
        budget_(budget) {}

  void forbid_unchecked() { booleans_.exclude({Circuit::unchecked}); }

  SmtResult run() {
    for (std::size_t round = 0; !found_ && !budget_.exhausted(); ++round) {
      if (!booleans_.is_exhausted() && open_.size() < max_open_cubes) try_new_cubes();
      if (found_ || (open_.empty() && booleans_.is_exhausted())) break;
      if (open_.empty()) continue;
      // The oldest cube gets every other turn, since its conflict may settle many of the others.
      if (round % 2 == 1 && open_.size() > 2) open_.splice(open_.end(), open_, std::next(open_.begin()));
      resume(round % 2 == 1 && open_.size() > 1 ? std::next(open_.begin()) : open_.begin());
    }
    for (const OpenCube& open : open_) {
      if (!found_ && open.search.witness()) accept(open, false);
    }
    if (found_) return *found_;
    if (!booleans_.is_exhausted() || !open_.empty()) return {};
    if (undecided_.empty()) return {Verdict::unsat};
    return {Verdict::unknown, {}, "a box could be neither refuted, checked within delta nor split further"};
  }

 private:
  /// Runs a task on a part of the budget, and adds what it spent to `work`.
  template <class Task>
  auto metered(std::int64_t allowance, std::int64_t& work, Task task) {
    const std::int64_t before = budget_.left();
    const auto result = with_slice(budget_, allowance, task);
    work += before - budget_.left();
    return result;
  }

  void try_new_cubes() {
    const std::int64_t until = std::max<std::int64_t>(budget_.left() - turn, 0);
    while (!found_ && budget_.left() > until) {
      const std::optional<Cube> cube = booleans_.next(budget_);
      if (!cube) return;
      CubeProblem compiled = theory_.problem_for(*cube);
      budget_.spend(static_cast<std::int64_t>(cube->size() / 2));
      BranchAndPrune search(compiled.problem, delta_);
      open_.push_back({*cube, std::move(compiled), std::move(search)});
      if (!resume(std::prev(open_.end()))) booleans_.exclude(*cube);
    }
  }

  /// Gives the cube one turn. Returns whether that refuted it.
  bool resume(std::list<OpenCube>::iterator open) {
    const Outcome outcome = metered(turn, open->work, [&](Budget& share) { return open->search.run(share); });
    if (outcome == Outcome::refuted) {
      learn(shrunk(open->compiled.sources_of(open->search.conflict()), shrinking_effort * open->work));
      return true;
    }
    if (outcome == Outcome::witness || outcome == Outcome::exact_witness) {
      accept(*open, outcome == Outcome::exact_witness);
      return false;
    }
    const bool stuck = outcome == Outcome::undecided;
    if ((stuck || open->work >= open->next_exact_query) && refute_exactly(*open)) return true;
    if (stuck) {
      undecided_.push_back(std::move(open->cube));
      open_.erase(open);
    }
    return false;
  }

  void learn(const Cube& conflict) {
    booleans_.exclude(conflict);
    open_.remove_if([&](const OpenCube& open) { return std::ranges::includes(open.cube, conflict); });
    std::erase_if(undecided_, [&](const Cube& cube) { return std::ranges::includes(cube, conflict); });
  }

  /// Tries to drop each leaf that the SAT solver has a choice about. A leaf goes only if the rest is refuted
  /// without it.
  Cube shrunk(Cube conflict, std::int64_t allowance) {
    std::int64_t work = 0;
    for (const Circuit::Id leaf : Cube(conflict)) {
      if (work >= allowance || allowance > shrinking_effort * turn) break;
      if (booleans_.is_forced(leaf) || !std::ranges::binary_search(conflict, leaf)) continue;
      Cube rest = conflict;
      std::erase(rest, leaf);
      if (!theory_.is_algebraic(rest)) break;
      const CubeProblem compiled = theory_.problem_for(rest);
      Propagator propagator(compiled.problem);
      if (metered(allowance - work, work, [&](Budget& share) { return propagator.propagate(share); }) ==
          Propagator::State::empty) {
        conflict = std::move(rest);
      }
    }
    return conflict;
  }

  /// Intervals cannot refute x < y < z < x over all the reals, but exact polynomial arithmetic can.
  bool refute_exactly(OpenCube& open) {
    const std::int64_t allowance = std::max(open.work / 2, turn);
    open.next_exact_query = 4 * std::max(open.work, turn);
    std::int64_t work = 0;
    const auto is_refuted = [&](const Cube& cube) {
      return metered(allowance, work, [&](Budget& share) {
               return decide_exactly(theory_.formula_of(cube), share);
             }) == Satisfiability::unsat;
    };
    if (!theory_.is_algebraic(open.cube) || !is_refuted(open.cube)) return false;
    Cube conflict = open.cube;
    for (const Circuit::Id leaf : open.cube) {
      if (booleans_.is_forced(leaf) || work > shrinking_effort * allowance) continue;
      Cube rest = conflict;
      std::erase(rest, leaf);
      if (is_refuted(rest)) conflict = std::move(rest);
    }
    learn(conflict);
    return true;
  }

  void accept(const OpenCube& open, bool exact) {
    const Box& witness = open.search.witness().value();
    std::optional<std::vector<Term>> model;
    if (theory_.is_algebraic(open.cube)) {
      model = exact_solution(theory_.formula_of(open.cube), witness, theory_.integers(), budget_.stop());
    }
    found_ = {exact || model ? Verdict::sat : Verdict::delta_sat, model.value_or(std::vector<Term>())};
    for (std::size_t v = found_->model.size(); v < witness.size(); ++v) {
      found_->model.emplace_back(exact_value(witness[v].midpoint()));
    }
    for (const Circuit::Id leaf : open.cube) {
      const auto* flag = std::get_if<Circuit::Flag>(&circuit_.nodes()[leaf]);
      if (flag != nullptr) found_->model[flag->variable] = flag->value ? 1 : 0;
    }
  }

  const Circuit& circuit_;
  BooleanSearch booleans_;
  Theory theory_;
  double delta_;
  Budget& budget_;
  std::list<OpenCube> open_;
  std::vector<Cube> undecided_;
  std::optional<SmtResult> found_;
};

}  // namespace

SmtResult solve(const Circuit& circuit, std::span<const Circuit::Id> assertions, const Rational& delta,
                Budget& budget) {
  const UpwardRounding rounding;
  Search strict(circuit, assertions, enclose(delta).lower(), budget);
  strict.forbid_unchecked();
  SmtResult result = strict.run();
  if (result.verdict != Verdict::unsat ||
      !std::ranges::binary_search(circuit.below(assertions), Circuit::unchecked))
    return result;
  // A witness must do without the unchecked node, but a refutation must allow for its being true.
  result = Search(circuit, assertions, enclose(delta).lower(), budget).run();
  if (result.verdict == Verdict::unsat || result.verdict == Verdict::unknown) return result;
  return {
      Verdict::unknown, {}, "the answer depends on a negated integral or forall_t, or on div or mod by zero"};
}

}  // namespace quasar::delta
