#include "quasar/falsify/vacuity.hpp"

#include <gtest/gtest.h>

#include "quasar/model/flow_clock.hpp"
#include "support/models.hpp"
#include "support/text.hpp"

namespace quasar::test {
namespace {

std::string listed(const std::vector<ModelWarning>& warnings) {
  std::string text;
  for (const ModelWarning& warning : warnings) text += warning.kind + ": " + warning.text + '\n';
  return text;
}

std::string warnings_of(const System& system) { return listed(vacuity_warnings(system, system)); }

void expect_warning(const std::string& model, const std::string& kind, const std::string& part) {
  const std::string text = warnings_of(model_from(model));
  EXPECT_TRUE(text.starts_with(kind + ": ") && text.find(part) < text.find('\n')) << model << '\n' << text;
}

void expect_silence(const std::string& model) { EXPECT_EQ(warnings_of(model_from(model)), "") << model; }

const std::string settling = "var x in [0, 10]; flow der(x) = 5 - x;";
const std::string two_modes =
    settling + "mode a { inv x <= 6; } mode b { inv x >= 4; } jump a -> b when x >= 4;";

TEST(Vacuity, FindsAnEmptyInit) {
  expect_warning(settling + "inv x <= 6; init x = 7; unsafe x >= 2;", "empty-init", "x <= 6");
  expect_warning(settling + "init x = 11; unsafe x >= 8;", "empty-init", "x in [0, 10]");
  expect_warning(settling + "init x > 2 and x < 2; unsafe x >= 8;", "empty-init", "contradicts itself");
  expect_warning(settling + "param p in [0, 1]; init x = 1 and p = 2; unsafe x >= 8;", "empty-init",
                 "p in [0, 1]");
  expect_warning(two_modes + "init a: x = 1; init b: x = 2; unsafe x >= 8;", "empty-init", "mode b");
  expect_warning(settling + "init x = 1; init x = 12; unsafe x >= 8;", "empty-init", "x = 12");
  expect_silence(two_modes + "init x = 1; unsafe x >= 8;");
}

TEST(Vacuity, FindsAnEmptyUnsafe) {
  expect_warning(settling + "init x = 4; unsafe x >= 12;", "empty-unsafe", "x in [0, 10]");
  expect_warning("var x in [0, 0.3]; flow der(x) = -x; init x = 0.1; unsafe x > 0.3;", "empty-unsafe",
                 "x > 0.3");
  expect_warning(two_modes + "init a: x = 1; unsafe b: x <= 3;", "empty-unsafe", "mode b");
  expect_warning(settling + "init x = 4; unsafe x <= 1; unsafe x >= 12;", "empty-unsafe", "a part of");
  expect_silence(settling + "init x = 4; unsafe not (x in [0, 8]);");
}

TEST(Vacuity, FindsARunThatLeavesARange) {
  const std::string cart =
      "var x in [0, 10], v in [-2, 2]; init x = 0 and v = 0; unsafe x >= 9; flow der(x) = v;";
  expect_warning(cart + "flow der(v) = 1;", "leaves-range",
                 "v leaves its range [-2, 2] at time 2 in mode main");
  expect_warning(cart + "param p in [0, 3]; flow der(v) = 5 * (p - v);", "leaves-range", "v leaves");
  expect_warning(cart + "input u in [0, 3]; flow der(v) = 5 * (u - v);", "leaves-range", "v leaves");
  expect_warning(
      "var x in [0, 9], v in [0, 2]; flow der(x) = v and der(v) = 1; init x = 0 and v = 0; unsafe x >= 5;",
      "leaves-range", "v leaves");
  expect_warning(
      "var x in [-2, 2], y in [-2, 2], w in [0, 1]; flow der(x) = y and der(y) = -x and der(w) = 1e-6;"
      "init x = 1 and y = 0 and w = 0; unsafe x >= 1.5;",
      "leaves-range", "w drifts out of its range [0, 1] at about time 1e+06");
}

TEST(Vacuity, FindsARangeThatIsLeftAfterJumpsOrByOne) {
  const std::string ticks =
      "var c in [0, 1], n in [0, 5], y in [0, 1]; flow der(c) = 1 and der(n) = 0 and der(y) = -y; inv c <= 1;"
      "init c = 0 and n = 0 and y = 0.1; unsafe y >= 0.5;";
  expect_warning(ticks + "jump main -> main when c >= 1 then c' = 0 and n' = n + 1;", "leaves-range",
                 "n leaves its range [0, 5] at time 6");
  expect_warning(
      "var x in [0, 9]; mode a { flow der(x) = 2; inv x <= 4; } mode b { flow der(x) = -1; }"
      "jump a -> b when x >= 4; init a: x = 0; unsafe x >= 8;",
      "leaves-range", "at time 6 in mode b");
}

TEST(Vacuity, FindsABlockedRun) {
  const std::string modes =
      "var x in [0, 10]; mode a { flow der(x) = 1; inv x <= 3; } mode b { flow der(x) = 1; inv x >= 2; }"
      "init a: x = 0; unsafe b: x >= 8;";
  for (const std::string jump : {"when x >= 3.1;", "when x > 3;", "when x >= 3 then x' = 1;"})
    expect_warning(concatenated(modes, "jump a -> b ", jump), "blocked", "at time 3 in mode a");
  expect_warning(modes, "blocked", "no jumps lead");
  const std::string filling =
      "var x in [0, 10], t in [0, 9]; input u in [1, 2]; flow der(t) = 1; mode a { flow der(x) = u; inv t <= "
      "2; }"
      "mode b { flow der(x) = 0; } init a: x = 0 and t = 0; unsafe x >= 8;";
  expect_warning(filling + "jump a -> b when x >= 5;", "blocked", "at time 2 in mode a");
  expect_warning(filling + "jump a -> b when x >= 3;", "blocked", "at time 2 in mode a");
  expect_silence(filling + "jump a -> b when x >= 1;");
  expect_warning("var x in [-9, 9]; flow der(x) = sqrt(x); init x = -1; unsafe x >= 8;", "blocked",
                 "undefined");
}

TEST(Vacuity, IsSilentOnEndsThatAreMeant) {
  const std::string timed =
      "var x in [-3, 3], t in [0, 5]; flow der(t) = 1 and der(x) = sin(t) - x; init x = 0 and t = 0; unsafe "
      "x >= 2;";
  expect_silence(timed);
  expect_silence(timed + "inv t <= 4; jump main -> main when x >= 1.5 then x' = 0;");
  expect_silence(settling + "inv x <= 3; init x = 1; unsafe x <= 0.5;");
  expect_silence("var x in [0, 1]; flow der(x) = 1 - x; init x = 0.5; unsafe x <= 0.2;");
  expect_silence(
      "var x in [-1, 1], y in [-1, 1]; flow der(x) = y and der(y) = -x; init x = 1 and y = 0; unsafe x + y "
      ">= 1.9;");
  expect_silence(
      "var x in [0, 4]; mode a { flow der(x) = 2; } mode b { flow der(x) = -2; } jump a -> b when x >= 4;"
      "jump b -> a when x <= 0; init a: x = 1; unsafe x <= 0;");
  for (const std::string name : {"thermostat", "ball", "pendulum", "spiral"})
    EXPECT_EQ(warnings_of(bundled_model("theory/" + name + ".ha")), "") << name;
}

TEST(Vacuity, LooksOnlyWithinTheBoundsOfTheQuestion) {
  const System model = model_from("var x in [0, 10]; flow der(x) = 2; init x = 2; unsafe x <= 1;");
  EXPECT_EQ(listed(vacuity_warnings(model, with_flow_clock(model, {0, 3}))), "");
  EXPECT_NE(listed(vacuity_warnings(model, with_flow_clock(model, {0, 5}))), "");
}

}  // namespace
}  // namespace quasar::test
