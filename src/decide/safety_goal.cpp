#include "safety_goal.hpp"

#include <numeric>

#include "quasar/model/mode_traits.hpp"

namespace quasar {
namespace {

constexpr int first_extra_precision = 128;
constexpr int max_precision = 1024;
/// Beside `flowpipe`, `rectangular` is there for the guarantee and rarely comes first.
constexpr double guarantee_share = 0.125;

/// A graph that has begun to prove its nodes safe is likely to finish.
double favour_for(const std::vector<RoundSummary>& rounds) {
  if (rounds.empty() || rounds.back().nodes < 32) return 1;
  return 1 +
         (3 * (1 - (static_cast<double>(rounds.back().in_doubt) / static_cast<double>(rounds.back().nodes))));
}

struct Shares {
  double grid;
  double pieces;
};

/// A grid's cost is exponential in the dimension. Pieces do best where every flow is sure to end.
Shares shares_for(const System& system) {
  const bool timed =
      std::ranges::all_of(system.modes, [&system](const Mode& mode) { return is_timed(system, mode); });
  std::size_t moving = 0;
  for (std::size_t i = 0; i < system.dimension(); ++i) {
    moving += stands_still(system, i) ? 0 : 1;
  }
  if (moving <= 4) return {2, timed ? 1 : 0.3};
  return {0.25, timed ? 3 : 0.75};
}

}  // namespace

SafetyGoal::SafetyGoal(const System& system, const Projection& cone, const DecideOptions& options,
                       const StopFlag& stop, std::function<void()> on_proof)
    : options_(&options), settled_(&stop), on_proof_(std::move(on_proof)) {
  Projection whole{std::vector<std::size_t>(system.dimension()), cone.hazards};
  std::iota(whole.variables.begin(), whole.variables.end(), 0);
  if (!cone.variables.empty() && cone.variables != whole.variables)
    views_.push_back({cone, project(system, cone)});
  views_.push_back({whole, project(system, whole)});
}

void SafetyGoal::add_lanes(double share, std::vector<Lane>& lanes) {
  for (View& view : views_) add_view_lanes(view, share / static_cast<double>(views_.size()), lanes);
}

void SafetyGoal::add_view_lanes(View& view, double share, std::vector<Lane>& lanes) {
  const auto uses = [this](Engine engine) { return options_->engines.contains(engine); };
  const auto add_lane = [&](double part, std::function<bool(Budget&)> work) {
    lanes.push_back({part * share, Budget(settled_, 0), std::move(work)});
  };
  const auto add_graph = [&](double part, Engine engine, StepMethod method, Strategy strategy) {
    Graph& graph = view.graphs.emplace_back(Graph{engine, {method, strategy, {}}, view.system});
    add_lane(part, [this, &view, &graph](Budget& budget) { return advance(view, graph, budget); });
    lanes.back().favour = [&graph](std::int64_t /*work*/) {
      return graph.search ? favour_for(graph.search->rounds()) : 1;
    };
  };
  if (uses(Engine::flowpipe)) {
    const Shares shares = shares_for(view.system);
    add_graph(shares.grid, Engine::flowpipe, StepMethod::taylor, Strategy::grid);
    add_graph(shares.pieces, Engine::flowpipe, StepMethod::quadratic, Strategy::pieces);
  }
  if (uses(Engine::rectangular)) {
    add_graph(uses(Engine::flowpipe) ? guarantee_share : 2, Engine::rectangular, StepMethod::boxes,
              Strategy::grid);
  }
  if (!uses(Engine::invariant)) return;
  view.invariants.emplace(view.system, &view == &views_.back() ? options_->hints : std::vector<Formula>());
  add_lane(0.75, [this, &view](Budget& budget) { return advance_invariants(view, budget); });
  // Invariants are mostly found early or not at all.
  lanes.back().favour = [](std::int64_t work) { return work < 10'000 ? 12 : 1; };
  if (view.graphs.empty()) return;
  add_lane(0.25, [this, &view](Budget& budget) {
    if (!view.narrowed || !advance(view, *view.narrowed, budget)) budget.spend(budget.left());
    return true;
  });
}

bool SafetyGoal::advance(const View& view, Graph& graph, Budget& budget) {
  while (!budget.exhausted()) {
    if (!graph.search) graph.search = CellGraph::create(graph.system, graph.options, graph.precision);
    const CellGraph::Status status = graph.search->advance(budget);
    if (status == CellGraph::Status::proved) {
      std::set engines{graph.engine};
      if (!graph.invariants.empty()) engines.insert(Engine::invariant);
      settle(
          {{view.projection, graph.invariants, graph.search->take_proof()}, engines, graph.search->rounds()});
      return false;
    }
    if (status == CellGraph::Status::exhausted) {
      // More bits come only with steps by boxes, so one graph is enough to take that on.
      const bool takes_more_bits = graph.engine == Engine::rectangular && graph.precision < max_precision;
      if (!takes_more_bits) return false;
      graph.precision = std::max(first_extra_precision, 2 * graph.precision);
      graph.search.reset();
    }
  }
  return true;
}

bool SafetyGoal::advance_invariants(View& view, Budget& budget) {
  InvariantSearch& search = view.invariants.value();
  search.advance(budget);
  if (search.proves_safety()) settle({{view.projection, search.proved(), {}}, {Engine::invariant}, {}});
  return !search.finished();
}

void SafetyGoal::settle(Outcome outcome) {
  const std::lock_guard lock(mutex_);
  if (outcome_) return;
  outcome_ = std::move(outcome);
  settled_.raise();
  on_proof_();
}

void SafetyGoal::share_invariants(std::int64_t work_so_far) {
  for (View& view : views_) {
    if (outcome_ || !view.invariants || view.graphs.empty() || work_so_far < view.next_restart) continue;
    const std::vector<Invariant>& proved = view.invariants->proved();
    if (proved.size() <= (view.narrowed ? view.narrowed->invariants.size() : 0)) continue;
    const Graph& model = view.graphs.front();
    view.narrowed.emplace(Graph{model.engine, model.options, with_invariants(view.system, proved), proved});
    view.next_restart = 2 * work_so_far;
  }
}

std::vector<RoundSummary> SafetyGoal::rounds() const {
  const std::deque<Graph>& graphs = views_.back().graphs;
  return !graphs.empty() && graphs.front().search ? graphs.front().search->rounds()
                                                  : std::vector<RoundSummary>();
}

std::vector<std::size_t> SafetyGoal::unproved_hints() const {
  const std::optional<InvariantSearch>& search = views_.back().invariants;
  return search ? search->unproved_hints() : std::vector<std::size_t>();
}

std::vector<AbstractPath> SafetyGoal::take_abstract_paths() {
  std::vector<AbstractPath> abstract_paths;
  for (Graph& graph : views_.back().graphs) {
    if (graph.search)
      std::ranges::move(graph.search->take_abstract_paths(), std::back_inserter(abstract_paths));
  }
  return abstract_paths;
}

}  // namespace quasar
