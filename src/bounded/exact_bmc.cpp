// Each number of jumps is asked about in layers: with invariants only at the ends of flows, then also at a
// few moments between, then throughout. The first two have more solutions, so they can only refute. Z3's
// time on any of them is hard to foresee, so all open questions take turns that grow longer.
#include "quasar/bounded/exact_bmc.hpp"

#include <algorithm>
#include <cmath>
#include <list>

#include "encoding/mode_equation.hpp"
#include "encoding/z3_script.hpp"
#include "quasar/logic/first_variables.hpp"
#include "quasar/logic/point_evaluator.hpp"
#include "quasar/model/state_space.hpp"
#include "quasar/numeric/rounding.hpp"

namespace quasar::delta {
namespace {

constexpr int inner_samples = 7;
constexpr int plotted_pieces = 64;
constexpr std::chrono::milliseconds first_turn(250);
constexpr std::chrono::milliseconds longest_turn = std::chrono::years(1);

std::vector<double> middle_inputs(const System& system) {
  const UpwardRounding rounding;
  return midpoint_of(nominal_box(system.inputs));
}

TraceFlow plot(const System& system, const Unrolling::Step& step, std::span<const double> values,
               double begin) {
  TraceFlow flow{static_cast<std::size_t>(std::lround(values[step.mode]) - 1), {}};
  const SolvedFlow solved = ModeEquation(system, flow.mode).solve();
  const std::vector<Term> start = variables_at(step.start);
  PointEvaluator state(solved.state_at(start, Term::variable(step.time)));

  const double unit = solved.unit().get_d();
  const double duration =
      unit == 0 ? values[step.time] : std::log(std::max(values[step.time], 1e-300)) / unit;
  const int pieces = duration > 0 ? plotted_pieces : 0;
  // The encoding covers only flows that depend on no input, so any value in range will do.
  const std::vector<double> inputs = middle_inputs(system);
  std::vector<double> point(values.begin(), values.end());
  for (int k = 0; k <= pieces; ++k) {
    const double time = duration * k / plotted_pieces;
    point[step.time] = unit == 0 ? time : std::exp(unit * time);
    state.evaluate(point);
    std::vector<double>& row = flow.points.emplace_back(TracePoint{begin + time, {}, inputs}).state;
    for (std::size_t v = 0; v < start.size(); ++v)
      row.push_back(k == pieces ? values[step.end[v]] : state[v]);
  }
  return flow;
}

class ExactSearch {
 public:
  ExactSearch(const System& system, const JumpBounds& jumps, const StopFlag& stop)
      : system_(system), jumps_(jumps), stop_(stop) {}

  ExactBmcResult run() {
    std::size_t next = jumps_.fewest;
    const auto has_work = [&] {
      return next <= jumps_.most || !std::ranges::all_of(open_, &Depth::given_up);
    };
    for (auto turn = first_turn; !is_over() && has_work(); turn = std::min(2 * turn, longest_turn)) {
      open_.remove_if([&](Depth& depth) { return is_refuted(depth, turn); });
      // Go deeper until one more question has to be left open.
      for (const std::size_t before = open_.size();
           open_.size() == before && next <= jumps_.most && !is_over();) {
        Depth depth{next++};
        if (!is_refuted(depth, turn)) open_.push_back(depth);
      }
    }
    result_.refuted_below = open_.empty() ? next : open_.front().jumps;
    if (result_.refuted_below > jumps_.most) result_.verdict = Satisfiability::unsat;
    return std::move(result_);
  }

 private:
  enum class Layer : std::uint8_t { ends, samples, exact };
  struct Depth {
    std::size_t jumps;
    /// The layers before this one are known to be satisfiable.
    Layer first_open = Layer::ends;
    bool given_up = false;
  };

  [[nodiscard]] bool is_over() const { return result_.verdict == Satisfiability::sat || stop_.raised(); }

  bool is_refuted(Depth& depth, std::chrono::milliseconds turn) {
    for (const Layer layer : {Layer::ends, Layer::samples, Layer::exact}) {
      if (layer < depth.first_open || depth.given_up || is_over()) continue;
      const Unrolling unrolling =
          unroll(system_, {{depth.jumps, depth.jumps},
                           layer == Layer::exact ? FlowEncoding::exact : FlowEncoding::sampled,
                           layer == Layer::samples ? inner_samples : 0});
      // With too few steps, the mode graph has no path of this length.
      if (unrolling.steps.size() <= depth.jumps) return true;
      const ScriptAnswer answer =
          check_script(unrolling.query, layer == Layer::exact ? turn : turn / 4, stop_);
      if (answer.verdict == Satisfiability::unsat) return true;
      depth.given_up = layer == Layer::exact && answer.gave_up;
      if (answer.verdict == Satisfiability::unknown) continue;
      if (layer == Layer::exact) accept(unrolling, answer.values);
      depth.first_open = layer == Layer::ends ? Layer::samples : Layer::exact;
    }
    return false;
  }

  void accept(const Unrolling& unrolling, std::span<const double> values) {
    result_.verdict = Satisfiability::sat;
    for (const Unrolling::Step& step : unrolling.steps) {
      result_.run.push_back(
          plot(system_, step, values, result_.run.empty() ? 0 : result_.run.back().points.back().time));
    }
  }

  const System& system_;
  JumpBounds jumps_;
  const StopFlag& stop_;
  std::list<Depth> open_;
  ExactBmcResult result_;
};

}  // namespace

ExactBmcResult check_exactly(const System& system, const JumpBounds& jumps, const StopFlag& stop) {
  const NearestRounding rounding;
  return ExactSearch(system, jumps, stop).run();
}

}  // namespace quasar::delta
