// Runs that meet two equalities at once, and forged ones in which the second changes sign without being zero.
#include <gtest/gtest.h>

#include "quasar/certificate/certificate_file.hpp"
#include "quasar/numeric/rounding.hpp"
#include "support/models.hpp"
#include "support/text.hpp"

namespace quasar::test {
namespace {

std::string flaw_of(const std::string& text, const quasar::Run& run) {
  const StopFlag stop;
  const UpwardRounding rounding;
  return find_flaw(model_from(text), Proof(run), stop).value_or("");
}

Leg lasting(double duration, std::optional<std::size_t> event = {}, std::optional<std::size_t> jump = {}) {
  Leg leg;
  leg.duration = duration;
  leg.event = event;
  leg.jump = jump;
  return leg;
}

Leg adjusted(Leg leg, const Adjustment& adjustment) {
  leg.adjustment = adjustment;
  return leg;
}

const Rational radius(1, 1'000'000);

// x = e^t is 2 when y = y(0) e^(2t) is 4 y(0).
const std::string growth =
    "var x in [0, 3], y in [0, 9]; flow der(x) = x and der(y) = 2 * y; init x = 1 and y in [0.1, 0.9];";

quasar::Run growth_run(double y, const Adjustment& adjustment) {
  return {0, {{1, y}, {}}, {adjusted(lasting(0.693147, 0), adjustment)}};
}

TEST(Adjustment, MovesTheStart) {
  const std::string model = growth + "unsafe x = 2 and y^2 = 2;";
  quasar::Run run = growth_run(0.3535534, {1, 0, 1, radius});
  EXPECT_EQ(flaw_of(model, run), "");
  run.legs[0].adjustment.reset();
  EXPECT_NE(flaw_of(model, run), "");
}

TEST(Adjustment, KeepsACurvedEventZero) {
  EXPECT_EQ(flaw_of(growth + "unsafe x^2 + y^2 = 5 and y = 1;",
                    {0, {{1, 0.25}, {}}, {adjusted(lasting(0.693147, 0), {1, 0, 1, radius})}}),
            "");
}

TEST(Adjustment, MovesADurationOrAnArrival) {
  const std::string model = R"(
    var x in [0, 3], y in [0, 9];
    mode a { flow der(x) = 0 and der(y) = y; } mode b { flow der(x) = x and der(y) = 2 * y; }
    init a: x = 1 and y = 0.1; unsafe b: x = 2 and y = 1;)";
  EXPECT_EQ(flaw_of(model + "jump a -> b when true;",
                    {0,
                     {{1, Rational(1, 10)}, {}},
                     {lasting(0.9162907, {}, 0), adjusted(lasting(0.693147, 0), {1, 0, {}, radius})}}),
            "");
  Leg first = lasting(1, {}, 0);
  first.arrival.values = {0.2500001};
  EXPECT_EQ(
      flaw_of(model + "jump a -> b when true then y' in [0, 1];",
              {0, {{1, Rational(1, 10)}, {}}, {first, adjusted(lasting(0.693147, 0), {1, 1, 0, radius})}}),
      "");
}

TEST(Adjustment, IsRefusedUnlessItFits) {
  const std::string model = growth + "unsafe x = 2 and y^2 = 2;";
  for (const Adjustment& wrong : std::vector<Adjustment>{{0, 0, 1, radius},
                                                         {99, 0, 1, radius},
                                                         {1, 1, 1, radius},
                                                         {1, 0, 0, radius},
                                                         {1, 0, 2, radius},
                                                         {1, 0, {}, radius},
                                                         {1, 0, 1, 0},
                                                         {1, 0, 1, -radius},
                                                         {1, 0, 1, radius / 1000},
                                                         {1, 0, 1, 1e300}}) {
    EXPECT_NE(flaw_of(model, growth_run(0.3535534, wrong)), "");
  }
}

TEST(Adjustment, NeedsEveryNumberOfItsIntervalToBeAllowed) {
  const std::string model =
      "var x in [0, 3], y in [0, 9]; flow der(x) = x and der(y) = 2 * y; unsafe x = 2 and y = 1;"
      "init x = 1 and abs(y - 0.25) >= 1e-8;";
  EXPECT_NE(flaw_of(model, growth_run(0.25, {1, 0, 1, radius})), "");
}

TEST(Adjustment, IsRefusedAtAPole) {
  EXPECT_NE(flaw_of(growth + "unsafe x = 2 and 1 / (y - 1) = 0;", growth_run(0.25, {1, 0, 1, radius})), "");
}

TEST(Adjustment, ProvesNoThirdRelation) {
  for (const std::string third : {"y^3 = 1.0000001", "y > 1"})
    EXPECT_NE(flaw_of(concatenated(growth, "unsafe x = 2 and y = 1 and ", third, ";"),
                      growth_run(0.25, {1, 0, 1, radius})),
              "");
}

// Each of the three replays must speak of the same solution. Here Newton's method could pick another root.
TEST(Adjustment, IsRefusedThroughAnEquationWithSeveralSolutions) {
  const std::string model = R"(
    var x in [0, 3], y in [0, 9], z in [-3, 3]; flow der(x) = x and der(y) = 2 * y and der(z) = 0;
    init x = 1 and z^2 = 1 + y; unsafe x = 2 and y = 1;)";
  EXPECT_NE(
      flaw_of(model, {0, {{1, 0.25, 1.118}, {{1, 2}}}, {adjusted(lasting(0.693147, 0), {1, 0, 1, radius})}}),
      "");
}

