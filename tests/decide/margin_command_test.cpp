#include <gtest/gtest.h>

#include <cmath>
#include <nlohmann/json.hpp>
#include <numbers>

#include "quasar/commands/commands.hpp"
#include "quasar/decide/shortcuts.hpp"
#include "quasar/formats/reading.hpp"
#include "quasar/numeric/rounding.hpp"

namespace quasar::test {
namespace {

using nlohmann::json;

/// Weakened by e, x tends to 1 + 2 e and Unsafe begins at 1.3 - e.
const std::string slow_lag =
    "const top = 1.3; var x in [-9, 9]; flow der(x) = (1 - x) / 2; init x = 0; unsafe x >= top;";

struct AskedMargin {
  explicit AskedMargin(const std::string& model, commands::MarginRequest request = {})
      : file(SourceText(model, "test.ha"), {}), job({{120, {}}, 1}) {
    request.as_numbers = true;
    job.perform([&] {
      const commands::Outcome outcome = commands::margin(file, request, job);
      answer = json::parse(answer_json(outcome.answer, 0));
      if (outcome.certificate) certificate = json::parse(outcome.certificate());
    });
  }

  [[nodiscard]] json check(const json& document) const {
    json result;
    job.perform([&] {
      result = json::parse(answer_json(commands::check(file, {document.dump(), "proof"}, job).answer, 0));
    });
    return result;
  }

  void expect_around(double truth) const {
    const auto [low, high] = answer.at("margin").get<std::array<double, 2>>();
    EXPECT_LE(low, truth);
    EXPECT_GE(high, truth);
    EXPECT_LE(high, 1.010001 * low);
    EXPECT_EQ(check(certificate).value("margin", json()), answer.at("margin"));
  }

  void expect_refused(const char* place, const json& value) const {
    json forged = certificate;
    forged[json::json_pointer(place)] = value;
    const json result = check(forged);
    EXPECT_EQ(result.at("verdict"), "invalid") << place << " = " << value.dump().substr(0, 40);
    EXPECT_FALSE(result.contains("margin"));
  }

  commands::ModelFile file;
  commands::Job job;
  json answer;
  json certificate;
};

TEST(MarginCommand, SharesOutTheSensitivity) {
  const AskedMargin asked(slow_lag);
  asked.expect_around(0.1);
  ASSERT_EQ(asked.answer.at("shares").size(), 2);
  EXPECT_NEAR(asked.answer.at("shares")[0].get<double>(), 2.0 / 3, 0.02);
  EXPECT_TRUE(asked.answer.at("shares_of")[0].get<std::string>().starts_with("flow"));
  EXPECT_TRUE(asked.answer.at("shares_of")[1].get<std::string>().starts_with("unsafe"));
  EXPECT_LE(asked.answer.at("probes"), 4);
}

// The responses of x to the two rates are exp(-t) cos t and exp(-t) sin t, whose absolute values are summed.
TEST(MarginCommand, MatchesTheClosedFormOfADampedOscillator) {
  const double q = std::exp(-std::numbers::pi / 2);
  const double gain = (1 + q) / (1 - (q * q));
  AskedMargin(
      "var x in [-9, 9], y in [-9, 9]; flow der(x) = y - x and der(y) = -x - y; init x = 0 and y = 0;"
      "unsafe x >= 1;",
      {.parts = {"flow"}})
      .expect_around(1 / gain);
}

TEST(MarginCertificate, StatesThePerturbationAndCannotBeForged) {
  const AskedMargin asked(slow_lag);
  const json result = asked.check(asked.certificate);
  EXPECT_EQ(result.at("verdict"), "valid");
  EXPECT_EQ(result.at("change"), "weakened");
  EXPECT_EQ(result.at("perturb"), "init,flow,inv,jump,unsafe");
  asked.expect_refused("/low/value", asked.certificate.at("high").at("value"));
  asked.expect_refused("/high/value", asked.certificate.at("low").at("value"));
  asked.expect_refused("/low/value", "-1");
  asked.expect_refused("/high/value", "0");
  asked.expect_refused("/low", asked.certificate.at("high"));
  asked.expect_refused("/high", asked.certificate.at("low"));
  asked.expect_refused("/low/parts", json::array());
  asked.expect_refused("/variation/change", "strengthened");
  asked.expect_refused("/variation/change", "bent");
  asked.expect_refused("/variation/measure", "terms");
  asked.expect_refused("/variation/parts", json::array({"unsafe"}));
  asked.expect_refused("/variation/constant", "missing");
  asked.expect_refused("/variation", 3);
}

TEST(MarginCertificate, CoversAnUnsafeModelAndAConstant) {
  const AskedMargin unsafe("var x in [0, 9]; flow der(x) in [1, 3]; init x <= 0.3; unsafe x >= 5;");
  unsafe.expect_around(0.3);
  unsafe.expect_refused("/high/value", unsafe.certificate.at("low").at("value"));
  unsafe.expect_refused("/variation/change", "weakened");

  const AskedMargin over(slow_lag, {.over = {{"top", Rational(1, 2), 2}}});
  over.expect_around(1);
  EXPECT_EQ(over.check(over.certificate).at("below"), "unsafe");
  over.expect_refused("/high/value", over.certificate.at("low").at("value"));
}

// x passes the end of its range and comes back, with y >= 0.5. Only the bounded reading has that run.
TEST(Shortcuts, ProveOnlyWhatHoldsUnderTheReadingThatTheyGet) {
  const LoadedModel model = parse_model(
      "[-1, 0.5] x; [-2, 2] y; [0, 9] time; { mode 1; invt: flow: d/dt[x] = -y; d/dt[y] = x; jump: }"
      "init: @1 (and (x = 0) (y = -1)); goal: @1 (y >= 0.5);",
      "test.drh");
  const UpwardRounding rounding;
  const StopFlag stop;
  for (const bool bounded : {false, true}) {
    const System system = system_under(model, {bounded, {}});
    Budget budget(stop, 300'000);
    EXPECT_EQ(Shortcuts(system).advance(budget), !bounded);
  }
}

}  // namespace
}  // namespace quasar::test
