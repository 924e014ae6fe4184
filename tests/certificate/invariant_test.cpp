#include "quasar/certificate/safety/invariant.hpp"

#include <gtest/gtest.h>

#include <nlohmann/json.hpp>

#include "quasar/formats/ha/writer.hpp"
#include "quasar/numeric/rounding.hpp"
#include "support/models.hpp"

namespace quasar::test {
namespace {

using Cofactors = std::vector<std::pair<std::size_t, std::string>>;

class InvariantCheck : public ::testing::Test {
 protected:
  /// A model over x and y in [-2, 2].
  void use(const std::string& statements) {
    system = model_from("var x in [-2, 2], y in [-2, 2];" + statements);
  }

  Claim comparison(std::string_view atom, const Cofactors& cofactors = {}) {
    Claim claim{parse_formula(atom, system, "test").atom()};
    for (const auto& [place, text] : cofactors)
      claim.cofactors.push_back({place, parse_term(text, system, "test")});
    return claim;
  }
  Claim boundary(std::string_view atom) { return {comparison(atom).atom, FlowRule::boundary}; }
  Invariant everywhere(const std::vector<Claim>& claims) const {
    return {std::vector(system.modes.size(), claims)};
  }

  std::string flaw(const std::vector<Invariant>& invariants) {
    Budget budget(stop, 200'000);
    return find_flaw(system, invariants, budget).value_or("");
  }
  bool accepts(const std::vector<Claim>& claims) { return flaw({everywhere(claims)}).empty(); }
  bool is_safe_with(const std::vector<Invariant>& invariants) {
    Budget budget(stop, 200'000);
    return excludes_unsafe(with_invariants(system, invariants), budget);
  }

  UpwardRounding rounding;
  StopFlag stop;
  System system;
};

TEST_F(InvariantCheck, AFirstIntegralExcludesUnsafe) {
  system = bundled_model("traps/circle.ha");
  const Invariant disc = everywhere({comparison("x^2 + y^2 <= 1")});
  EXPECT_EQ(flaw({disc}), "");
  EXPECT_TRUE(is_safe_with({disc}));
  EXPECT_FALSE(is_safe_with({}));
  EXPECT_FALSE(is_safe_with({everywhere({comparison("x^2 + y^2 <= 4")})}));
  EXPECT_EQ(flaw({disc, everywhere({comparison("x^2 + y^2 < 1")})}),
            "invariant 2: could not prove that claim 1 of mode main holds initially");
  EXPECT_FALSE(accepts({comparison("x^2 + 0.5 * y^2 <= 1")}));
  EXPECT_FALSE(accepts({boundary("x^2 + y^2 <= 1")}));
}

TEST_F(InvariantCheck, AStrictSignNeedsItsCofactor) {
  system = bundled_model("traps/asymptote.ha");
  EXPECT_TRUE(accepts({comparison("x > 0", {{0, "-1"}})}));
  EXPECT_FALSE(accepts({comparison("x > 0")}));
  EXPECT_FALSE(accepts({boundary("x > 0")}));
  EXPECT_FALSE(accepts({comparison("x > 0.001", {{0, "-1"}})}));
}

TEST_F(InvariantCheck, SolutionsNeedNotBeUnique) {
  system = bundled_model("traps/many-solutions.ha");
  EXPECT_TRUE(accepts({comparison("x >= 0")}));
  for (const Claim& claim :
       {boundary("x <= 0"), comparison("x <= 0"), comparison("x = 0"), comparison("x <= 0", {{0, "1e6"}}),
        comparison("x <= 0", {{0, "1 / sqrt(abs(x))"}})}) {
    EXPECT_FALSE(accepts({claim}));
  }
}

TEST_F(InvariantCheck, ATangentBorderOrAVanishingGradientProvesNothing) {
  system = bundled_model("traps/tangent-invariant.ha");
  for (const Claim& claim : {boundary("y >= 0"), comparison("y >= 0"), boundary("x^2 <= 0"),
                             comparison("x^2 <= 0"), comparison("x^2 <= 0", {{0, "2 / x"}})}) {
    EXPECT_FALSE(accepts({claim}));
    EXPECT_FALSE(accepts({claim, claim}));
  }
  EXPECT_FALSE(accepts({comparison("x^2 = 0"), comparison("x^2 = 0")}));
}

TEST_F(InvariantCheck, AClaimMustBeDefinedAndSmooth) {
  use("flow der(x) = -1 and der(y) = 0; init x = 1 and y = 0;");
  for (const char* atom : {"1 / x > 0", "log(x) <= 1", "sqrt(x) <= 2", "x / abs(x) >= 1", "0 / x <= 1",
                           "atan2(x, -1) >= 0", "tan(-2 * x) >= -1e9", "asin(x) <= 2"}) {
    EXPECT_FALSE(accepts({comparison(atom)})) << atom;
    EXPECT_FALSE(accepts({boundary(atom)})) << atom;
  }
  EXPECT_TRUE(accepts({comparison("log(x + 3) <= 2")}));
}

TEST_F(InvariantCheck, ClaimsMayLeanOnEachOtherOnlyWithTheRightSign) {
  use("flow der(x) = y and der(y) = x; init x in [0, 1] and y in [0, 1];");
  EXPECT_TRUE(accepts({comparison("x >= 0", {{1, "1"}}), comparison("y >= 0", {{0, "1"}})}));
  use("flow der(x) = y and der(y) = -x; init x in [0, 1] and y in [0, 1];");
  EXPECT_FALSE(accepts({comparison("x >= 0", {{1, "1"}}), comparison("y >= 0", {{0, "-1"}})}));
  use("flow der(x) = y and der(y) = -x; init x = 0 and y = 0;");
  EXPECT_TRUE(accepts({comparison("x = 0", {{1, "1"}}), comparison("y = 0", {{0, "-1"}})}));
  use("flow der(x) = y and der(y) = -1; init x = 0 and y = 0;");
  EXPECT_FALSE(accepts({comparison("x = 0", {{1, "1"}}), comparison("y <= 0")}));
}

TEST_F(InvariantCheck, StrictClaimsCannotHoldEachOtherUp) {
  use("flow der(x) = 1 and der(y) = 1; init x = -1 and y = -1;");
  EXPECT_FALSE(accepts({boundary("x < 0"), boundary("x < 0")}));
  EXPECT_FALSE(accepts({comparison("x < 0"), comparison("x < 0")}));
  EXPECT_FALSE(accepts({comparison("x <= 0"), boundary("x < 0")}));
}

TEST_F(InvariantCheck, EveryDerivativeThatTheFlowAllowsCounts) {
  const std::string start = "flow der(y) = 0; init x = 0 and y = 0;";
  for (const char* flow : {"input u in [-1, 1]; flow der(x) = u - x;", "flow der(x) in [-1 - x, 1 - x];",
                           "flow der(x) = -x or der(x) = 1 - x;", "flow der(x) <= 1 - x;",
                           "flow der(x) <= 5 and der(x) <= 1 - x and der(x) >= -9;"}) {
    use(flow + start);
    EXPECT_TRUE(accepts({boundary("x <= 1.01")})) << flow;
    EXPECT_FALSE(accepts({boundary("x <= 0.99")})) << flow;
  }
  use("flow der(x) <= 1 - x;" + start);
  EXPECT_FALSE(accepts({boundary("x >= -1.5")}));
}

TEST_F(InvariantCheck, EveryOutcomeOfAJumpCounts) {
  use("flow der(x) = 0 and der(y) = 0; mode a {} mode b {} init a: x = 0 and y = 0;"
      "jump a -> b when y = 0 then x' in [x, x + 1];");
  const auto bounds = [&](const char* in_b) {
    return Invariant{{{comparison("x <= 0")}, {comparison(in_b)}}};
  };
  EXPECT_EQ(flaw({bounds("x <= 1")}), "");
  EXPECT_EQ(flaw({bounds("x < 1")}),
            "invariant 1: could not prove that claim 1 of mode b holds after every jump");
  EXPECT_NE(flaw({bounds("x <= 0")}), "");
  EXPECT_NE(flaw({{{{}, {Claim{{1, Relation::less_equal}}}}}}), "");
}

TEST_F(InvariantCheck, OnlyEarlierInvariantsAreAssumed) {
  use("flow der(x) = y and der(y) = 1; init x = 0 and y = 0;");
  const Invariant speed = everywhere({comparison("y >= 0")});
  const Invariant place = everywhere({comparison("x >= 0")});
  EXPECT_EQ(flaw({speed, place}), "");
  EXPECT_NE(flaw({place, speed}), "");
}

TEST_F(InvariantCheck, WhatDoesNotFitTheModelOrTheBudgetIsAFlaw) {
  system = bundled_model("traps/circle.ha");
  EXPECT_NE(flaw({Invariant()}), "");
  EXPECT_FALSE(accepts({Claim{{Term::variable(2) - 9, Relation::less}}}));
  EXPECT_FALSE(accepts({comparison("x^2 + y^2 <= 1", {{7, "0"}})}));
  stop.raise();
  EXPECT_FALSE(accepts({comparison("x^2 + y^2 <= 2")}));
}

TEST_F(InvariantCheck, JsonRoundTrips) {
  use("flow der(x) = 0 and der(y) = 0; mode a {} mode b {} init x = 0;");
  const std::vector<Invariant> invariants{
      {{{comparison("x / 3 = y", {{1, "2 * x"}}), boundary("sin(x) < 1")}, {}}}};
  EXPECT_EQ(
      invariants_from_json(nlohmann::json::parse(invariants_to_json(invariants, system).dump()), system),
      invariants);
}

TEST_F(InvariantCheck, MalformedJsonIsRefused) {
  system = bundled_model("traps/circle.ha");
  const auto read = [&](const std::string& text) {
    return invariants_from_json(nlohmann::json::parse(text), system);
  };
  const auto with_claim = [](const std::string& fields) { return R"([{"claims": [[{)" + fields + "}]]}]"; };
  const std::string good = R"("term": "x", "relation": "<", "rule": "comparison")";
  EXPECT_EQ(read(with_claim(good)).size(), 1U);
  for (const std::string& text :
       std::vector<std::string>{"{}", "[1]", R"([{"claims": []}])", R"([{"claims": [[null]]}])",
                                with_claim(R"("term": 1, "relation": "<", "rule": "boundary")"),
                                with_claim(R"("term": "q +", "relation": "<", "rule": "boundary")"),
                                with_claim(R"("term": "x'", "relation": "<", "rule": "boundary")"),
                                with_claim(R"("term": "x", "relation": ">", "rule": "boundary")"),
                                with_claim(R"("term": "x", "relation": "<", "rule": "trust")"),
                                with_claim(good + R"(, "cofactors": [{"claim": -1, "term": "1"}])"),
                                with_claim(good + R"(, "cofactors": [{"claim": 1, "term": "1"}])")}) {
    EXPECT_THROW(read(text), std::invalid_argument) << text;
  }
}

}  // namespace
}  // namespace quasar::test
