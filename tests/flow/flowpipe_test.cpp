// Flowpipes and supports hold runs with extreme inputs, and close in on reach sets that are known exactly.
#include "quasar/flow/flowpipe/flowpipe.hpp"

#include <gtest/gtest.h>

#include <numbers>

#include "flow/extreme_runs.hpp"
#include "quasar/flow/support/support_pass.hpp"
#include "quasar/model/state_space.hpp"
#include "quasar/numeric/rounding.hpp"
#include "support/models.hpp"

namespace quasar::test {
namespace {

using In = const double*;
using Out = double*;

/// Above the error of the reference runs in any variable, and far below that of the enclosures.
constexpr double reference_error = 1e-7;
constexpr int finest_tested_level = 3;

struct Loop {
  std::string name;
  /// It has a variable x, and starts in its first mode. With jumps, a clock ends its runs past the horizon.
  std::string text;
  Plant plant;
  double horizon = 5;
  Vector pace{};

  friend void PrintTo(const Loop& loop, std::ostream* out) { *out << loop.name; }  // NOLINT(*-naming)
};

System system_of(const std::string& text) {
  return model_from("input u in [-1, 1], w in [-1, 1];" + text + "unsafe x >= 49;");
}

FlowpipeLeg start_of(const System& system) {
  return FlowpipeLeg::initial(system, 0, system.modes[0].initial, range_box(system.variables)).value();
}

Vector random_vector(std::size_t size, std::mt19937_64& random) {
  Vector vector(size);
  for (double& entry : vector) entry = (static_cast<double>(random() % 2001) - 1000) / 1000;
  return vector;
}

/// A third switch at random, a third periodically, and a third are the worst for some direction and time.
std::vector<PlantRun> runs_of(const Loop& loop, const Box& start, std::size_t count,
                              std::mt19937_64& random) {
  Vector lows;
  Vector highs;
  for (const Interval& side : start) {
    lows.push_back(side.lower());
    highs.push_back(side.upper());
  }
  std::vector<PlantRun> runs(count, PlantRun(loop.plant, lows, highs, loop.horizon));
  for (std::size_t k = 0; k < count; ++k) {
    runs[k].switch_at_random(random, k % 3 == 0);
    const Vector weights = random_vector(start.size(), random);
    const std::size_t end = 1 + (random() % PlantRun::stretches);
    for (int round = 0; round < 2 && k % 3 == 1; ++round) runs[k].push(weights, end);
  }
  return runs;
}

double dot(const Vector& direction, In point) {
  double sum = 0;
  for (std::size_t i = 0; i < direction.size(); ++i) sum += direction[i] * point[i];
  return sum;
}

/// A sweep's ranges along the axes, along random directions, and across the ways in which it is thin.
class Outline {
 public:
  Outline(const Sweep& sweep, std::mt19937_64& random) {
    const std::size_t n = sweep.slack.size();
    const FittedFrame fitted = fit_frame(*sweep.generators[1], sweep.centres[1], 1e-4);
    for (std::size_t k = 0; k < n; ++k) {
      Vector axis(n);
      axis[k] = 1;
      add(sweep, axis, sweep.bounds[k]);
      add(sweep, random_vector(n, random));
      add(sweep, {fitted.frame.coordinates.row(k), fitted.frame.coordinates.row(k) + n});
      Vector across = random_vector(n, random);
      for (std::size_t i = 0; i < n; ++i) across[i] /= fitted.spreads[i] + 1e-4;
      Vector direction(fitted.frame.coordinates.padded_columns());
      fitted.frame.coordinates.combine_rows(across.data(), direction.data());
      direction.resize(n);
      add(sweep, direction);
    }
  }

  [[nodiscard]] bool holds(const PlantState& state) const {
    return std::ranges::all_of(slabs_, [&](const Slab& slab) {
      const double value = dot(slab.direction, state.x);
      return slab.low <= value && value <= slab.high;
    });
  }

 private:
  struct Slab {
    Vector direction;
    double low;
    double high;
  };