// The event's term is zero thrice within the window, and y is 1 at none of these times.
TEST(Adjustment, IsRefusedAtAnEventThatIsNotTheOnlyOne) {
  const std::string model = R"(
    var x in [0, 3], y in [0, 3], p in [-1, 1]; flow der(x) = 1 and der(y) = 1 and der(p) = 0;
    init x = 0 and y = 0 and abs(p) <= 1e-13;
    unsafe (x - 1)^3 - 1e-8 * (x - 1) = p and y = 1.00005;)";
  for (const double duration : {0.99995, 1.0, 1.00005})
    EXPECT_NE(flaw_of(model, {0, {{0, 0, 0}, {}}, {adjusted(lasting(duration, 0), {1, 0, 2, 5e-14})}}), "");
}

TEST(Adjustment, IsRefusedWhereSolutionsMayBranch) {
  const std::string model = R"(
    var x in [0, 3], y in [-3, 3], z in [-1, 1]; flow der(x) = x and der(y) = y and der(z) = sqrt(abs(z));
    init x = 1 and z = 0; unsafe x = 2 and y = 1;)";
  EXPECT_NE(flaw_of(model, {0, {{1, 0.5, 0}, {}}, {adjusted(lasting(0.693147, 0), {1, 0, 1, radius})}}), "");
}

// The one free number cannot serve both, though each alone can be met within the radius.
TEST(Adjustment, MovesNoNumberFromBeforeAnother) {
  const std::string model = R"(
    var x in [0, 5], y in [0, 9]; flow der(x) = x and der(y) = 2 * y; mode a {} mode b {}
    init a: x = 1 and y in [0.1, 0.9]; jump a -> b when x = 2 and y = 1; unsafe b: x = 4 and y = 4.0000001;)";
  const Adjustment start{1, 0, 1, radius};
  EXPECT_NE(
      flaw_of(model, {0,
                      {{1, 0.25}, {}},
                      {adjusted(lasting(0.693147, 0, 0), start), adjusted(lasting(0.693147, 0), start)}}),
      "");
}

TEST(Adjustment, MakesACertificateOfVersionTwo) {
  const System system = model_from(growth + "unsafe x = 2 and y^2 = 2;");
  quasar::Run run = growth_run(0.3535534, {1, 0, 1, radius});
  const std::string text = certificate_text({{}, Proof(run)}, system);
  EXPECT_NE(text.find(R"("version":2)"), std::string::npos);
  EXPECT_EQ(check_certificate({system}, text, "proof", StopFlag()).flaw.value_or(""), "");
  run.legs[0].adjustment.reset();
  EXPECT_NE(certificate_text({{}, Proof(run)}, system).find(R"("version":1)"), std::string::npos);
}

}  // namespace
}  // namespace quasar::test
