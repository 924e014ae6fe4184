#include "quasar/synth/synthesis.hpp"

#include <gtest/gtest.h>

#include "quasar/certificate/certificate_file.hpp"
#include "quasar/falsify/simulation.hpp"
#include "quasar/formats/ha/writer.hpp"
#include "quasar/numeric/rounding.hpp"
#include "support/models.hpp"

namespace quasar {
namespace {

const StopFlag never;

LoadedModel task_from(const std::string& text) { return parse_model(text, "test.ha"); }
LoadedModel bundled_task(const std::string& name, const LoadOptions& options = {}) {
  return load_model(test::model_path("synthesis/" + name + ".ha"), options);
}

std::optional<std::string> replay(const LoadedModel& model, const ReachProof& proof) {
  return check_certificate(model, certificate_text(proof, model.system), "proof.json", never).flaw;
}

/// Replays any proof that is found.
synth::Outcome solved(const LoadedModel& model) {
  synth::Outcome outcome = synth::solve(model.system, *model.task, never);
  if (outcome.proof) {
    EXPECT_EQ(replay(model, *outcome.proof), std::nullopt);
  }
  return outcome;
}

ReachProof proof_of(const LoadedModel& model) {
  const synth::Outcome outcome = solved(model);
  if (!outcome.proof) throw std::runtime_error(outcome.reason);
  return *outcome.proof;
}

synth::Objection objection_to(const LoadedModel& model) {
  const synth::Outcome outcome = solved(model);
  EXPECT_FALSE(outcome.proof);
  return outcome.objection.value_or(synth::Objection());
}

std::string error_in(const std::string& text) {
  try {
    task_from(text);
  } catch (const InputError& error) {
    return error.what();
  }
  return "";
}

const std::string line = "var x in [0, 10]; init x = 1; ";

TEST(TaskLanguage, ReservesNoWords) {
  const LoadedModel model = task_from(
      "var goal in [0, 1], entry in [0, 1]; const stay = 1, unknown = 2; let ranking = goal + entry;"
      "mode invariant { flow der(goal) = stay and der(entry) = ranking; } init invariant: goal = 0;");
  EXPECT_EQ(model.system.dimension(), 2U);
  EXPECT_EQ(model.task, nullptr);
}

TEST(TaskLanguage, RefusesMisplacedPieces) {
  for (const auto& [text, message] : std::vector<std::pair<std::string, std::string>>{
           {"ranking x;", "needs a 'goal'"},
           {"unknown a in [0, 1]; let b = a; goal x >= b;", "only in a template"},
           {"goal x >= 5; invariant entry(x) <= x;", "only in a 'progress'"},
           {"goal x >= 5; invariant x < 3;", "closed set"},
           {"goal x >= 5; stay x <= 3 or x >= 4;", "closed set"},
           {"goal x >= 5; ranking x; ranking x;", "already has a ranking"},
           {"goal x >= 5; invariant other: x <= 3;", "unknown mode"}}) {
    const std::string statements = "flow der(x) = 1;" + text;
    EXPECT_NE(error_in(line + statements).find(message), std::string::npos) << text;
  }
}

TEST(Prove, ProvesThePapersBallAndRefutesAHigherGoal) {
  EXPECT_FALSE(synth::has_exits(proof_of(bundled_task("ball"))));
  const synth::Objection objection = objection_to(bundled_task("ball", {.constants = {{"height", "5.1"}}}));
  EXPECT_EQ(objection.obligation, "Property");
  ASSERT_TRUE(objection.refutes);
  EXPECT_EQ(objection.state[0], 1);
  EXPECT_TRUE(objection.state[1] >= 5 && objection.state[1] < Rational(51, 10));
}

TEST(Prove, NamesTheObligationThatAFalseClaimBreaks) {
  for (const auto& [text, obligation] : std::vector<std::pair<std::string, std::string>>{
           {"flow der(x) = 5 - x;", "Progress"},
           {"flow der(x) = 1; inv x <= 4;", "Induct"},
           {"flow der(x) = 1; unsafe x = 3;", "Safe"},
           {"flow der(x) = 1; init x = 6;", "Initial"},
           {"flow der(x) in [0, 1];", "Progress"},
           {"flow der(x) in [1, 3 - x];", "Existence"},
           {"input u in [-2, 2]; flow der(x) = 1 + u;", "Progress"},
           {"flow der(x) = 1 or der(x) = -1;", "Progress"},
           {"flow der(x) = 1 + sqrt(3 - x);", "Existence"},
           {"flow der(x) = 1; stay x >= 5;", "Induct"},
           {"var y in [0, 1]; flow der(x) = 1 and der(y) = 1;", "Induct"}}) {
    const LoadedModel model = task_from(line + text + "goal x >= 5; ranking x - 5; invariant true;");
    EXPECT_EQ(objection_to(model).obligation, obligation) << text;
  }
}

TEST(Prove, RefutesWithElementaryFunctions) {
  const synth::Objection objection =
      objection_to(task_from(line + "flow der(x) = sin(x); goal x >= 5; ranking x - 5; invariant true;"));
  ASSERT_TRUE(objection.refutes);
  EXPECT_LE(std::sin(objection.state[0].get_d()), 0);
}

TEST(Prove, DoesNotTrustTheRangesOrUniqueness) {
  // y = t^2 / 4 leaves the range from y = 0, although the rate is zero there.
  const synth::Objection objection =
      objection_to(task_from(line + "var y in [-1, 0]; flow der(x) = 1 and der(y) = sqrt(abs(y));"
                                    "goal x >= 5; ranking x - 5; invariant true;"));
  EXPECT_EQ(objection.obligation, "Existence");
  EXPECT_FALSE(objection.refutes);
  // The only state has a rate of zero in y, but its run ends at once.
  EXPECT_FALSE(
      solved(task_from("var t in [0, 10], y in [-1, 0], v in [0, 20]; init t = 0 and y = 0 and v = 0;"
                       "flow der(t) = 1 and der(y) = v and der(v) = 1; inv y + v <= 0;"
                       "goal t >= 5; ranking t - 5; invariant y = 0 and v <= y;"))
          .proof);
}

TEST(Prove, TakesAnUndefinedGoalAsMissed) {
  const LoadedModel model =
      task_from(line + "flow der(x) = 1; goal sqrt(4 - x) >= 0; ranking x - 5; invariant true;");
  EXPECT_EQ(objection_to(model).obligation, "Property");
}

TEST(Prove, DeclinesFlowsThatMayHaveNoSolution) {
  const LoadedModel model =
      task_from(line + "flow (x < 2 and der(x) = 1) or (x >= 2 and der(x) = 2); goal x >= 5;");
  EXPECT_NE(solved(model).reason.find("has conditions"), std::string::npos);
}

TEST(Prove, FindsFunctionsWithoutTemplates) {
  EXPECT_TRUE(solved(task_from(line + "param p in [1, 2]; flow der(x) in [p, 3]; goal x >= 5;")).proof);
  EXPECT_TRUE(solved(task_from("var x in [-3, 3], y in [-3, 3];"
                               "flow der(x) = -x + 2 * y and der(y) = -2 * x - y - y^3;"
                               "init x in [1, 1.5] and y in [0, 0.5]; unsafe y <= -2.2;"
                               "goal x^2 + y^2 <= 0.5; stay;"))
                  .proof);
}

/// The written model is safe, and its runs end in the goal, never block and keep the dwell time.
void expect_working_loop(const LoadedModel& model, int seconds,
                         const std::function<bool(const std::vector<double>&)>& is_goal) {
  const ReachProof proof = proof_of(model);
  const System loop = test::model_from(to_ha(synth::closed_loop(model.system, *model.task, proof)));
  {
    const UpwardRounding rounding;
    Budget budget(never, Budget::unlimited);
    EXPECT_TRUE(excludes_unsafe(loop, budget));
  }
  const std::vector<SimulatedRun> runs = simulate(loop, {.runs = 20, .time = seconds}, never);
  ASSERT_EQ(runs.size(), 20U);
  for (const auto& [trace, end, meets_unsafe] : runs) {
    EXPECT_EQ(end, RunEnd::time);
    EXPECT_FALSE(meets_unsafe);
    EXPECT_TRUE(is_goal(trace.back().points.back().state));
    for (std::size_t k = 1; k + 1 < trace.size(); ++k) {
      const std::size_t next = trace[k + 1].mode;
      if (next >= proof.zones.size() || proof.zones[next].stays != proof.zones[trace[k].mode].stays) continue;
      EXPECT_GE(trace[k].points.back().time - trace[k].points.front().time, 0.999 * proof.dwell.get_d());
    }
  }
}

TEST(Synth, DrivesTheRobot) {
  expect_working_loop(bundled_task("robot"), 20, [](const auto& state) { return state[1] >= 10; });
}

TEST(Synth, BalancesThePendulum) {
  expect_working_loop(bundled_task("pendulum"), 4, [](const auto& state) { return std::abs(state[0]) <= 1; });
}

TEST(Synth, SteersTheBoat) {
  expect_working_loop(bundled_task("boat"), 20, [](const auto& state) { return state[1] >= 6; });
}

const std::string alley =
    "var x in [-4, 4], y in [-1, 14], vx in [-2, 2], vy in [-1, 2];"
    "flow der(x) = vx and der(y) = vy and der(vy) = 1 - vy;"
    "mode right { flow der(vx) = 1 - vx; } mode left { flow der(vx) = -1 - vx; }"
    "init x in [-1, 1] and y = 0 and vx = 0 and vy = 0; goal y >= 10; unsafe abs(x) > 3;"
    "ranking y + vy - 11; invariant abs(x + vx) <= 2 and abs(vx) <= 1 and 0 <= vy <= 1;";

TEST(Synth, ChecksThePapersExample3) {
  const ReachProof proof = proof_of(
      task_from(alley + "progress right: x + vx - y - vy = entry(x) + entry(vx) - entry(y) - entry(vy);"
                        "progress left: x + vx + y + vy = entry(x) + entry(vx) + entry(y) + entry(vy);"));
  EXPECT_EQ(proof.dwell, 4);
  EXPECT_EQ(proof.zones[0].step, 4);
  EXPECT_EQ(objection_to(task_from(alley + "progress x = entry(x);")).obligation, "PInduct");
}

const std::string two_ways =
    "var x in [-2, 2], t in [0, 10]; flow der(t) = 1; mode up { flow der(x) = 1; } mode down { flow der(x) = "
    "-1; }"
    "init x = 0 and t = 0; goal t >= 9; ranking t - 9;";

TEST(Synth, SwitchesOnPartOfAFace) {
  const LoadedModel model = task_from(two_ways + "invariant x^2 <= 1;");
  EXPECT_EQ(proof_of(model).zones[0].faces[0].role, FaceRole::outward_exit);
  expect_working_loop(model, 10, [](const auto& state) { return state[1] > 8.999; });
}

TEST(Synth, RefusesZenoSwitching) {
  EXPECT_EQ(objection_to(task_from(two_ways + "invariant up: x <= 0; invariant down: x >= 0;")).obligation,
            "Induct");
  EXPECT_EQ(objection_to(task_from(two_ways + "invariant abs(x) <= (9 - t) / 9;")).obligation, "Induct");
}

TEST(Synth, GivesUpOnAnImpossibleTask) {
  const synth::Outcome outcome =
      solved(task_from(two_ways + "unsafe t = 5; unknown a in [0, 2]; invariant abs(x) <= a;"));
  EXPECT_FALSE(outcome.proof);
  EXPECT_FALSE(outcome.objection && outcome.objection->refutes);
}

TEST(ReachCertificate, IsInvalidOnceAnythingIsOverstated) {
  const LoadedModel model = task_from(alley);
  const ReachProof proof = proof_of(model);
  const std::vector<std::function<void(ReachProof&)>> changes{
      [](ReachProof& each) { each.dwell *= 2; },
      [](ReachProof& each) { each.gap *= 2; },
      [](ReachProof& each) { each.rate *= 2; },
      [](ReachProof& each) { each.dwell = 0; },
      [](ReachProof& each) { each.ranking = each.ranking + 1; },
      [](ReachProof& each) { each.zones.pop_back(); },
      [](ReachProof& each) { each.zones.clear(); },
      [](ReachProof& each) { each.zones[0].mode = 2; },
      [](ReachProof& each) { each.zones[0].stays = true; },
      [](ReachProof& each) { each.zones[0].faces[0].role = FaceRole::comparison; },
      [](ReachProof& each) { each.zones[0].faces[2].cofactors = {{99, 1}}; }};
  for (std::size_t k = 0; k < changes.size(); ++k) {
    ReachProof changed = proof;
    changes[k](changed);
    EXPECT_TRUE(replay(model, changed)) << k;
  }
  EXPECT_TRUE(replay(task_from(alley + "unsafe x >= 2.5;"), proof));
  EXPECT_TRUE(replay(task_from(alley + "stay;"), proof));
}

}  // namespace
}  // namespace quasar
