#include "quasar/falsify/run_search.hpp"

#include <bit>

#include "explorer.hpp"
#include "plan_proof.hpp"
#include "quasar/model/weakening.hpp"
#include "shooting.hpp"

namespace quasar {
namespace {

/// A plan that misses by less is worth an attempt at a proof.
constexpr double provable = 3e-8;

struct Weakening {
  Weakening(const System& original, const Rational& delta)
      : system(weakened(original, delta)), compiled(system), size(delta.get_d()) {}

  System system;
  CompiledSystem compiled;
  double size;
};

}  // namespace

class RunSearch::State {
 public:
  State(const System& system, const JumpBounds& bounds) : compiled_(system), explorer_(compiled_, bounds) {}

  void accept_weakened(const std::optional<Rational>& delta) {
    weakening_ = delta ? std::make_unique<Weakening>(compiled_.system(), *delta) : nullptr;
  }
  void follow_paths(std::vector<AbstractPath> abstract_paths) {
    if (!abstract_paths.empty()) abstract_paths_ = std::move(abstract_paths);
  }

  /// Exploring and improving get equal shares of the work. Only the best plan since the last is improved.
  std::optional<Finding> advance(Budget& budget) {
    while (explorer_.has_starts() && !budget.exhausted()) {
      const std::int64_t before = budget.left();
      std::optional<Finding> finding;
      const bool improves = best_.miss < infinity &&
                            (explored_ >= improved_ || (best_.miss <= met && 4 * explored_ >= improved_));
      if (improves) {
        finding = improve(std::exchange(best_, {}), budget);
      } else {
        explore(budget);
      }
      (improves ? improved_ : explored_) += before - budget.left();
      if (finding) return finding;
    }
    return {};
  }

 private:
  /// Lengths follow the ruler sequence: each doubling of the length is tried about half as often.
  void explore(Budget& budget) {
    const std::size_t steps = std::size_t{128} << std::min(std::countr_zero(++runs_) * 5 / 4, 24);
    const auto affordable = static_cast<std::size_t>(4096 + explored_);
    std::optional<AbstractPath> abstract_path;
    if (!abstract_paths_.empty()) {
      abstract_path = std::move(abstract_paths_.back());
      abstract_paths_.pop_back();
    }
    Plan plan = explorer_.explore(std::min(abstract_path ? 8 * steps : steps, affordable),
                                  abstract_path ? &*abstract_path : nullptr, budget);
    // Improving costs in proportion to the legs, so a longer plan has to be better by as much.
    const auto score = [](const Plan& each) {
      return (each.miss + (1e-3 * met)) * static_cast<double>(4 + each.legs.size());
    };
    if (score(plan) < score(best_)) best_ = std::move(plan);
  }

  /// A proof may overrun the budget, but only in proportion to the work so far.
  std::optional<Witness> shoot_and_prove(CompiledSystem& compiled, Plan& plan, double margin,
                                         Budget& budget) const {
    Shooting shooting(compiled, plan, budget);
    shooting.improve(margin);
    if (plan.miss > provable) return {};
    const std::int64_t allowance = 200'000 + (4 * (explored_ + improved_));
    return on_credit(budget, allowance,
                     [&](Budget& credit) { return prove_plan(compiled, plan, shooting.ends(), credit); });
  }

  std::optional<Finding> improve(Plan plan, Budget& budget) {
    constexpr std::array margins{1e-5, 1e-7, 1e-4, 1e-6};
    const double margin = margins[improvements_++ % margins.size()];
    // Asking for no room moves the plan least, and its tight relations become events. Strict ones need room.
    if (auto witness = shoot_and_prove(compiled_, plan, 0, budget)) return Finding{*std::move(witness), true};
    const bool seems_real = plan.miss <= provable;
    if (Plan roomy = plan; seems_real) {
      if (auto witness = shoot_and_prove(compiled_, roomy, margin, budget))
        return Finding{*std::move(witness), true};
    }
    if (!weakening_) return {};
    const double room = weakening_->size / std::ranges::min(compiled_.scales());
    if (plan.miss > 4 * room + provable) return {};
    const double least_room = weakening_->size / std::ranges::max(compiled_.scales());
    auto witness = shoot_and_prove(weakening_->compiled, plan, std::min(margin, least_room / 4), budget);
    return witness ? std::optional(Finding{*std::move(witness), false, seems_real}) : std::nullopt;
  }

  CompiledSystem compiled_;
  Explorer explorer_;

  std::unique_ptr<Weakening> weakening_;
  std::vector<AbstractPath> abstract_paths_;
  Plan best_;
  std::size_t runs_ = 0;
  std::size_t improvements_ = 0;
  std::int64_t explored_ = 0;
  std::int64_t improved_ = 0;
};

RunSearch::RunSearch(const System& system, const JumpBounds& bounds)
    : state_(std::make_unique<State>(system, bounds)) {}
RunSearch::~RunSearch() = default;
void RunSearch::accept_weakened(const std::optional<Rational>& delta) { state_->accept_weakened(delta); }
void RunSearch::follow_paths(std::vector<AbstractPath> abstract_paths) {
  state_->follow_paths(std::move(abstract_paths));
}
std::optional<RunSearch::Finding> RunSearch::advance(Budget& budget) { return state_->advance(budget); }

}  // namespace quasar
