// Time and final widths of the validated integrator on four standard problems. Compiling the field is timed
// too.
#include <benchmark/benchmark.h>

#include "quasar/flow/following/follower.hpp"
#include "quasar/flow/steps/integrator.hpp"
#include "quasar/formats/load.hpp"
#include "quasar/numeric/rounding.hpp"

namespace quasar {
namespace {

struct Problem {
  const char* model;
  double time;
  double tolerance;
  /// The start is halved until every piece ends narrower than this.
  double widest = infinity;
};

std::optional<Box> flow_of(Integrator& integrator, const Box& start, const Problem& problem) {
  integrator.start(start);
  for (Interval left(problem.time);;) {
    if (!integrator.prepare(problem.tolerance) || integrator.length() < 1e-4) return {};
    if (left.upper() <= integrator.length()) return integrator.enclose(left).box;
    left -= Interval(integrator.length());
    integrator.advance();
  }
}

void enclose_flow(Integrator& integrator, const Box& start, const Problem& problem, Box& end, int& pieces) {
  const std::vector<double> units(start.size(), 1);
  const std::optional<Box> image = flow_of(integrator, start, problem);
  if (image && relative_width(*image, units) <= problem.widest) {
    extend_to(end, *image);
    ++pieces;
    return;
  }
  for (const Box& half : bisect<Interval>(start, widest_side(start, units)))
    enclose_flow(integrator, half, problem, end, pieces);
}

void integrate(benchmark::State& state, const Problem& problem) {
  const System system = parse_model(problem.model, "benchmark.ha").system;
  const UpwardRounding rounding;
  const Box start = place_box<Interval>(system, {Place::Kind::initial, 0}).value();
  Box end;
  int pieces = 0;
  for ([[maybe_unused]] auto iteration : state) {
    Integrator integrator(controlled_field(system, system.modes[0].branches[0]).value(),
                          std::vector<double>(start.size(), 1));
    integrator.track_curvature();
    end.assign(start.size(), Interval::empty());
    pieces = 0;
    enclose_flow(integrator, start, problem, end, pieces);
  }
  state.counters["pieces"] = pieces;
  for (std::size_t i = 0; i < end.size(); ++i)
    state.counters["width_" + system.variables[i].name] = end[i].width();
}

constexpr Problem lorenz{R"(
  var x in [-99, 99], y in [-99, 99], z in [-99, 99];
  flow der(x) = 10 * (y - x) and der(y) = x * (28 - z) - y and der(z) = x * y - 8/3 * z;
  init x = 15 and y = 15 and z = 36;)",
                         10, 1e-16};

constexpr Problem van_der_pol{R"(
  var x in [-9, 9], y in [-9, 9];
  flow der(x) = y and der(y) = (1 - x^2) * y - x;
  init x in [1.399, 1.401] and y in [2.399, 2.401];)",
                              7, 1e-8};

constexpr Problem roessler{R"(
  var x in [-99, 99], y in [-99, 99], z in [-99, 99];
  flow der(x) = -y - z and der(y) = x + 0.2 * y and der(z) = 0.2 + z * (x - 5.7);
  init x in [-1e-6, 1e-6] and y in [-8.380951, -8.380949] and z in [0.0295892, 0.0295912];)",
                           20, 1e-13};

/// From the end of Section 4 of Gao, Kong, Chen and Clarke (2014).
constexpr Problem wide_start{R"(
  var x in [-99, 99], y in [-99, 99], z in [-99, 99];
  let a = x - 2; let b = y + 2; let c = z - 1;
  flow der(x) = -9 * a - 7 * b + c + 0.2 * a * b + 0.1 * b * c + 0.1 * a * c + 0.5 * c^2;
  flow der(y) = 6 * a + 4 * b + c and der(z) = 3 * a + 2 * b - 2.5 * c;
  init x in [3, 3.5] and y in [-3, -2.5] and z in [1, 1.5];)",
                             5, 1e-6, 0.05};

BENCHMARK_CAPTURE(integrate, lorenz, lorenz)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(integrate, van_der_pol, van_der_pol)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(integrate, roessler, roessler)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(integrate, wide_start, wide_start)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace quasar
