#include "quasar/decide/margin.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "quasar/formats/description.hpp"
#include "quasar/numeric/rounding.hpp"
#include "quasar/report/margin_answer.hpp"
#include "support/models.hpp"

namespace quasar::test {
namespace {

const StopFlag never;

std::string theory_text(const std::string& name) {
  return std::string(SourceText::read(model_path("theory/" + name + ".ha")).text());
}

LoadedModel theory(const std::string& name) { return parse_model(theory_text(name), "m.ha"); }

Margin margin_of(const std::string& text, const MarginOptions& options = {}, const std::string& name = "m.ha",
                 const StopFlag& stop = never) {
  const auto read = [&] { return parse_model(text, name); };
  return MarginSearch(read(), options, stop).by_perturbation(read);
}

MarginOptions only(ModelPart part) {
  MarginOptions options;
  options.parts = {part};
  return options;
}

std::string text_of(const Margin& margin, const System& system, const std::string& constant = "") {
  return answer_text(answer_for(margin, {&system, MarginOptions().parts, constant, false}, "stuck"), 0);
}

void expect_bracket(const Margin& margin, double truth) {
  ASSERT_TRUE(margin.complete && margin.bracket && margin.bracket->high);
  const DecidedSystem& low = margin.bracket->low;
  const DecidedSystem& high = *margin.bracket->high;
  EXPECT_LE(outward_doubles(*margin.bracket)[0], truth);
  EXPECT_GE(outward_doubles(*margin.bracket)[1], truth);
  EXPECT_LE(high.value - low.value, low.value / 100);
  EXPECT_NE(low.decision.verdict, high.decision.verdict);
  for (const DecidedSystem* end : {&low, &high})
    EXPECT_EQ(find_flaw(end->system, end->decision.proof.value(), never), std::nullopt);
}

TEST(Margin, MatchesClosedForms) {
  expect_bracket(margin_of(theory_text("example1")), (4.3 - std::sqrt(16.89)) / 2);
  expect_bracket(margin_of(theory_text("diagonal-2d")), 0.05 / 3.95);
  expect_bracket(margin_of(theory_text("thermostat")), 0.05);
}

TEST(Margin, CanMoveTermsOrSomeParts) {
  MarginOptions options;
  options.measure = Measure::terms;
  expect_bracket(margin_of(theory_text("thermostat"), options), 0.025);
  options = {};
  options.parts = {ModelPart::unsafe};
  expect_bracket(margin_of(theory_text("thermostat"), options), 0.1);
}

TEST(Margin, OfAnUnsafeModelNamesItsTightestConstraint) {
  const Margin margin = margin_of("var x in [0, 9]; flow der(x) in [1, 3]; init x <= 0.3; unsafe x >= 5;");
  EXPECT_EQ(margin.decision.verdict, Verdict::unsafe);
  expect_bracket(margin, 0.3);
  ASSERT_EQ(margin.limits.size(), 1);
  EXPECT_EQ(describe_constraint(margin.limits[0], margin.as_written), "init: x <= 0.3");
}

TEST(Margin, IsZeroIfEveryUnsafeRunNeedsAnEquality) {
  const Margin margin = margin_of("var x in [0, 9]; flow der(x) = 1; init x <= 1; unsafe x >= 5;");
  EXPECT_EQ(bracket_text(margin.bracket.value()), "[0, 0]");
  const std::string text = text_of(margin, margin.as_written);
  EXPECT_NE(text.find("flow: der(x) = 1"), std::string::npos) << text;
  EXPECT_NE(text.find("--perturb init,unsafe"), std::string::npos) << text;
}

TEST(Margin, StartsAtZeroForAModelThatIsNotRobust) {
  const Margin margin = margin_of("var x in [0, 2]; flow der(x) = -1; init x = 1; unsafe x > 1;");
  EXPECT_EQ(margin.decision.verdict, Verdict::safe);
  EXPECT_EQ(margin.bracket.value().low.value, 0);
  EXPECT_LE(margin.bracket->high.value().value, Rational(1, 500'000));
}

TEST(Margin, HasNoHighEndIfNothingFlipsTheVerdict) {
  MarginOptions options;
  options.parts = {ModelPart::jump};
  const Margin margin = margin_of("var x in [0, 2]; flow der(x) = -1; init x = 1; unsafe x >= 1.5;", options);
  EXPECT_TRUE(margin.complete);
  EXPECT_FALSE(margin.bracket.value().high);
  EXPECT_GT(margin.bracket->low.value, 1'000'000);
}

// x reaches ε + 2 (1 + ε) in the two time units, and Unsafe begins at 3 - ε.
TEST(Margin, LeavesTheTimeBoundOfADrhFileExact) {
  const Margin margin = margin_of(
      "[0, 9] x; [0, 2] time; { mode 1; invt: flow: d/dt[x] = 1; jump: } init: @1 (x = 0); goal: @1 (x >= "
      "3);",
      {}, "m.drh");
  expect_bracket(margin, 0.25);
}

TEST(Margin, AStopLeavesTheBracketProvedSoFar) {
  StopFlag stop;
  MarginOptions options;
  options.tolerance = Rational(1, 1'000'000);
  options.on_round = [&stop](const Bracket* bracket, const Findings& /*findings*/) {
    if (bracket != nullptr && bracket->high && bracket->low.value > 0) stop.raise();
  };
  const Margin margin = margin_of(theory_text("thermostat"), options, "m.ha", stop);
  EXPECT_FALSE(margin.complete);
  EXPECT_EQ(margin.decision.verdict, Verdict::safe);
  EXPECT_LT(margin.bracket.value().low.value, Rational(1, 20));
  EXPECT_GE(margin.bracket->high.value().value, Rational(1, 20));
}

System example1_at(const Rational& level) {
  return load_model(model_path("theory/example1.ha"), {{}, {{"level", to_string(level)}}}).system;
}

TEST(Margin, OverAConstantFindsTheFlipOrSaysThatTheEndsAgree) {
  const LoadedModel model = theory("example1");
  const Margin margin = MarginSearch(model, {}, never).over(example1_at, Rational(1, 10), 1);
  expect_bracket(margin, 5.0 / 9);
  EXPECT_EQ(margin.bracket->low.decision.verdict, Verdict::unsafe);
  EXPECT_FALSE(MarginSearch(model, {}, never).over(example1_at, Rational(4, 5), 1).bracket.value().high);
}

TEST(Bisection, GoesAroundAValueThatCannotBeDecided) {
  const LoadedModel model = theory("example1");
  std::optional<Rational> refused;
  const auto family = [&refused](const Rational& level) {
    if (level > Rational(1, 2) && level < 1 && !refused) refused = level;
    if (level == refused) throw std::domain_error("refused");
    return example1_at(level);
  };
  const Margin margin = MarginSearch(model, {}, never).over(family, Rational(1, 10), 1);
  expect_bracket(margin, 5.0 / 9);
  EXPECT_EQ(margin.bracket->probes[2].verdict, Verdict::unknown);
}

TEST(Margin, MovesRelationsBetweenConstants) {
  const std::string rest = "const k = 0; var x in [-5, 5]; flow der(x) = 0; init x = 0;";
  const Margin margin = margin_of(rest + "unsafe k * x >= 0.1;", only(ModelPart::unsafe));
  expect_bracket(margin, 0.1);
  EXPECT_EQ(text_of(margin, margin.as_written).find("false"), std::string::npos);
  expect_bracket(margin_of(rest + "unsafe not x - x < 0.25 and x >= -1;", only(ModelPart::unsafe)), 0.25);
  expect_bracket(margin_of(rest + "unsafe x >= 3 or k <= 0.5;", only(ModelPart::unsafe)), 0.5);
  expect_bracket(margin_of(rest + "unsafe x >= 3; init k >= 2;", only(ModelPart::init)), 2);
  expect_bracket(margin_of(rest + "unsafe x <= 3; flow k <= 2;", only(ModelPart::inv)), 2);
}

TEST(Margin, MovesFoldedRelationsInOtherFormatsButNoIdentity) {
  const std::string drh =
      "[0] k; [0, 9] x; [0, 1] time; { mode 1; flow: d/dt[x] = 0; jump: (k * x <= 0.5) ==> @2 (x' = x); }"
      "{ mode 2; flow: d/dt[x] = 0; jump: } init: @1 (x = 1); goal: @2 (x >= 0);";
  expect_bracket(margin_of(drh, only(ModelPart::jump), "m.drh"), 0.5);
  const std::string walled =
      "VARIABLES [x] MODES [m] STATESPACE m[[0, 4]] INITIAL m{x = 1} FLOW m{x_d = 0 /\\ x <= 5}"
      "UNSAFE m{x <= 4}";
  expect_bracket(margin_of(walled, only(ModelPart::inv), "m.hs"), 4);
}

TEST(Margin, RevivesCasesOfAFlowThatContradictAsWritten) {
  const Margin margin = margin_of(
      "var x in [-1, 1], y in [-10, 10], t in [0, 1]; flow der(x) = 0 and der(t) = 1;"
      "flow x < 0 implies der(y) = 0; flow x >= 0 implies der(y) = 0;"
      "init x = 0 and y = 0 and t = 0; unsafe y >= 1;",
      only(ModelPart::flow));
  EXPECT_EQ(margin.bracket.value().low.value, 0);
  EXPECT_LE(margin.bracket->high.value().value, Rational(1, 500'000));
}

TEST(Margin, CountsRevivedCasesOnlyIfTheFlowMoves) {
  std::string text = "var x in [0, 2]; init x = 1; unsafe x >= 1.5;";
  for (int k = 0; k < 7; ++k) text += "flow x < 1 implies der(x) = 0; flow x >= 1 implies der(x) = 0;";
  text += "flow der(x) = 0;";
  expect_bracket(margin_of(text, only(ModelPart::unsafe)), 0.5);
  EXPECT_THROW(margin_of(text, only(ModelPart::flow)), InputError);
}

TEST(Margin, RoundsTheEndsOutwardsForJson) {
  const Rational tiny(1, mpz_class("1000000000000000000000000"));
  for (const Rational& truth :
       {Rational(1, 3), Rational(1, 10), Rational(-3, 10), Rational(2), Rational(0)}) {
    for (const Rational& room : {Rational(0), tiny}) {
      const Bracket bracket{{truth - room, {}, {}}, DecidedSystem{truth + room, {}, {}}, {}};
      const std::vector<double> ends = outward_doubles(bracket);
      EXPECT_LE(Rational(ends[0]), bracket.low.value);
      EXPECT_GE(Rational(ends[1]), bracket.high->value);
      EXPECT_LE(parse_rational(nlohmann::json(ends[0]).dump()).value(), bracket.low.value);
      EXPECT_GE(parse_rational(nlohmann::json(ends[1]).dump()).value(), bracket.high->value);
      EXPECT_LT(ends[1] - ends[0], 1e-14);
    }
  }
}

/// Over c in [low, 1], where runs stay at 0 and are unsafe from `threshold` on.
Margin over_c(const std::string& threshold, const Rational& low = -1) {
  const std::string text =
      "const c = 1, d = " + threshold + "; var x in [-5, 5]; flow der(x) = 0;" + "init x = 0; unsafe x >= d;";
  const auto family = [&](const Rational& c) {
    return parse_model(text, "m.ha", {.constants = {{"c", to_string(c)}}}).system;
  };
  return MarginSearch(parse_model(text, "m.ha"), {}, never).over(family, low, 1);
}

TEST(Margin, NamesAnUndefinedProbeAndGoesOn) {
  const Margin margin = over_c("1 / c");
  EXPECT_TRUE(margin.complete);
  EXPECT_LT(margin.bracket.value().low.value, 0);
  EXPECT_GT(margin.bracket->high.value().value, 0);
  EXPECT_NE(text_of(margin, margin.bracket->low.system, "c").find("c = 0: m.ha:1:"), std::string::npos);
  EXPECT_THROW(over_c("1 / c", 0), InputError);
}

TEST(Margin, KeepsTheBracketAroundAStretchThatIsUndefined) {
  const Margin margin = over_c("c + 0 * sqrt(c^2 - 0.25)");
  EXPECT_FALSE(margin.complete);
  EXPECT_NEAR(margin.bracket.value().low.value.get_d(), -0.5, 0.01);
  EXPECT_NEAR(margin.bracket->high.value().value.get_d(), 0.5, 0.01);
}

TEST(Probe, AdoptsOnlyAProofThatHoldsForIt) {
  const UpwardRounding rounding;
  Probe first(0, example1_at(Rational(2, 5)), never);
  ASSERT_EQ(first.run_until(Budget::unlimited), Verdict::unsafe);
  EXPECT_TRUE(Probe(0, example1_at(Rational(3, 10)), never).adopt(first.state()));
  EXPECT_FALSE(Probe(0, example1_at(Rational(3, 5)), never).adopt(first.state()));
  EXPECT_FALSE(Probe(0, theory("thermostat").system, never).adopt(first.state()));
}

TEST(Margin, TinyEndsAreWrittenExactly) {
  EXPECT_EQ(exact_text(Rational(3, 200'000'000)), "1.5e-8");
  EXPECT_EQ(exact_text(Rational(1, 1'000'000)), "1e-6");
  EXPECT_EQ(exact_text(Rational(1, 20)), "0.05");
}

}  // namespace
}  // namespace quasar::test
