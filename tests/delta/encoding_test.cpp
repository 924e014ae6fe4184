#include <random>

#include "quasar/bounded/exact_bmc.hpp"
#include "quasar/formats/export_error.hpp"
#include "scripts.hpp"
#include "support/models.hpp"

namespace quasar::test {
namespace {

using delta::FlowEncoding;
using delta::UnrollingOptions;
using Lines = std::vector<std::string>;

std::string script_of(const System& system, const UnrollingOptions& options = {}) {
  return smt2::write_script(delta::unroll(system, options).query);
}

/// By the exact encoding alone, with and without the lemmas.
std::string answer(const std::string& model, std::size_t jumps = 0) {
  std::string script;
  for (const bool lemmas : {false, true}) {
    script += script_of(model_from(model), {.jumps = {0, jumps}, .lemmas = lemmas});
    script.replace(script.rfind("(exit)"), std::string::npos, "(reset)");
  }
  const Lines lines = answers_of("z3 -T:60", script);
  return lines.size() == 2 && lines[0] == lines[1] ? lines[0] : testing::PrintToString(lines);
}

std::string refusal(const std::string& model) {
  try {
    return "accepted: " + script_of(model_from(model));
  } catch (const ExportError& error) {
    return error.what();
  }
}

TEST(Encoding, SeesADipThatTheEndsOfTheFlowHide) {
  const System dip = bundled_model("traps/dip.ha");
  EXPECT_EQ(answers_of("z3", script_of(dip)), Lines{"unsat"});
  EXPECT_EQ(answers_of("z3", script_of(dip, {.flows = FlowEncoding::sampled})), Lines{"sat"});
  EXPECT_EQ(our_answers(script_of(dip)), Lines{"unsat"});
  EXPECT_EQ(our_answers(script_of(dip, {.flows = FlowEncoding::integrals})), Lines{"unsat"});
}

/// Time runs from -3 to 3 under the invariant.
std::string sweep(const std::string& invariant) {
  return "var t in [-3, 3]; flow der(t) = 1; inv " + invariant + "; init t = -3; unsafe t = 3;";
}

TEST(Encoding, HasEnoughSplitsForEveryZeroOfEveryDerivative) {
  EXPECT_EQ(answer(sweep("t^2 >= 0")), "sat");
  EXPECT_EQ(answer(sweep("t^3 - 3 * t <= 18")), "sat");
  EXPECT_EQ(answer(sweep("(t^2 - 1)^2 >= 0")), "sat");
  EXPECT_EQ(answer(sweep("(t^2 - 1)^2 >= 0.001")), "unsat");
}

TEST(Encoding, StrictAndDisjunctiveInvariants) {
  EXPECT_EQ(answer(sweep("t^2 > 0")), "unsat");
  EXPECT_EQ(answer(sweep("t < 1 or t > 1")), "unsat");
  EXPECT_EQ(answer(sweep("t < 1 or t >= 1")), "sat");
  EXPECT_EQ(answer(sweep("t < 1 or t > 1 or t = 1")), "sat");
  EXPECT_EQ(answer(sweep("t^2 > 0 or t = 0")), "sat");
  EXPECT_EQ(answer(sweep("t^2 >= 1 or (t > -1 and t < 0.99)")), "unsat");
  EXPECT_EQ(answer(sweep("t^2 = 9")), "unsat");
  EXPECT_EQ(answer(sweep("abs(t - 1) > 0")), "unsat");
  EXPECT_EQ(answer(sweep("max(t, 1 - t) >= 0.5")), "sat");
}

TEST(Encoding, ExponentialFlows) {
  // x + y = 4 e^-t + e^t is least at t = log 2, where it is 4.
  const std::string saddle =
      "var x in [0, 9], y in [0, 9]; flow der(x) = -x and der(y) = y; init x = 4 and y = 1; unsafe y >= 8;";
  EXPECT_EQ(answer(saddle + "inv x + y >= 4;"), "sat");
  EXPECT_EQ(answer(saddle + "inv x + y > 4;"), "unsat");
  // Eigenvalues -1/2 and -3/2; y peaks at 2 / sqrt(27), about 0.385.
  const std::string chain =
      "var x in [0, 1], y in [0, 1]; flow der(x) = -x / 2 and der(y) = x - 1.5 * y; init x = 1 and y = 0;";
  EXPECT_EQ(answer(chain + "inv y <= 0.39; unsafe x <= 0.1;"), "sat");
  EXPECT_EQ(answer(chain + "inv y <= 0.38; unsafe x <= 0.1;"), "unsat");
  EXPECT_EQ(answer(chain + "unsafe x <= 0;"), "unsat");
}

TEST(Encoding, UndefinedTermsAreFalseAsInTheModel) {
  const std::string model = "param a in [0, 0]; var x in [-4, 4]; flow der(x) = 1; init x = -4;";
  EXPECT_EQ(answer(model + "unsafe x / a = 3;"), "unsat");
  EXPECT_EQ(answer(model + "unsafe sqrt(x) >= 0 and x < 0;"), "unsat");
  EXPECT_EQ(answer(model + "unsafe sqrt(x) = 1.5 and x^-2 < 0.2;"), "sat");
  EXPECT_EQ(answer(model + "inv x^2 / a > 1 or x < 5; unsafe x = 4;"), "sat");
}

TEST(Encoding, CountsJumpsAndLetsARunEndEarly) {
  const System system = model_from(
      "var n in [0, 2]; flow der(n) = 0; jump main -> main then n' = n + 1; init n = 0; unsafe n = 2;");
  const auto within = [&](std::size_t least, std::size_t most) {
    return answers_of("z3", script_of(system, {{least, most}})).at(0);
  };
  EXPECT_EQ(within(0, 1), "unsat");
  EXPECT_EQ(within(0, 5), "sat");
  EXPECT_EQ(within(2, 2), "sat");
  EXPECT_EQ(within(3, 5), "unsat");
}

TEST(Encoding, SaysWhatItDoesNotCover) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"flow der(x) = y and der(y) = -x;", "neither a polynomial in time"},
      {"flow der(x) = y and der(y) = 2 * x;", "neither a polynomial in time"},
      {"flow der(x) = -x and der(y) = 1;", "as a clock does"},
      {"flow der(x) = y / y and der(y) = 1;", "not a polynomial"},
      {"flow der(x) in [1, 2] and der(y) = 1;", "not given by an equation"},
      {"flow (der(x) = 1 or der(x) = 2) and der(y) = 1;", "disjunction"},
      {"input u in [0, 1]; flow der(x) = u and der(y) = 1;", "the input u"},
      {"flow der(x) = 1 and der(y) = 1; inv 1 / x > 0;", "invariant is not a polynomial"},
      {"flow der(x) = 1 and der(y) = 1; unsafe sin(x) > 0;", "sin is not algebraic"},
  };
  for (const auto& [text, expected] : cases) {
    const std::string reason = refusal("var x in [-1, 1], y in [-1, 1]; init x = 0; unsafe y = 1;" + text);
    EXPECT_NE(reason.find(expected), std::string::npos) << reason;
  }
}

