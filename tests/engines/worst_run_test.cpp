// Searches are limited by work rather than time, and every witness is replayed afresh.
#include "quasar/falsify/worst_run.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <filesystem>
#include <numbers>

#include "quasar/certificate/certificate.hpp"
#include "quasar/falsify/run_search.hpp"
#include "quasar/numeric/rounding.hpp"
#include "support/models.hpp"

namespace quasar::test {
namespace {

constexpr std::int64_t ample = 10'000'000;
constexpr std::int64_t brief = 100'000;

bool is_refuted(const System& system, std::int64_t work = ample, const JumpBounds& bounds = {}) {
  const StopFlag stop;
  const UpwardRounding rounding;
  Budget budget(stop, work);
  const std::optional<RunSearch::Finding> finding = RunSearch(system, bounds).advance(budget);
  if (!finding) return false;
  EXPECT_EQ(find_flaw(system, Proof(finding->witness.run), stop).value_or(""), "");
  return finding->is_exact;
}

/// The variable is proved to come within 0.1% of its true supremum, and not to pass it.
void expect_peak(const System& system, double supremum, std::size_t variable = 0,
                 const JumpBounds& bounds = {}) {
  const StopFlag stop;
  const UpwardRounding rounding;
  const Term term = Term::variable(variable);
  const double wanted = supremum - (1e-3 * std::abs(supremum));
  PeakSearch search(system, term, bounds);
  Budget budget(stop, 0);
  for (std::int64_t work = 0; work < ample && !(search.best() && search.best()->level >= wanted);
       work += 1000) {
    budget.grant(1000);
    search.advance(budget);
  }
  ASSERT_TRUE(search.best());
  const Peak& peak = *search.best();
  EXPECT_GE(peak.level.get_d(), wanted);
  EXPECT_LE(peak.level.get_d(), supremum);
  EXPECT_EQ(find_flaw(with_unsafe_from(system, term, peak.level), Proof(peak.witness.run), stop).value_or(""),
            "");
}

void expect_peak(const std::string& text, double supremum) {
  expect_peak(model_from(text + " unsafe false;"), supremum);
}

TEST(WorstRun, RefutesEveryUnsafePlant) {
  int count = 0;
  for (const auto& entry : std::filesystem::directory_iterator(model_path("plants"))) {
    const std::string name = entry.path().filename();
    if (!name.ends_with("-unsafe.ha")) continue;
    EXPECT_TRUE(is_refuted(bundled_model("plants/" + name))) << name;
    ++count;
  }
  EXPECT_EQ(count, 20);
}

// The supremum is the integral of the impulse response's magnitude.
TEST(WorstRun, PumpsAResonanceThroughDozensOfSwitches) {
  constexpr double damping = 0.02;
  expect_peak(R"(var x in [-100, 100], v in [-100, 100]; input u in [-1, 1];
                 flow der(x) = v and der(v) = u - x - 0.04 * v; init x = 0 and v = 0;)",
              1 / std::tanh(std::numbers::pi * damping / (2 * std::sqrt(1 - (damping * damping)))));
}

// The suprema are rounded up from a quadrature of the impulse response.
TEST(WorstRun, ReachesTheExtremesOfTheChains) {
  expect_peak(bundled_model("plants/chain-2.ha"), 0.33058, 2);
  expect_peak(bundled_model("plants/chain-5.ha"), 0.50275, 8);
  expect_peak(bundled_model("plants/chain-20.ha"), 2.0001, 38);
}

TEST(WorstRun, SteersLooseRatesInsideStrictBounds) {
  expect_peak("var x in [-9, 9]; flow der(x) > -x - 1 and der(x) < -x + pi; init x = 0;", std::numbers::pi);
}

TEST(WorstRun, FindsTheExtremeOfARoundInit) {
  expect_peak(R"(var s in [-9, 9], x in [-2, 2], y in [-2, 2], z in [-2, 2], t in [0, 1];
                 flow der(s) = x + 2 * y - 2 * z and der(x) = 0 and der(y) = 0 and der(z) = 0 and der(t) = 1;
                 init x^2 + y^2 + z^2 <= 1 and s = 0 and t = 0;)",
              3);
}

// The input acts on y only by delaying the jump.
TEST(WorstRun, MovesAJumpThroughItsGuard) {
  expect_peak(R"(var y in [0, 9], x in [0, 2], t in [0, 3]; input u in [0.5, 1.5];
                 mode fill { flow der(x) = u and der(y) = 0 and der(t) = 1; inv x <= 1; }
                 mode rest { flow der(x) = 0 and der(y) = 0 and der(t) = 0; }
                 jump fill -> rest when x >= 1 then y' = 2 * t; init fill: x = 0 and y = 0 and t = 0;)",
              4);
}

TEST(WorstRun, ChoosesTheNoiseOfEachReset) {
  expect_peak(R"(var x in [-20, 20], t in [0, 1]; flow der(x) = 0 and der(t) = 1;
                 jump main -> main when t >= 1 then t' = 0 and x' >= -0.9 * x - 1 and x' <= -0.9 * x + 1;
                 init x = 0 and t = 0;)",
              10);
}

// The gain is 2 u - u^2, whose maximum lies inside the range.
TEST(WorstRun, SettlesOnAnInputBetweenItsBounds) {
  expect_peak("var x in [-9, 9]; input u in [0, 3]; flow der(x) = 2 * u - u^2 - x; init x = 0;", 1);
}

TEST(WorstRun, KeepsToTheBoundOnJumps) {
  const System counter = model_from(R"(var n in [0, 99], t in [0, 1]; flow der(n) = 0 and der(t) = 1;
    jump main -> main when t >= 1 then t' = 0 and n' = n + 1; init n = 0 and t = 0; unsafe false;)");
  expect_peak(counter, 7, 0, {0, 7});
}

TEST(WorstRun, MeetsAConjunctionAtTwoFrequencies) {
  EXPECT_TRUE(is_refuted(model_from(R"(
    var x in [-100, 100], v in [-100, 100], y in [-100, 100], w in [-100, 100]; input u in [-1, 1];
    flow der(x) = v and der(v) = u - x - 0.1 * v and der(y) = w and der(w) = u - 5 * y - 0.1 * w;
    init x = 0 and v = 0 and y = 0 and w = 0; unsafe x >= 8 and y <= -3;)")));
}

TEST(WorstRun, SaysHowNearItCame) {
  const System system = model_from(R"(var x in [-9, 9], t in [0, 3]; input u in [-1, 1];
    flow der(x) = u - x and der(t) = 1; init x = 0 and t = 0; unsafe x >= 1.5 or x <= -4;)");
  const StopFlag stop;
  const UpwardRounding rounding;
  RunSearch search(system, {});
  EXPECT_FALSE(search.nearest());
  Budget budget(stop, brief);
  EXPECT_FALSE(search.advance(budget));
  const NearestRun nearest = search.nearest().value();
  const double reached = 1 - std::exp(-3);
  EXPECT_EQ(nearest.relation, system.modes[0].unsafe.atoms()[0]);
  EXPECT_NEAR(nearest.gap, 1.5 - reached, 1e-4);
  EXPECT_NEAR(nearest.time, 3, 1e-3);
  // A disturbance of 1 adds as much as the input does. One on the clock adds e^-3 for each unit of time.
  const double margin = nearest.gap / (reached + (3 * std::exp(-3)));
  EXPECT_NEAR(nearest.margin_guess.value(), margin, 0.15 * margin);
}

}  // namespace
}  // namespace quasar::test