  void add(const Sweep& sweep, const Vector& direction, const Interval& bound = Interval::entire()) {
    double error = 0;
    double slack = 0;
    for (std::size_t i = 0; i < direction.size(); ++i) {
      error += std::abs(direction[i]) * reference_error;
      slack += std::abs(direction[i]) * sweep.slack[i];
    }
    Interval range = Interval::empty();
    for (std::size_t end = 0; end < 2; ++end) {
      Matrix along(1, sweep.generators[end]->columns());
      sweep.generators[end]->combine_rows(direction.data(), along.row(0));
      range =
          hull(range, to_interval({dot(direction, sweep.centres[end].data()), along.row_norm(0) + slack}));
    }
    slabs_.push_back({direction, std::max(range.lower(), bound.lower()) - error,
                      std::min(range.upper(), bound.upper()) + error});
  }

  std::vector<Slab> slabs_;
};

struct Slice {
  std::size_t mode;
  Interval times;
  Outline outline;
};

/// Follows a flowpipe to the horizon, or until it is lost.
struct Followed {
  Followed(const Loop& loop, const System& system, int level, std::mt19937_64& random) {
    CompiledModes modes(system);
    Flowpipe pipe(modes, start_of(system), {level, loop.pace}, {});
    pipe.observe([&](const Sweep& sweep, const Interval& times) {
      sweeps.push_back({pipe.leg().mode, times, Outline(sweep, random)});
    });
    const bool has_jumps = !system.jumps.empty();
    Flowpipe::Status status = Flowpipe::Status::following;
    for (std::int64_t work = 0; status == Flowpipe::Status::following && reached < loop.horizon;) {
      status = pipe.advance(work);
      const FlowpipeLeg& leg = pipe.leg();
      if (has_jumps || status != Flowpipe::Status::following) continue;
      reached = std::min(leg.time.lower(), loop.horizon);
      if (loop.pace.empty() && reached < loop.horizon)
        ends.push_back({0, leg.time, Outline(Sweep::of(leg.set), random)});
    }
    if (status == Flowpipe::Status::safe) reached = loop.horizon;
  }

  std::vector<Slice> sweeps;
  /// Only where all runs take the same time for a step.
  std::vector<Slice> ends;
  double reached = 0;
};

testing::AssertionResult holds_runs(const Followed& pipe, const std::vector<PlantRun>& runs) {
  for (const Slice& end : pipe.ends) {
    for (const PlantRun& run : runs) {
      if (!end.outline.holds(run.at(end.times.midpoint())))
        return testing::AssertionFailure() << "a run is outside the step's end at " << end.times.midpoint();
    }
  }
  // The times crowd near zero, where the steps are short and the runs start in the set's corners.
  constexpr int samples = 250;
  for (int sample = 0; sample < samples; ++sample) {
    const double time = pipe.reached * sample * sample / (samples * samples);
    std::vector<const Slice*> current;
    for (const Slice& slice : pipe.sweeps) {
      if (slice.times.contains(time)) current.push_back(&slice);
    }
    for (const PlantRun& run : runs) {
      const PlantState state = run.at(time);
      const auto holds = [&](const Slice* each) {
        return each->mode == state.mode && each->outline.holds(state);
      };
      if (std::ranges::none_of(current, holds))
        return testing::AssertionFailure() << "a run is in no sweep at " << time;
    }
  }
  return testing::AssertionSuccess();
}

/// Returns how far the finest flowpipe came.
double expect_containment(const Loop& loop, std::size_t count, std::mt19937_64& random) {
  const System system = system_of(loop.text);
  const UpwardRounding rounding;
  const std::vector<PlantRun> runs = runs_of(loop, start_of(system).set.bounds, count, random);
  double reached = 0;
  for (int level = 0; level <= finest_tested_level; ++level) {
    const Followed pipe(loop, system, level, random);
    EXPECT_TRUE(holds_runs(pipe, runs)) << "at level " << level << " of\n" << loop.text;
    reached = pipe.reached;
  }
  return reached;
}

const std::string plane = "var x in [-50, 50], y in [-50, 50];";

// NOLINTBEGIN(readability-math-missing-parentheses): the equations read as in the models
// clang-format off
const std::vector<Loop> affine_loops{
    {"resonant", plane + "flow der(x) = y and der(y) = -4 * x - 0.1 * y + u; init x in [0, 0.1] and y = 0;",
     {[](std::size_t, In x, In u, Out r) { r[0] = x[1]; r[1] = -4 * x[0] - 0.1 * x[1] + u[0]; }}, 8},
    {"skewed", plane + R"(var z in [-50, 50];
       flow der(x) = -x + 6 * y + 0.3 and der(y) = -y + 3 * z + 0.1 * (w + 2) and der(z) = -0.1 * x - 2 * z + 0.2 * u - 0.1 * w;
       init x in [-1, 0] and y = 0.1 and z in [0, 0.01];)",
     {[](std::size_t, In x, In u, Out r) {
        r[0] = -x[0] + 6 * x[1] + 0.3; r[1] = -x[1] + 3 * x[2] + 0.1 * (u[1] + 2);
        r[2] = -0.1 * x[0] - 2 * x[2] + 0.2 * u[0] - 0.1 * u[1]; }, 2}},
    {"unstable", plane + "flow der(x) = 0.3 * x - y and der(y) = x + 0.1 * u; init x = 1 and y = 0;",
     {[](std::size_t, In x, In u, Out r) { r[0] = 0.3 * x[0] - x[1]; r[1] = x[0] + 0.1 * u[0]; }}},
    {"stiff", plane + "flow der(x) = -40 * (x - y) + 4 * u and der(y) = -x + 0.001 * w; init x = 0 and y in [1, 1.1];",
     {[](std::size_t, In x, In u, Out r) { r[0] = -40 * (x[0] - x[1]) + 4 * u[0]; r[1] = -x[0] + 0.001 * u[1]; }, 2}, 0.8},
    {"very_stiff", plane + R"(var z in [-50, 50];
       flow der(x) = y + 0.1 * w and der(y) = 2 * z - 0.2 * y and der(z) = -400 * (z + x - 0.1 * u);
       init x in [0.9, 1] and y = 0 and z in [-0.6, -0.5];)",
     {[](std::size_t, In x, In u, Out r) {
        r[0] = x[1] + 0.1 * u[1]; r[1] = 2 * x[2] - 0.2 * x[1]; r[2] = -400 * (x[2] + x[0] - 0.1 * u[0]); },
      2, {}, {}, 1, 10}, 2},
    {"integrators", plane + "flow der(x) = y and der(y) = u - 0.5; init x = 0 and y = 1;",
     {[](std::size_t, In x, In u, Out r) { r[0] = x[1]; r[1] = u[0] - 0.5; }}},
    {"inclusion", plane + "flow der(x) in [y - 0.1, y + 0.3] and der(y) in [-x - y - 0.2, -x - y]; init x = 1 and y = 0;",
     {[](std::size_t, In x, In u, Out r) { r[0] = x[1] + 0.1 + 0.2 * u[0]; r[1] = -x[0] - x[1] - 0.1 + 0.1 * u[1]; }, 2}},
};

