#include "quasar/verify/invariant/invariant_search.hpp"

#include <gtest/gtest.h>

#include <fstream>
#include <nlohmann/json.hpp>

#include "quasar/formats/ha/writer.hpp"
#include "quasar/numeric/rounding.hpp"
#include "support/models.hpp"

namespace quasar::test {
namespace {

class InvariantEngine : public ::testing::Test {
 protected:
  /// Grants as the schedule does, and has the checker confirm the result after a trip through JSON.
  InvariantSearch search(const System& system, std::int64_t last_grant = 1'000'000,
                         std::vector<Formula> hints = {}) {
    InvariantSearch engine(system, std::move(hints));
    Budget budget(stop, 0);
    for (std::int64_t grant = 1000; grant <= last_grant && !engine.finished(); grant *= 2) {
      budget.grant(grant);
      engine.advance(budget);
    }
    const auto proof = invariants_from_json(invariants_to_json(engine.proved(), system), system);
    Budget checking(stop, 4 * last_grant);
    EXPECT_EQ(find_flaw(system, proof, checking), std::nullopt);
    EXPECT_TRUE(!engine.proves_safety() || excludes_unsafe(with_invariants(system, proof), checking));
    return engine;
  }

  /// The second unsafe set is just within reach.
  void expect_only_first_safe(const std::string& model, const std::string& safe, const std::string& unsafe) {
    EXPECT_TRUE(search(model_from(model + "unsafe " + safe + ";")).proves_safety());
    EXPECT_FALSE(search(model_from(model + "unsafe " + unsafe + ";"), 32'000).proves_safety());
  }

  UpwardRounding rounding;
  StopFlag stop;
};

TEST_F(InvariantEngine, ProvesBundledModels) {
  for (const char* name : {"traps/circle.ha", "traps/asymptote.ha", "traps/no-start.ha", "theory/ball.ha",
                           "theory/pendulum.ha", "theory/one-sided.ha", "theory/two-directions.ha",
                           "classic/arch-production-destruction.ha", "classic/hare-heater-05.ha",
                           "classic/hs-circuit.ha", "classic/hs-convoi-1.ha", "classic/hs-fischer2.ha"}) {
    SCOPED_TRACE(name);
    EXPECT_TRUE(search(bundled_model(name)).proves_safety());
  }
}

TEST_F(InvariantEngine, NoRunCrossesAGapInTheDomainHoweverThin) {
  for (const char* gap :
       {"x + y <= 1 or x + y >= 1 + 1e-12", "abs(x + y - 1) >= 1e-12", "sqrt((x + y - 1)^2 - 1e-24) >= 0"}) {
    SCOPED_TRACE(gap);
    expect_only_first_safe(
        std::string("var x in [0, 2], y in [0, 2]; flow der(x) in [0, 1] and der(y) = exp(x) - 0.5;"
                    "init x = 0 and y = 0; inv ") +
            gap + ";",
        "x + y >= 1.001", "x + y >= 0.999");
  }
}

TEST_F(InvariantEngine, ProvesNoUnsafeModel) {
  int count = 0;
  for (const std::string suite : {"traps/", "theory/", "classic/"}) {
    std::ifstream index(model_path(suite + "index.tsv"));
    for (std::string name, truth, rest; index >> name >> truth && std::getline(index, rest);) {
      if (truth != "unsafe") continue;
      EXPECT_FALSE(search(bundled_model(suite + name), 16'000).proves_safety()) << name;
      ++count;
    }
  }
  EXPECT_GT(count, 20);
}

TEST_F(InvariantEngine, UsesAnEnergyWithAPinnedParameterAndACosine) {
  expect_only_first_safe(
      "param g in [1, 20]; var a in [-3, 3], w in [-9, 9]; flow der(a) = w and der(w) = -g * sin(a);"
      "init g = 8 and a in [-0.5, 0.5] and w = 0;",
      "a >= 0.52", "a >= 0.5");
}

TEST_F(InvariantEngine, UsesALogarithmicFirstIntegral) {
  expect_only_first_safe(
      "var x in [0, 9], y in [0, 9]; flow der(x) = x * (2 - y) and der(y) = y * (x - 1); init x in [1, 2] "
      "and y = 2;",
      "x >= 2.1", "x >= 2");
}

TEST_F(InvariantEngine, FindsAnInvariantLineThatTheModelDoesNotMention) {
  // The rate of p = 2 x - 3 y + 1 is (x - y - 5) p: runs approach the line and never reach it.
  expect_only_first_safe(
      "var x in [-3, 3], y in [-3, 3]; let p = 2*x - 3*y + 1;"
      "flow der(y) = 1 - y + x*y and der(x) = (3 * (1 - y + x*y) + (x - y - 5) * p) / 2;"
      "init x in [0, 0.5] and y in [-0.5, 0];",
      "p^3 + p <= 0", "p <= 1");
}

TEST_F(InvariantEngine, CombinesFirstIntegrals) {
  expect_only_first_safe(
      "var x in [-4, 4], y in [-4, 4], z in [-4, 4]; flow der(x) = y*z and der(y) = -2*x*z and der(z) = x*y;"
      "init x^2 - z^2 >= 1 and x > 0;",
      "x^2 + 0.5 <= z^2", "x <= 1");
}

TEST_F(InvariantEngine, FitsABarrierInFiveDimensionsWithAnInput) {
  expect_only_first_safe(
      "var a in [-2, 2], b in [-2, 2], c in [-2, 2], d in [-2, 2], e in [-2, 2]; input u in [-0.1, 0.1];"
      "flow der(a) = 4*b - a + u and der(b) = -4*a - b + c*d and der(c) = -b*d - c + 3*e"
      " and der(d) = 2*e - d and der(e) = -3*c - 2*d - e - e^3; init a^2 + b^2 + c^2 + d^2 + e^2 <= 0.5;",
      "a + b + c >= 2.5", "a + b + c >= 1.2");
}

TEST_F(InvariantEngine, ReportsTheHintsThatItCannotProve) {
  const System system = model_from(
      "var x in [-3, 3], y in [-3, 3]; flow der(x) = y and der(y) = -x; init x^2 + y^2 <= 1; unsafe x >= "
      "0.5;");
  std::vector<Formula> hints;
  for (const char* text : {"x <= 0.9", "x^2 + y^2 <= 2", "1 / x <= 9 or 1 / x >= 9"})
    hints.push_back(parse_formula(text, system, "hint"));
  const InvariantSearch engine = search(system, 32'000, hints);
  EXPECT_FALSE(engine.proves_safety());
  EXPECT_EQ(engine.unproved_hints(), (std::vector<std::size_t>{0, 2}));
  EXPECT_EQ(engine.proved().at(0).in_mode(0), hints[1]);
}

TEST_F(InvariantEngine, RepeatsExactlyAndDropsWhatTheProofDoesNotNeed) {
  const System system = bundled_model("classic/hs-convoi-1.ha");
  const std::vector<Invariant> proof = search(system).proved();
  EXPECT_EQ(proof.size(), 1U);
  EXPECT_EQ(search(system).proved(), proof);
}

TEST_F(InvariantEngine, DoesNothingOnceStoppedAndEndsOnItsOwn) {
  InvariantSearch engine(bundled_model("traps/optional-jump.ha"), {});
  StopFlag raised;
  raised.raise();
  Budget stopped(raised, 1000);
  engine.advance(stopped);
  EXPECT_EQ(stopped.left(), 1000);
  EXPECT_FALSE(engine.finished());

  Budget endless(stop, Budget::unlimited);
  engine.advance(endless);
  EXPECT_TRUE(engine.finished());
  EXPECT_FALSE(engine.proves_safety());
}

}  // namespace
}  // namespace quasar::test
