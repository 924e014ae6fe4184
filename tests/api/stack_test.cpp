// The deepest models that the limits allow, from a thread with little stack.
#include <quasar/quasar.hpp>

#include "support/small_thread.hpp"
#include "support/text.hpp"

namespace quasar::test {
namespace {

/// x only falls, and the rate is `count` copies of `before ... after` around it.
std::string chain(const std::string& before, const std::string& after, int count) {
  std::string text = "var x in [0, 1]; let a0 = x;";
  for (int k = 1; k <= count; ++k)
    text += quasar::concatenated("let a", std::to_string(k), " = ", before, "a", std::to_string(k - 1), after,
                                 ";");
  return text + "flow der(x) = -abs(a" + std::to_string(count) + "); init x = 0.5; unsafe x >= 0.9;";
}

std::string nested_formula() {
  constexpr std::size_t depth = 490;
  std::string text = "var x in [0, 1]; flow der(x) = -x; init x = 0.5; unsafe ";
  for (std::size_t k = 0; k < depth; ++k) text += "x >= 0.9 and (x >= 0.95 or ";
  return text + "x >= 1" + std::string(depth, ')') + ";";
}

TEST(Api, DeepModelsFitASmallThread) {
  for (const std::string& text : {chain("", "^999999", 700), chain("sin(", ")", 1990), nested_formula()}) {
    on_small_thread([&text] {
      const Model model = Model::parse(text);
      const Result result = verify(model);
      ASSERT_EQ(result.verdict, Result::safe);
      EXPECT_EQ(check(model, result.certificate).verdict, Check::valid);
    });
  }
}

}  // namespace
}  // namespace quasar::test
