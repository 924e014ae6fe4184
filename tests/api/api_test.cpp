#include <gtest/gtest.h>

#include <cfenv>
#include <quasar/quasar.hpp>
#include <thread>

namespace quasar {
namespace {

const std::string decay =
    "const level = 2; var x in [0, 4]; flow der(x) = -x; init x = 1.5; unsafe x >= level;";
/// No engine can tell that the two terms are equal.
const std::string endless =
    "var x in [0, 1], y in [0, 1], z in [0, 1]; flow der(x) = 0 and der(y) = 0 and der(z) = 0;"
    "init true; unsafe exp(x + y + z) > exp(x) * exp(y) * exp(z);";

TEST(Api, ACertificateHoldsOnlyForItsModel) {
  const Result result = verify(Model::parse(decay));
  ASSERT_EQ(result.verdict, Result::safe);
  const Check valid = check(Model::parse(decay), result.certificate);
  EXPECT_EQ(valid.verdict, Check::valid);
  EXPECT_EQ(valid.claim, "safe");
  EXPECT_EQ(check(Model::parse(decay, "m.ha", {{"level", "1"}}), result.certificate).verdict, Check::invalid);
}

TEST(Api, BuildsAModelAndGivesItsUnsafeRun) {
  const Model model = ModelBuilder()
                          .variable("x", "0", "9")
                          .parameter("p", "1", "2")
                          .input("u", "0", "0.1")
                          .mode("rise", "der(x) = p + u", "x <= 3")
                          .mode("rest", "der(x) = 0")
                          .jump("rise", "rest", "x >= 2", "x' = 2 * x")
                          .initial("rise", "x = 0")
                          .unsafe("rest", "x >= 5")
                          .build();
  EXPECT_EQ(model.variables(), (std::vector<std::string>{"x", "p"}));
  const Result result = verify(model);
  ASSERT_EQ(result.verdict, Result::unsafe);
  EXPECT_EQ(result.trace.back().mode, "rest");
  EXPECT_GE(result.trace.back().points.back().state[0], 4.999);
  EXPECT_EQ(model.inputs(), std::vector<std::string>{"u"});
  EXPECT_NEAR(result.trace[0].points[0].inputs.at(0), 0.05, 0.05001);
}

TEST(Api, WarnsOfAHollowVerdict) {
  EXPECT_TRUE(verify(Model::parse(decay)).warnings.empty());
  EXPECT_EQ(verify(Model::parse(decay, "m.ha", {{"level", "5"}})).warnings.at(0).kind, "empty-unsafe");
}

TEST(Api, BadInputIsAnError) {
  EXPECT_THROW((void)Model::load("no such file.ha"), Error);
  EXPECT_THROW((void)Model::parse("var x in [0, 1]; flow der(x) = 1; init true;"), Error);
  EXPECT_THROW((void)Model::parse(decay, "m.ha", {{"other", "1"}}), Error);
  EXPECT_THROW((void)ModelBuilder().variable("x", "0", "y").build(), Error);
  EXPECT_THROW(ModelBuilder().unsafe("main", "x >= 1; # or more"), Error);
  EXPECT_THROW((void)check(Model::parse(decay), "not JSON"), Error);
  Limits limits;
  limits.threads = 0;
  EXPECT_THROW((void)verify(Model::parse(decay), limits), Error);
}

TEST(Api, StopsAtALimitOrWhenCancelled) {
  const Model model = Model::parse(endless);
  Limits limits;
  limits.seconds = 0.05;
  EXPECT_EQ(verify(model, limits).reason, "the time limit ran out");

  Result result;
  std::jthread worker([&](const std::stop_token& token) {
    Limits cancellable;
    cancellable.cancel = token;
    result = verify(model, cancellable);
  });
  std::this_thread::sleep_for(std::chrono::milliseconds(50));
  worker.request_stop();
  worker.join();
  EXPECT_EQ(result.verdict, Result::unknown);
  EXPECT_EQ(result.reason, "the run was interrupted");
}

TEST(Api, PrintsNothingAndKeepsTheRoundingMode) {
  testing::internal::CaptureStdout();
  testing::internal::CaptureStderr();
  std::fesetround(FE_DOWNWARD);
  Limits limits;
  limits.threads = 500;
  const Model model = Model::load(QUASAR_SOURCE_DIR "/models/theory/ball.ha");
  const Check checked = check(model, verify(model, limits).certificate);
  EXPECT_THROW((void)Model::parse("var"), Error);
  const volatile double one = 1;
  const volatile double tenth = one / 10;
  const int mode = std::fegetround();
  std::fesetround(FE_TONEAREST);
  EXPECT_EQ(testing::internal::GetCapturedStdout() + testing::internal::GetCapturedStderr(), "");
  EXPECT_EQ(checked.verdict, Check::valid);
  EXPECT_EQ(mode, FE_DOWNWARD);
  EXPECT_LT(tenth, 0.1);
}

}  // namespace
}  // namespace quasar
