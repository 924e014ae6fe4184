#include <gtest/gtest.h>

#include "quasar/formats/ha/writer.hpp"
#include "quasar/model/controlled_field.hpp"
#include "quasar/model/end_ranges.hpp"
#include "quasar/model/jump_frame.hpp"
#include "quasar/model/mode_graph.hpp"
#include "quasar/model/state_space.hpp"
#include "quasar/numeric/rounding.hpp"
#include "support/models.hpp"

namespace quasar::test {
namespace {

System with_flow(const std::string& flow) {
  return model_from("var x in [0, 4]; param p in [1, 2]; input u in [0, 1]; init true; flow " + flow + ";");
}

System two_modes() {
  return model_from(R"(
    var x in [0, 4], y in [0, 1]; input u in [0, 1];
    mode a { flow der(x) = u and der(y) = 0; inv y <= 0.5 and x <= 3; }
    mode b { flow der(x) = -1 and der(y) = 0; }
    mode c { flow der(x) = 0 and der(y) = 0; }
    jump a -> b when x >= 2 and y >= 0.25 then x' <= y and x' >= x - 3;
    jump c -> a when false;
    init a: x = 0; unsafe b: x = 1;)");
}

TEST(FlowConstraint, OnlyChoicesAmongDerivativesMakeBranches) {
  const System system =
      with_flow("(x < 1 or x > 2) and (u < x or u = 0) and (der(x) = 1 or 0 < der(x) <= x)");
  const Mode& mode = system.modes[0];
  EXPECT_EQ(to_text(mode.invariant, system), "x < 1 or x > 2");
  ASSERT_EQ(mode.branches.size(), 2U);
  EXPECT_EQ(mode.branches[1].condition.disjuncts().size(), 2U);
  EXPECT_TRUE(mode.branches[0].rates[0].is_equation());
  EXPECT_EQ(mode.branches[1].rates[0].lower, (std::vector<RateBound>{{0, true}}));
  EXPECT_EQ(mode.branches[1].rates[0].upper, (std::vector<RateBound>{{Term::variable(0), false}}));
  EXPECT_EQ(mode.branches[1].rates[1].upper, Rate::exactly(0).upper);
}

TEST(FlowConstraint, ComplementaryImplicationsLeaveNoUnboundedBranch) {
  const Mode mode = with_flow("(x <= 1 implies der(x) = 1) and (x > 1 implies der(x) = 2)").modes[0];
  EXPECT_TRUE(std::ranges::all_of(mode.branches,
                                  [](const FlowBranch& each) { return !each.rates[0].lower.empty(); }));
  const Mode gap = with_flow("(x < 1 implies der(x) = 1) and (x > 1 implies der(x) = 2)").modes[0];
  EXPECT_TRUE(
      std::ranges::any_of(gap.branches, [](const FlowBranch& each) { return each.rates[0].lower.empty(); }));
}

TEST(FlowConstraint, NegationTurnsBoundsAround) {
  const Mode mode = with_flow("not der(x) in [-1, p]").modes[0];
  ASSERT_EQ(mode.branches.size(), 2U);
  EXPECT_EQ(mode.branches[0].rates[0].upper, (std::vector<RateBound>{{-1, true}}));
  EXPECT_EQ(mode.branches[1].rates[0].lower, (std::vector<RateBound>{{Term::variable(1), true}}));
}

TEST(ControlledField, ControlsSpanTheBounds) {
  const UpwardRounding rounding;
  const System system = with_flow("der(x) in [x - 1, x + 3] or der(x) <= 0");
  const auto field = controlled_field(system, system.modes[0].branches[0]);
  ASSERT_TRUE(field);
  ASSERT_EQ(field->controls.size(), 2U);
  EXPECT_EQ(range_of(field->rates[0], Box{{2, 2}, {1, 1}, {0, 0}, {-1, 1}}), Interval(1, 5));
  EXPECT_FALSE(controlled_field(system, system.modes[0].branches[1]));
}

TEST(StateSpace, ArrivalKeepsOnlyWhatTheJumpLeavesTrue) {
  const System system = two_modes();
  EXPECT_EQ(to_text(arrival_constraint(system, 0), system),
            "y >= 0.25 and y <= 0.5 and x <= y and x >= 0 and x <= 4 and y >= 0 and y <= 1");
}

TEST(ModeGraph, CountsJumpsThatCanFire) {
  EXPECT_EQ(jumps_to_unsafe(two_modes()), (std::vector<std::size_t>{1, 0, no_path}));
  EXPECT_EQ(outgoing_jumps(two_modes()), (std::vector<std::vector<std::size_t>>{{0}, {}, {1}}));
}

TEST(FlowClock, RenumbersInputsAndPrimedVariables) {
  const std::string text = to_ha(with_flow_clock(two_modes(), {1, 5}));
  for (const char* part : {"var time in [0, 5];", "der(x) = u and der(y) = 0 and der(time) = 1;",
                           "and time >= 1 then x' <= y and x - 3 <= x' and time' = 0;",
                           "init a: x = 0 and time = 0;", "unsafe b: x = 1 and time >= 1;"}) {
    EXPECT_NE(text.find(part), std::string::npos) << part << " is not in\n" << text;
  }
  EXPECT_EQ(with_flow_clock(with_flow_clock(two_modes(), {0, 1}), {0, 1}).variables.back().name, "time_");
}

TEST(EndRanges, MoveIntoEveryEndOfAFlow) {
  const System before = two_modes();
  const System after = with_ranges_at_ends(before);
  const Formula range = between(0, Term::variable(0), 4);
  EXPECT_FALSE(after.variables[0].confined);
  EXPECT_TRUE(after.variables[1].confined);
  EXPECT_EQ(after.modes[0].initial, before.modes[0].initial && range);
  EXPECT_EQ(after.modes[1].unsafe, before.modes[1].unsafe && range);
  EXPECT_EQ(after.jumps[0].guard, before.jumps[0].guard && range);
  EXPECT_EQ(after.jumps[0].reset, before.jumps[0].reset && between(0, before.primed(0), 4));
}

TEST(JumpFrame, OnlyUnconditionalIdentitiesGo) {
  const System system = two_modes();
  const Term x = Term::variable(0);
  const Term y = Term::variable(1);
  const Formula choice = equal(system.primed(1), y) || equal(system.primed(1), 0);
  const Jump jump = without_identities(
      system, {0, 0, {}, equal(x, system.primed(0)) && less(system.primed(0), 1) && choice, {0, 1}});
  EXPECT_EQ(jump.changed, std::vector<std::size_t>{1});
  EXPECT_EQ(jump.reset, less(x, 1) && choice);
}

}  // namespace
}  // namespace quasar::test
