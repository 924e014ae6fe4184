#include "quasar/verify/invariant/invariant_search.hpp"

#include "quasar/numeric/rounding.hpp"
#include "techniques.hpp"

namespace quasar {
namespace {

/// A step may always cost this much, and otherwise as much as all before it, which limits overshooting.
constexpr std::int64_t least_step_limit = 4000;
constexpr std::int64_t step_limit_per_variable = 1000;
/// A shorter proof is only a nicety, so pruning gets a fraction of what the search took.
constexpr std::int64_t least_pruning_work = 1000;
constexpr std::int64_t search_per_pruning = 4;
/// Of copying the system for one attempt to prune, and of setting up one rate.
constexpr std::int64_t work_per_pruning = 20;
constexpr std::int64_t work_per_rate = 10;

/// Leaves out invariants as long as the rest is still checked to prove safety, and the budget lasts.
std::vector<Invariant> pruned(const System& system, std::vector<Invariant> proof, Budget& budget) {
  const auto try_without = [&](std::size_t first, std::size_t end) {
    std::vector<Invariant> shorter = proof;
    shorter.erase(shorter.begin() + static_cast<std::ptrdiff_t>(first),
                  shorter.begin() + static_cast<std::ptrdiff_t>(end));
    const bool suffices = with_slice(budget, budget.left() / 2, [&](Budget& slice) {
      slice.spend(work_per_pruning);
      return excludes_unsafe(with_invariants(system, shorter), slice) &&
             !find_flaw(with_invariants(system, std::span(shorter).first(first)),
                        std::span(shorter).subspan(first), slice);
    });
    if (suffices) proof = std::move(shorter);
    return suffices;
  };
  // The last one completed the proof, and is often all that it takes.
  if (proof.size() > 2 && try_without(0, proof.size() - 1)) return proof;
  for (std::size_t end = proof.size(); end > 1 && !budget.exhausted(); --end) try_without(end - 2, end - 1);
  return proof;
}

}  // namespace

class InvariantSearch::Agenda {
 public:
  Agenda(System system, std::vector<Formula> hints) : system_(std::move(system)), hints_(std::move(hints)) {}

  void advance(Budget& budget) {
    require_upward_rounding();
    while (!finished_ && !budget.exhausted()) {
      const std::int64_t before = budget.left();
      take_step(budget);
      spent_ += before - budget.left();
    }
  }

  [[nodiscard]] const std::vector<Invariant>& proved() const {
    return !work_ || is_safe() ? proof_ : work_->facts.proved();
  }
  [[nodiscard]] bool is_safe() const { return work_ && work_->facts.is_safe(); }
  [[nodiscard]] bool finished() const { return finished_; }

  [[nodiscard]] std::vector<std::size_t> unproved_hints() const {
    std::vector<std::size_t> places;
    for (std::size_t k = 0; k < hints_.size(); ++k) {
      if (!work_ || !work_->techniques.is_hint_proved(k)) places.push_back(k);
    }
    return places;
  }

 private:
  struct Work {
    Work(const System& system, std::span<const Formula> hints) : facts(system), techniques(facts, hints) {}

    invariant::ProvedFacts facts;
    invariant::Techniques techniques;
  };

  void take_step(Budget& budget) {
    if (!work_) {
      work_ = std::make_unique<Work>(system_, hints_);
      budget.spend(work_per_rate * static_cast<std::int64_t>(system_.modes.size() * system_.dimension()));
    }
    const auto step = work_->techniques.next_step();
    finished_ = !step;
    if (!step) return;
    const std::int64_t limit =
        std::max({least_step_limit + (step_limit_per_variable * std::ssize(system_.variables)), spent_,
                  budget.left()});
    const auto is_safe_after = [&](const invariant::Techniques::Step& part) {
      budget.spend(1);
      return on_credit(budget, limit, [&](Budget& credit) {
        part(credit);
        return is_safe();
      });
    };
    is_safe_after(*step);
    finished_ = is_safe_after([this](Budget& credit) { work_->facts.review(credit); });
    if (!finished_) return;
    budget.spend(1);
    proof_ = on_credit(budget, least_pruning_work + (spent_ / search_per_pruning),
                       [this](Budget& credit) { return pruned(system_, work_->facts.proved(), credit); });
  }

  System system_;
  std::vector<Formula> hints_;
  std::unique_ptr<Work> work_;
  std::vector<Invariant> proof_;
  std::int64_t spent_ = 0;
  bool finished_ = false;
};

InvariantSearch::InvariantSearch(const System& system, std::vector<Formula> hints)
    : agenda_(std::make_unique<Agenda>(system, std::move(hints))) {}
InvariantSearch::InvariantSearch(InvariantSearch&& other) noexcept = default;
InvariantSearch& InvariantSearch::operator=(InvariantSearch&& other) noexcept = default;
InvariantSearch::~InvariantSearch() = default;

void InvariantSearch::advance(Budget& budget) { agenda_->advance(budget); }
const std::vector<Invariant>& InvariantSearch::proved() const { return agenda_->proved(); }
bool InvariantSearch::proves_safety() const { return agenda_->is_safe(); }
bool InvariantSearch::finished() const { return agenda_->finished(); }
std::vector<std::size_t> InvariantSearch::unproved_hints() const { return agenda_->unproved_hints(); }

}  // namespace quasar
