#include "falsifiers.hpp"

#include "quasar/model/flow_clock.hpp"
#include "quasar/model/mode_traits.hpp"

namespace quasar {
namespace {

constexpr std::size_t deepest_horizon = 1U << 20U;
constexpr int delta_factor = 1000;

}  // namespace

void Falsifiers::add_lanes(const std::set<Engine>& engines, double share, std::vector<Lane>& lanes) {
  const auto add = [&](double part, bool (Falsifiers::*work)(Budget&)) {
    lanes.push_back(
        {part * share, Budget(*decided_, 0), [this, work](Budget& budget) { return (this->*work)(budget); }});
  };
  if (engines.contains(Engine::bmc)) {
    add(1, &Falsifiers::search);
    // A near miss suggests that there is a run to find.
    lanes.back().favour = [this](std::int64_t /*work*/) { return unsafe_delta_ ? 2 : 1; };
    add(0.125, &Falsifiers::deepen);
  }
  // Straight segments need room in the rates.
  const bool has_room = std::ranges::any_of(system_->modes, has_loose_rate);
  if (engines.contains(Engine::sample)) add(has_room ? 1.5 : 0.03, &Falsifiers::sample);
}

bool Falsifiers::sample(Budget& budget) {
  if (!sampler_) sampler_ = std::make_unique<SampleSearch>(*system_);
  if (std::optional<Witness> witness = sampler_->advance(budget)) settle(*std::move(witness), Engine::sample);
  return budget.exhausted();
}

bool Falsifiers::search(Budget& budget) {
  if (!search_) {
    search_ = std::make_unique<RunSearch>(*system_, JumpBounds{});
    search_->accept_weakened(Rational(1, delta_factor));
  }
  while (std::optional<RunSearch::Finding> finding = search_->advance(budget)) {
    if (finding->is_exact) {
      settle(std::move(finding->witness), Engine::bmc);
      break;
    }
    const Rational delta = unsafe_delta_.value_or(1) / delta_factor;
    unsafe_delta_ = delta;
    // Simulation cannot resolve much less.
    search_->accept_weakened(delta > 1e-10 ? std::optional<Rational>(delta / delta_factor) : std::nullopt);
  }
  return budget.exhausted();
}

bool Falsifiers::deepen(Budget& budget) {
  while (!budget.exhausted() && horizon_.jumps <= deepest_horizon) {
    if (!refuter_) {
      clocked_ = with_flow_clock(*system_, {0, horizon_.longest_flow});
      const JumpBounds jumps{0, system_->jumps.empty() ? 0 : horizon_.jumps};
      refuter_ = CellGraph::create(clocked_, {StepMethod::quadratic, Strategy::pieces, jumps});
      budget.spend(1000 + (100 * std::ssize(system_->modes)));
    }
    const CellGraph::Status status = refuter_->advance(budget);
    if (status == CellGraph::Status::exhausted) return false;
    if (status == CellGraph::Status::searching) continue;
    refuted_ = {system_->jumps.empty() ? 0 : horizon_.jumps, horizon_.longest_flow};
    horizon_ = {2 * horizon_.jumps, 2 * horizon_.longest_flow};
    refuter_.reset();
  }
  return budget.exhausted();
}

void Falsifiers::follow_paths(std::vector<AbstractPath> abstract_paths) {
  if (!search_) return;
  for (AbstractPath& abstract_path :
       refuter_ ? refuter_->take_abstract_paths() : std::vector<AbstractPath>()) {
    abstract_path.start.pop_back();
    for (AbstractPath::Arrival& arrival : abstract_path.arrivals) arrival.state.pop_back();
    abstract_paths.push_back(std::move(abstract_path));
  }
  search_->follow_paths(std::move(abstract_paths));
}

void Falsifiers::settle(Witness witness, Engine engine) {
  const std::lock_guard lock(mutex_);
  if (!outcome_) outcome_ = {std::move(witness), engine};
  decided_->raise();
}

void Falsifiers::report(Findings& findings) const {
  findings.bounded = refuted_;
  findings.unsafe_delta = unsafe_delta_;
  if (!outcome_ || outcome_->engine != Engine::sample) return;
  findings.level = sampler_->level();
  findings.cells = sampler_->points();
}

}  // namespace quasar
