// Runs of many legs whose ends are known in closed form. A box would be wrapped at each leg until it held
// nothing of use, so these need the shape. Each is also refused for a limit just beyond its end.
#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

#include "quasar/certificate/certificate.hpp"
#include "quasar/falsify/worst_run.hpp"
#include "quasar/numeric/rounding.hpp"
#include "support/models.hpp"

namespace quasar::test {
namespace {

void expect_end(const std::string& text, const quasar::Run& run, double x) {
  const System system = model_from(text + " unsafe false;");
  const StopFlag stop;
  const UpwardRounding rounding;
  for (const int sign : {-1, 1}) {
    for (const double excess : {-1e-8, 1e-8}) {
      const System limited =
          with_unsafe_from(system, sign * Term::variable(0), Rational((sign * x) + excess));
      EXPECT_EQ(find_flaw(limited, Proof(run), stop).has_value(), excess > 0) << sign << ' ' << excess;
    }
  }
}

Leg lasting(double duration) {
  Leg leg;
  leg.duration = duration;
  return leg;
}

TEST(LongReplay, KeepsItsShapeFromLegToLeg) {
  expect_end("var x in [-2, 2], y in [-2, 2]; flow der(x) = -y and der(y) = x; init x = 1 and y = 0;",
             {0, {{1, 0}, {}}, std::vector(200, lasting(0.75))}, std::cos(150));
}

TEST(LongReplay, KeepsItsShapeThroughResets) {
  Leg tick = lasting(0.5);
  tick.jump = 0;
  tick.arrival = {{0, 0}, {{0, 0}, {1, 1}}};
  quasar::Run run{0, {{1, 0}, {}}, std::vector(200, tick)};
  run.legs.push_back(lasting(0));
  expect_end(R"(var x in [-2, 2], y in [-2, 2]; flow der(x) = -y and der(y) = x;
                jump main -> main when true then x' = 0.8 * x - 0.6 * y and y' = 0.6 * x + 0.8 * y;
                init x = 1 and y = 0;)",
             run, std::cos(200 * (0.5 + std::atan2(0.6, 0.8))));
}

// A second, faster oscillator raises the events.
TEST(LongReplay, KeepsItsShapeThroughEvents) {
  Leg half_turn = lasting(std::numbers::pi / 4);
  half_turn.event = 0;
  half_turn.jump = 0;
  quasar::Run run{0, {{1, 0, 0, 1}, {}}, std::vector(56, half_turn)};
  run.legs.push_back(lasting(0.25));
  expect_end(R"(var x in [-2, 2], y in [-2, 2], p in [-2, 2], q in [-2, 2];
                flow der(x) = -y and der(y) = x and der(p) = 4 * q and der(q) = -4 * p;
                jump main -> main when p = 0; init x = 1 and y = 0 and p = 0 and q = 1;)",
             run, std::cos(0.25));
}

}  // namespace
}  // namespace quasar::test
