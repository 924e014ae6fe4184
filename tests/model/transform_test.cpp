#include <gtest/gtest.h>

#include "quasar/formats/ha/writer.hpp"
#include "quasar/model/jump_bounds.hpp"
#include "quasar/model/projection.hpp"
#include "quasar/model/reversal.hpp"
#include "support/models.hpp"

namespace quasar::test {
namespace {

using Indices = std::vector<std::size_t>;

TEST(Reversal, ExchangesTheEndsOfRunsFlowsAndJumps) {
  const System forwards = model_from(R"(
    var x in [0, 9], y in [0, 9];
    mode a { flow der(x) < y and der(y) = 1; }
    mode b { flow der(x) = 0 and der(y) = 0; }
    jump a -> b when x >= 2 and y <= 3 then x' >= x + y;
    init a: x = 0; unsafe b: y >= 1;)");
  const System backwards = model_from(R"(
    var x in [0, 9], y in [0, 9];
    mode a { flow der(x) > -y and der(y) = -1; }
    mode b { flow der(x) = 0 and der(y) = 0; }
    jump b -> a when y <= 3 then x' >= 2 and x >= x' + y;
    init b: y >= 1; unsafe a: x = 0;)");
  EXPECT_EQ(to_ha(reversed(forwards)), to_ha(backwards));
}

TEST(Projection, SeparatesIndependentSubsystems) {
  const System system = model_from(R"(
    var x in [0, 9], y in [0, 9], z in [0, 9], t in [0, 9];
    flow der(x) = -y and der(y) = 1 and der(z) = -z and der(t) = 1;
    init x = z and y = 1; unsafe x >= 8 or z >= 8;)");
  const std::vector<Projection> cones = cones_of_influence(system);
  ASSERT_EQ(cones.size(), 2);
  EXPECT_EQ(cones[0].variables, (Indices{0, 1}));
  EXPECT_EQ(cones[1].variables, Indices{2});
  EXPECT_EQ(cones[1].hazards, Indices{1});
  EXPECT_EQ(to_ha(project(system, cones[1])),
            to_ha(model_from("var z in [0, 9]; flow der(z) = -z; init true; unsafe z >= 8;")));
}

TEST(Projection, FreesARateThatMentionsADroppedVariable) {
  const System system =
      model_from("var x in [0, 9], y in [0, 9]; flow der(x) = y and der(y) = 0; init x = 0; unsafe x >= 8;");
  const Rate rate = project(system, {{0}, {0}}).modes[0].branches[0].rates[0];
  EXPECT_TRUE(rate.lower.empty());
  EXPECT_TRUE(rate.upper.empty());
}

TEST(JumpOutlook, KnowsWhichNumbersOfJumpsCanEndInUnsafe) {
  const System system = model_from(R"(
    var x in [0, 1]; flow der(x) = 0; mode a { } mode b { } mode sink { }
    jump a -> b; jump b -> a; jump a -> sink;
    init a: true; unsafe b: true;)");
  EXPECT_TRUE(JumpOutlook(system, {3, 3}).is_promising(0, 0));
  EXPECT_FALSE(JumpOutlook(system, {2, 2}).is_promising(0, 0));
  EXPECT_FALSE(JumpOutlook(system, {}).is_promising(2, 0));
}

}  // namespace
}  // namespace quasar::test