const Plant van_der_pol{[](std::size_t, In x, In u, Out r) { r[0] = x[1]; r[1] = (1 - x[0] * x[0]) * x[1] - x[0] + 0.02 * u[0]; }};
const std::string van_der_pol_text =
    plane + "flow der(x) = y and der(y) = (1 - x^2) * y - x + 0.02 * u; init x in [1.95, 2.05] and y in [0, 0.02];";

const std::vector<Loop> other_loops{
    {"saturated", plane + "flow der(x) = y and der(y) = max(-1, min(1, -2 * x - 2 * y)) + 0.1 * u; init x in [1, 1.1] and y = 0;",
     {[](std::size_t, In x, In u, Out r) { r[0] = x[1]; r[1] = std::fmax(-1, std::fmin(1, -2 * x[0] - 2 * x[1])) + 0.1 * u[0]; }}},
    {"stiff_and_curved", plane + R"(flow der(x) = 0.1 * w - y - 0.3 * sin(x) and der(y) = 400 * (x + 0.2 * x^2 - y + 0.02 * u);
       init x in [0.9, 1] and y in [0.8, 0.9];)",
     {[](std::size_t, In x, In u, Out r) {
        r[0] = 0.1 * u[1] - x[1] - 0.3 * std::sin(x[0]); r[1] = 400 * (x[0] + 0.2 * x[0] * x[0] - x[1] + 0.02 * u[0]); },
      2, {}, {}, 1, 10}, 2},
    {"drag", plane + "flow der(x) = y and der(y) = -x - y * abs(y) - y + 0.1 * u; init x in [0.9, 1] and y = 0;",
     {[](std::size_t, In x, In u, Out r) { r[0] = x[1]; r[1] = -x[0] - x[1] * std::abs(x[1]) - x[1] + 0.1 * u[0]; }}},
    {"quotient", plane + "flow der(x) = (2 + 0.1 * u) / (1 + y^4) - x and der(y) = x / (x + y) - y; init x in [1, 1.2] and y in [1, 1.1];",
     {[](std::size_t, In x, In u, Out r) { r[0] = (2 + 0.1 * u[0]) / (1 + std::pow(x[1], 4)) - x[0]; r[1] = x[0] / (x[0] + x[1]) - x[1]; }}},
    {"roots", plane + "flow der(x) = 1 + 0.2 * u - sqrt(x) and der(y) = sqrt(x) - y^1.5; init x in [0.2, 0.4] and y in [2, 2.2];",
     {[](std::size_t, In x, In u, Out r) { r[0] = 1 + 0.2 * u[0] - std::sqrt(x[0]); r[1] = std::sqrt(x[0]) - std::pow(x[1], 1.5); }}},
    {"pendulum", plane + "flow der(x) = y and der(y) = -sin(x) - 0.5 * y + 0.1 * u * cos(x); init x in [1.5, 1.6] and y in [0, 0.1];",
     {[](std::size_t, In x, In u, Out r) { r[0] = x[1]; r[1] = -std::sin(x[0]) - 0.5 * x[1] + 0.1 * u[0] * std::cos(x[0]); }}},
    {"heading", plane + "flow der(x) = cos(y + 0.2 * u) - x and der(y) = atan2(1 - y, 2 + x) + 0.1 * w; init x = 0 and y in [-1, -0.9];",
     {[](std::size_t, In x, In u, Out r) { r[0] = std::cos(x[1] + 0.2 * u[0]) - x[0]; r[1] = std::atan2(1 - x[1], 2 + x[0]) + 0.1 * u[1]; }, 2}},
    {"parameters", plane + R"(param k in [0.9, 1.1], c in [0.7, 0.9];
       flow der(x) = y and der(y) = -k * x - c * y + 0.1 * k * u; init x in [0.9, 1] and y = 0;)",
     {[](std::size_t, In x, In u, Out r) { r[0] = x[1]; r[1] = -x[2] * x[0] - x[3] * x[1] + 0.1 * x[2] * u[0]; }}},
    {"pumped", plane + "flow der(x) = y and der(y) = -(1 + 0.2 * u) * x - 0.5 * y; init x = 1 and y = 0;",
     {[](std::size_t, In x, In u, Out r) { r[0] = x[1]; r[1] = -(1 + 0.2 * u[0]) * x[0] - 0.5 * x[1]; }}},
    {"curved_inclusion", plane + "flow der(x) in [-x - 0.2 * y^2, -x + 0.1] and der(y) = x * y - y; init x in [0, 0.5] and y = 1;",
     {[](std::size_t, In x, In u, Out r) { r[0] = -x[0] + (u[0] > 0 ? 0.1 : -0.2 * x[1] * x[1]); r[1] = x[0] * x[1] - x[1]; }}},
    {"cycle", van_der_pol_text, van_der_pol, 4},
    {"paced_cycle", van_der_pol_text, van_der_pol, 7, {0.25, 0.2}},
    {"paced_spiral", affine_loops[2].text, affine_loops[2].plant, 5, {1, 1}},
    {"sampled", plane + R"(var c in [0, 0.437], t in [0, 5.1];
       flow der(x) = y + 0.1 * u and der(y) = 0 and der(c) = 1 and der(t) = 1;
       jump main -> main when c = 0.437 then c' = 0 and y' in [-sin(x) - 0.05, -sin(x) + 0.05];
       init x in [1, 1.2] and y = 0 and c = 0 and t = 0;)",
     {[](std::size_t, In x, In u, Out r) { r[0] = x[1] + 0.1 * u[0]; r[2] = r[3] = 1; }, 2,
      [](std::size_t, In x) { return x[2] - 0.437; },
      [](std::size_t, Out x, In u) { x[1] = -std::sin(x[0]) + 0.05 * u[1]; x[2] = 0; }}},
    {"relay", plane + R"(var t in [0, 5.1]; flow der(y) = x - y and der(t) = 1;
       mode on { flow der(x) = 3 - x + 0.1 * u; inv x + 0.2 * y <= 2; }
       mode off { flow der(x) = -x + 0.1 * u; inv x >= 1; }
       jump on -> off when x + 0.2 * y >= 2; jump off -> on when x <= 1;
       init on: x in [1, 1.1] and y in [0, 0.2] and t = 0;)",
     {[](std::size_t mode, In x, In u, Out r) { r[0] = (mode == 0 ? 3 : 0) - x[0] + 0.1 * u[0]; r[1] = x[0] - x[1]; r[2] = 1; }, 1,
      [](std::size_t mode, In x) { return mode == 0 ? x[0] + 0.2 * x[1] - 2 : 1 - x[0]; }, {}, 2}},
    {"bouncing", plane + R"(var t in [0, 3.7]; flow der(x) = y and der(y) = -2 + 0.05 * u and der(t) = 1; inv x >= 0;
       jump main -> main when x = 0 and y < 0 then y' in [0.9 - 0.5 * y, 1 - 0.5 * y];
       init x in [1, 1.1] and y = 0 and t = 0;)",
     {[](std::size_t, In x, In u, Out r) { r[0] = x[1]; r[1] = -2 + 0.05 * u[0]; r[2] = 1; }, 2,
      [](std::size_t, In x) { return -x[0]; },
      [](std::size_t, Out x, In u) { x[1] = 0.95 + 0.05 * u[1] - 0.5 * x[1]; }}, 3.6},
    {"round_guard", plane + R"(var t in [0, 5.1];
       flow der(x) = 0.5 * x - y and der(y) = x + 0.5 * y + 0.02 * u and der(t) = 1; inv x^2 + y^2 <= 4;
       jump main -> main when x^2 + y^2 = 4 then x' = 0.5 * y and y' = 0.2 * x * y + 0.3 * x;
       init x in [1, 1.02] and y = 0 and t = 0;)",
     {[](std::size_t, In x, In u, Out r) { r[0] = 0.5 * x[0] - x[1]; r[1] = x[0] + 0.5 * x[1] + 0.02 * u[0]; r[2] = 1; }, 1,
      [](std::size_t, In x) { return x[0] * x[0] + x[1] * x[1] - 4; },
      [](std::size_t, Out x, In) { const double old = x[0]; x[0] = 0.5 * x[1]; x[1] = 0.2 * old * x[1] + 0.3 * old; }}},
};

