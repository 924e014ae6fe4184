#include "expectations.hpp"
#include "quasar/formats/drh/writer.hpp"

namespace quasar::test {
namespace {

const std::string cart = R"(// A cart that is pushed back.
#define TOP 10
#define dt 0.1
#define half(a) a / 2
#define gap(a, n) (a - \
                   half(w##n))
[9.8] g;
[0, 1] x;
[-TOP, TOP] w1 [0.01];
[0, TOP] x;
[0.5, 3] time;
{ mode 2; flow: d/dt[x] = 0; d/dt[w1] = arctan(x); jump: }
{ mode 1; timeprecision: 0.1;
  invt: (x >= 0); (or (w1 < 1) not (x <= [0.1] 2));
  flow: d/dt[w1] = -g * dt; d/dt[x] = gap(x + 1, 1);
  jump: (x = 0) ==> @2 (and (x' = x) (w1' = -w1^2));
        true ==> [0.1] @1 (x' = w1);
}
init: @1 (and (x = 1) (w1 = 0));
goal: @2 (x > 5); @2 (w1 > 5);
ind: (x > 0);
)";

std::string changed(const std::string& from, const std::string& to) {
  std::string text = cart;
  return text.replace(text.find(from), from.size(), to);
}

TEST(DrhReader, MeansWhatDReachMeans) {
  const LoadedModel model = parse_model(cart, "cart.DRH");
  EXPECT_EQ(model.format, ModelFormat::drh);
  EXPECT_EQ(model.flow_time->shortest, Term(1) / 2);
  EXPECT_EQ(model.flow_time->longest, Term(3));
  EXPECT_TRUE(same_system(model.system, model_from(R"(
    var w in [-10, 10], x in [0, 10];
    mode one { flow der(w) = -0.98 and der(x) = x + 1 - w / 2; inv x >= 0 and (w < 1 or x > 2); }
    mode two { flow der(w) = atan(x) and der(x) = 0; }
    jump one -> two when x = 0 then w' = -(w^2);
    jump one -> one then x' = w and w' = w';
    init one: x = 1 and w = 0;
    unsafe two: x > 5 or w > 5;)")));
}

TEST(DrhReader, ConstantsAndMacrosCanBeSet) {
  const System system = parse_model(cart, "m.drh", {.constants = {{"TOP", "1 + 1"}, {"g", "20"}}}).system;
  EXPECT_EQ(system.variables[0].low, Term(-2));
  EXPECT_EQ(system.modes[0].branches[0].rates[0].lower[0].term, Term(-2));
}

TEST(DrhReader, NamesTheCauseOfEachRefusal) {
  const std::vector<std::array<std::string, 3>> mistakes{
      {"d/dt[x] = 0;", "", "mode 2 has no equation for 'x'"},
      {"d/dt[x] = 0;", "d/dt[w1] = 0;", "a second equation"},
      {"d/dt[x] = 0;", "d/dt[g] = 0;", "not a declared variable"},
      {"[0.5, 3] time;", "", "does not declare 'time'"},
      {"(x > 5)", "(time > 5)", "only bounds each flow"},
      {"(x > 5)", "(> x 5)", "2013"},
      {"(x > 5)", "(x > 0,5)", "decimal comma"},
      {"(x > 5)", "(x' > 5)", "only in the reset"},
      {"@2 (x > 5)", "@3 (x > 5)", "no mode 3"},
      {"a / 2", "a / b", "m.drh:4:21: error: undeclared name 'b'"},
      {"gap(x + 1, 1)", "gap(x)", "takes 2"},
      {"TOP 10", "TOP TOP", "undeclared name 'TOP'"},
      {"#define dt", "#include dt", "only #define"},
      {"[9.8] g;", "model: pha;", "probabilistic"},
      {"{ mode 2;", "(component a;", "networks"}};
  for (const auto& [from, to, cause] : mistakes)
    EXPECT_TRUE(mentions(error_of(changed(from, to), "m.drh"), cause)) << to;
}

TEST(DrhReader, RefusesMacrosThatExplode) {
  std::string text = "#define twice(a) (a + a)\n[0, ";
  for (int i = 0; i < 40; ++i) text += "twice(";
  EXPECT_TRUE(mentions(error_of(text + "1" + std::string(40, ')') + "] x;", "m.drh"),
                       "m.drh:2:5: error: macros expand past"));
}

LoadedModel with_rate(const std::string& macros, const std::string& rate,
                      std::optional<MacroReading> reading = {}) {
  return parse_model(macros + "\n[0, 9] x; [0, 1] time; { mode 1; flow: d/dt[x] = " + rate +
                         "; jump: } init: @1 (x = 0); goal: @1 (x >= 3);",
                     "m.drh", {.macros = reading});
}

Term rate_of(const LoadedModel& model) { return model.system.modes[0].branches[0].rates[0].lower[0].term; }

TEST(DrhMacros, GetBracketsAndAWarningWhereThatMatters) {
  const std::vector<std::tuple<std::string, std::string, int, int>> cases{
      {"#define a 5-3", "a*2", 4, -1},
      {"#define a 5-3", "9-a", 7, 1},
      {"#define a 5-3", "-a", -2, -8},
      {"#define a -3", "a^2", 9, -9},
      {"#define a 2*3", "12/-a", -2, -18},
      {"#define a 2*3", "2^a", 64, 12},
      {"#define a 2^3", "a^2", 64, 512},
      {"#define a 1+2\n#define b a", "2*b", 6, 4},
      {"#define f(a, b) (a*b)", "f(1+2, 3)", 9, 7},
      {"#define a 1\n#define b a\n#define a 2", "b", 1, 2}};
  for (const auto& [macros, rate, with_brackets, as_text] : cases) {
    const LoadedModel model = with_rate(macros, rate);
    EXPECT_EQ(rate_of(model), Term(with_brackets)) << macros << rate;
    ASSERT_EQ(model.warnings.size(), 1) << macros << rate;
    EXPECT_EQ(model.warnings[0].kind, "macro-reading");
    const LoadedModel chosen = with_rate(macros, rate, MacroReading::text);
    EXPECT_EQ(rate_of(chosen), Term(as_text)) << macros << rate;
    EXPECT_TRUE(chosen.warnings.empty());
  }
}

TEST(DrhMacros, AreSilentWhereBothReadingsAgree) {
  const std::string macros = "#define s 1+x\n#define p 2*x/3\n#define n -3\n#define f(a) (2*(a))";
  EXPECT_TRUE(with_rate(macros, "s + s - p * p / 2 + n * x / n + sin(s) * f(x + 1) - x^n").warnings.empty());
}

TEST(DrhMacros, AreTextInAFileThatNeedsThePreprocessor) {
  for (const std::string need :
       {"#define j(p) p##1", "#define tan(y) sin(y)/cos(y)", "[1] g;\n#define late 1", "#undef b",
        "#define high (x > 1)", "#define a 5-b\n#define b 3"}) {
    const std::string macros = "#define a 5-3\n" + need;
    const LoadedModel model = with_rate(macros, "a*2");
    EXPECT_EQ(rate_of(model), Term(-1)) << need;
    EXPECT_TRUE(mentions(model.warnings.at(0).text, "It is read as text"));
    EXPECT_EQ(rate_of(with_rate(macros, "a*2", MacroReading::brackets)), Term(4)) << need;
  }
}

TEST(DrhMacros, CannotAlsoBeVariables) {
  EXPECT_TRUE(
      mentions(error_of("#define k (1/2)\n[0, 1] k;", "m.drh"), "2:8: error: 'k' is both a macro and"));
  EXPECT_TRUE(mentions(error_of(changed("[9.8] g;", "[9.8] TOP;"), "m.drh"), "'TOP' is both a macro and"));
  EXPECT_TRUE(
      mentions(error_of(changed("{ mode 2;", "#define x 1\n{ mode 2;"), "m.drh"), "'x' is both a macro and"));
  EXPECT_EQ(error_of(changed("[0.1] 2", "[0.1] TOP"), "m.drh"), "no error");
}

TEST(DrhWriter, ReadsBack) {
  const LoadedModel model = parse_model(cart, "m.drh");
  const LoadedModel again = parse_model(to_drh(model.system, *model.flow_time, RangesBind::at_ends), "m.drh");
  EXPECT_TRUE(same_system(model.system, again.system));
  EXPECT_EQ(again.flow_time->shortest, model.flow_time->shortest);
}

TEST(DrhWriter, KeepsRangesAndUnchangedVariables) {
  const System system = model_from(R"(
    var time in [0, pi], _y in [0, 1]; flow der(time) = 1 and der(_y) = 0;
    jump main -> main then time' = _y; init time = 0; unsafe _y > 0;)");
  const System again = parse_model(to_drh(system, {0, 1}), "m.drh").system;
  EXPECT_EQ(to_text(again.modes[0].invariant, again), "time_ >= 0 and time_ <= 4 * atan(1)");
  EXPECT_TRUE(same_jump(again.jumps[0], system.jumps[0]));
}

TEST(DrhWriter, RefusesWhatDrhCannotExpress) {
  for (const char* rest : {"flow der(x) in [0, 1];", "flow der(x) = 0 or der(x) = 1;",
                           "input u in [0, 1]; flow der(x) = u;", "flow der(x) = 0; mode a { } mode b { }"}) {
    const System system = model_from(std::string("var x in [0, 1]; init x = 0;") + rest);
    EXPECT_THROW(static_cast<void>(to_drh(system, {0, 1})), ExportError) << rest;
  }
}

}  // namespace
}  // namespace quasar::test
