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