/// Smooth terms in two variables or inputs, P and Q, that keep a damped system bounded.
const std::vector<std::pair<std::string, double (*)(double, double)>> couplings{
    {"sin(2 * P + Q)", [](double p, double q) { return std::sin(2 * p + q); }},
    {"cos(P * Q)", [](double p, double q) { return std::cos(p * q); }},
    {"P * tanh(Q)", [](double p, double q) { return p * std::tanh(q); }},
    {"P / (1 + Q^2)", [](double p, double q) { return p / (1 + q * q); }},
    {"exp(-P^2) * Q", [](double p, double q) { return std::exp(-p * p) * q; }},
    {"sqrt(1 + P^2 + Q^2)", [](double p, double q) { return std::sqrt(1 + p * p + q * q); }},
    {"atan(P^3 - Q)", [](double p, double q) { return std::atan(p * p * p - q); }},
    {"log(2 + sin(P) * cos(Q))", [](double p, double q) { return std::log(2 + std::sin(p) * std::cos(q)); }},
    {"0.3 * P * Q", [](double p, double q) { return 0.3 * p * q; }},
};
// clang-format on

Loop random_loop(std::mt19937_64& random) {
  struct Row {
    Vector factors;
    double (*coupling)(double, double);
    std::size_t p;
    std::size_t q;
  };
  const std::vector<std::string> names{"x", "y", "z", "(0.2 * u)"};
  Loop loop{"random", plane + "var z in [-50, 50];", {}, 2};
  std::string init = "init true";
  std::vector<Row> rows;
  for (std::size_t i = 0; i < 3; ++i) {
    auto [text, coupling] = couplings[random() % couplings.size()];
    const Row& row = rows.emplace_back(Row{random_vector(4, random), coupling, random() % 3, random() % 4});
    text.replace(text.find('P'), 1, names[row.p]);
    text.replace(text.find('Q'), 1, names[row.q]);
    const auto factor = [&](std::size_t k) { return " + (" + std::to_string(row.factors[k]) + ") * "; };
    loop.text += "flow der(" + names[i] + ") = -" + names[i] + factor(0) + "2 * " + names[(i + 1) % 3] +
                 factor(1) + text + factor(2) + "0.05 * w;\n";
    init += " and " + names[i] + " - (" + std::to_string(row.factors[3]) + ") in [0, 0." +
            std::to_string(random() % 3) + "]";
  }
  loop.text += init + ";";
  loop.plant = {[rows](std::size_t, In x, In u, Out rates) {
                  for (std::size_t i = 0; i < 3; ++i) {
                    const Row& row = rows[i];
                    const double coupled = row.coupling(x[row.p], row.q < 3 ? x[row.q] : 0.2 * u[0]);
                    rates[i] = -x[i] + row.factors[0] * 2 * x[(i + 1) % 3] + row.factors[1] * coupled +
                               row.factors[2] * 0.05 * u[1];
                  }
                },
                2};
  if (random() % 4 == 0) loop.pace = {1, 1, 1};
  return loop;
}
// NOLINTEND(readability-math-missing-parentheses)