TEST(Encoding, Z3AndCvc5ReadTheBenchmarks) {
  for (const char* name : {"ball-1d-plain", "ball-2d-plain", "ball-2d-hill", "ball-2d-slope", "ballistics",
                           "train-braking", "thermostat"}) {
    std::string script =
        script_of(bundled_model(std::string("cimatti/") + name + ".ha"), {.jumps = {0, 2}, .lemmas = true});
    script.erase(script.rfind("(check-sat)"));
    EXPECT_EQ(answers_of("z3", script), Lines{}) << name;
    EXPECT_EQ(answers_of("cvc5 --strict-parsing --parse-only", script), Lines{}) << name;
  }
  EXPECT_EQ(answers_of("cvc5", script_of(bundled_model("traps/dip.ha"))), Lines{"unsat"});
}

TEST(ExactBmc, KeepsARunThatZ3LosesAndStillEnds) {
  const System system = model_from(
      "var g in [-10, 10], y in [-10, 10], x in [-10, 10], z in [-10, 10];"
      "flow der(g) = 0 and der(y) = 0 and der(x) = 0 and der(z) = 0; unsafe true;"
      "init 3 + z*z - x*x = 0 and 1 + g*y - g*x = 0 and g > 0 and 3 + z*z - y*y = 0;");
  EXPECT_NE(delta::check_exactly(system, {0, 0}, StopFlag()).verdict, Satisfiability::unsat);
}

TEST(ExactBmc, OrdersCloseRootsOfAPolynomialThatIsHardToFactor) {
  EXPECT_EQ(delta::check_exactly(bundled_model("traps/close-roots.ha"), {0, 0}, StopFlag()).verdict,
            Satisfiability::sat);
}

TEST(ExactBmc, AgreesWithIntegrationOnRandomParabolas) {
  std::mt19937 random(11);
  const auto number = [&](int low, int high) {
    return std::to_string(low + static_cast<int>(random() % (high - low + 1)));
  };
  std::map<Satisfiability, int> seen;
  for (int k = 0; k < 16; ++k) {
    std::string model = "var x in [0, 4], y in [-30, 30], v in [-30, 30]; unsafe x >= 3.5;";
    model += "flow der(x) = 1 and der(y) = v and der(v) = " + number(1, 4);
    model += "; init x = 0 and y = 2 and v = " + number(-6, -1);
    model += "; inv y > " + number(-4, 1) + ".3 or x < ";
    const System system = model_from(model + number(0, 2) + ".6;");
    const Satisfiability exact = delta::check_exactly(system, {0, 0}, StopFlag()).verdict;
    const std::string integrated = our_answers(script_of(system, {.flows = FlowEncoding::integrals})).at(0);
    EXPECT_EQ(integrated, exact == Satisfiability::sat ? "delta-sat" : "unsat") << model;
    ++seen[exact];
  }
  EXPECT_GT(seen[Satisfiability::sat], 2);
  EXPECT_GT(seen[Satisfiability::unsat], 2);
}

}  // namespace
}  // namespace quasar::test