class FlowpipeOf : public testing::TestWithParam<Loop> {};

TEST_P(FlowpipeOf, HoldsExtremeRunsAtEveryLevel) {
  std::mt19937_64 random(1);
  EXPECT_EQ(expect_containment(GetParam(), 30, random), GetParam().horizon);
}

const auto name_of_loop = [](const auto& each) { return each.param.name; };
INSTANTIATE_TEST_SUITE_P(Affine, FlowpipeOf, testing::ValuesIn(affine_loops), name_of_loop);
INSTANTIATE_TEST_SUITE_P(Other, FlowpipeOf, testing::ValuesIn(other_loops), name_of_loop);

// With --gtest_shuffle and --gtest_repeat, each repetition draws other fields.
TEST(Flowpipe, HoldsExtremeRunsOfRandomFields) {
  constexpr int count = 12;
  const int seed = GTEST_FLAG_GET(shuffle) ? testing::UnitTest::GetInstance()->random_seed() : 0;
  std::mt19937_64 random(static_cast<std::uint64_t>(seed));
  double reached = 0;
  for (int k = 0; k < count; ++k) reached += expect_containment(random_loop(random), 15, random);
  EXPECT_GT(reached, count);
}

class SupportsOf : public testing::TestWithParam<Loop> {};

/// Whether the ranges of a step hold the run during it and at some later times.
bool holds_run(const std::vector<Interval>& ranges, const Interval& step, const Vector& direction,
               const PlantRun& run, double horizon) {
  const std::size_t parts = ranges.size() - 1;
  const auto holds = [&](std::size_t part, double time) {
    return time > horizon ||
           (ranges[part] + Interval::around_zero(reference_error)).contains(dot(direction, run.at(time).x));
  };
  bool all = true;
  for (std::size_t k = 0; k < parts; ++k) {
    const auto index = static_cast<double>(k);
    for (const double within : {0.0, 0.5, 1.0})
      all = all && holds(k, step.lower() + (step.width() * (index + within) / static_cast<double>(parts)));
    all = all && holds(parts, step.upper() + (horizon * index / static_cast<double>(parts)));
  }
  return all;
}

TEST_P(SupportsOf, HoldExtremeRunsAtEveryLevel) {
  const Loop& loop = GetParam();
  const System system = system_of(loop.text);
  const UpwardRounding rounding;
  std::mt19937_64 random(2);
  std::vector<PlantRun> runs = runs_of(loop, start_of(system).set.bounds, 6, random);
  for (int trial = 0; trial < 8; ++trial) {
    Vector direction = random_vector(system.dimension(), random);
    Term watched = 0;
    for (std::size_t i = 0; i < direction.size(); ++i)
      watched = watched + Term(Rational(direction[i])) * Term::variable(i);
    for (std::size_t k = 0; k < 3; ++k) runs[k].push(direction, 1 + (random() % PlantRun::stretches));
    const std::unique_ptr<SupportPass> pass = SupportPass::of(system, watched);
    ASSERT_TRUE(pass);
    pass->start(trial % (finest_tested_level + 1));
    for (std::int64_t work = 0; pass->time() < loop.horizon;) {
      const double start = pass->time();
      (void)pass->advance(work);
      const std::vector<Interval> ranges = pass->watched_ranges();
      for (const PlantRun& run : runs)
        ASSERT_TRUE(holds_run(ranges, {start, pass->time()}, direction, run, loop.horizon))
            << trial << " at " << start;
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Affine, SupportsOf, testing::ValuesIn(affine_loops), name_of_loop);

/// The integral of |sin| from 0 to `angle`.
double rectified_sine(double angle) {
  const double half_turns = std::floor(angle / std::numbers::pi);
  return (2 * half_turns) + 1 - std::cos(angle - (half_turns * std::numbers::pi));
}

/// The support of x'' = -x + u from rest, in the direction (cos(angle), sin(angle)).
double swing(double angle, double time) { return rectified_sine(time + angle) - rectified_sine(angle); }

const std::string swing_text = plane + "flow der(x) = y and der(y) = -x + u; init x = 0 and y = 0;";

/// The most by which the flowpipe's support at about `time` exceeds the exact one, as a share of that.
double excess_of(const std::string& text, int level, double time, double (*support)(double, double)) {
  const System system = system_of(text);
  const UpwardRounding rounding;
  CompiledModes modes(system);
  Flowpipe pipe(modes, start_of(system), {level, {}}, {});
  for (std::int64_t work = 0; pipe.leg().time.lower() < time;) {
    if (pipe.advance(work) != Flowpipe::Status::following) return infinity;
  }
  double excess = 0;
  for (int k = 0; k < 63; ++k) {
    const double angle = k / 10.0;
    const double bound = pipe.leg().set.range(Vector{std::cos(angle), std::sin(angle)}).upper();
    const double exact = support(angle, pipe.leg().time.midpoint());
    EXPECT_GE(bound, exact) << "level " << level << ", angle " << angle;
    excess = std::max(excess, (bound / exact) - 1);
  }
  return excess;
}

TEST(Flowpipe, ConvergesToTheReachSetOfAnAffineFlow) {
  double allowed = 0.12;
  for (int level = 0; level <= 6; level += 2, allowed /= 3)
    EXPECT_LT(excess_of(swing_text, level, 20, swing), allowed) << level;
}

TEST(Flowpipe, StaysNearTheReachSetOfANonlinearFlow) {
  // Each variable is monotone in its own input, so the reach set tends to a square.
  const std::string text =
      plane + "flow der(x) = 0.5 * u - sin(x) and der(y) = 0.5 * w - sin(y); init x = 0 and y = 0;";
  const auto square = [](double angle, double /*time*/) {
    return std::numbers::pi / 6 * (std::abs(std::cos(angle)) + std::abs(std::sin(angle)));
  };
  EXPECT_LT(excess_of(text, 3, 40, square), 0.3);
}

TEST(SupportPass, ConvergesToTheExactSupport) {
  const System system = system_of(swing_text);
  const UpwardRounding rounding;
  const std::unique_ptr<SupportPass> pass = SupportPass::of(system, Term::variable(0));
  double allowed = 0.3;
  for (int level = 0; level <= 8; level += 2, allowed /= 14) {
    pass->start(level);
    for (std::int64_t work = 0; pass->time() < 20;)
      ASSERT_EQ(pass->advance(work), SupportPass::Status::following);
    const std::vector<Interval> ranges = pass->watched_ranges();
    const double ratio = ranges[ranges.size() - 2].upper() / swing(0, pass->time());
    EXPECT_GE(ratio, 1) << level;
    EXPECT_LT(ratio, 1 + allowed) << level;
  }
}

TEST(Anchor, ItsEnclosureHoldsWhatItContainsWhateverItsFrame) {
  const UpwardRounding rounding;
  std::mt19937_64 random(3);
  int contained = 0;
  for (std::size_t trial = 0; trial < 200; ++trial) {
    Anchor anchor{
        0, {}, {Matrix(2, 2), Matrix(2, 2)}, Box(2, Interval(-0.3, 0.5)), Box(2, Interval(-0.8, 1.0)), {}};
    // The axes are no inverse of the coordinates, and rows of either are often zero.
    for (std::size_t k = 0; k < 4; ++k) {
      Matrix& matrix = k < 2 ? anchor.frame.coordinates : anchor.frame.axes;
      if (random() % 3 != 0) std::ranges::copy(random_vector(2, random), matrix.row(k % 2));
    }
    const ReachSet enclosure = anchor.enclosure();
    const Outline outline(Sweep::of(enclosure), random);
    for (int k = 0; k < 30; ++k) {
      const Vector point = random_vector(2, random);
      if (!anchor.contains(ReachSet::of_box(Box{Interval(point[0]), Interval(point[1])}))) continue;
      ++contained;
      ASSERT_TRUE(outline.holds({0, {point[0], point[1]}})) << trial;
    }
  }
  EXPECT_GT(contained, 1000);
}

}  // namespace
}  // namespace quasar::test
