#include "quasar/logic/z3_context.hpp"

#include <gtest/gtest.h>

namespace quasar {
namespace {

TEST(Z3Context, AnErrorIsThrownBeforeTheNextCallCanClearIt) {
  const Z3Context z3;
  Z3_ast number = z3(Z3_mk_int, 1, z3(Z3_mk_real_sort));
  EXPECT_THROW(z3(Z3_mk_not, number), Z3Error);
  EXPECT_THROW(z3(Z3_mk_tactic, "no-such-tactic"), Z3Error);
  const auto solver = z3.limited(z3(Z3_mk_simple_solver), 0);
  EXPECT_THROW(z3(Z3_solver_assert, solver.get(), number), Z3Error);
}

TEST(Z3Context, AnErrorEndsSupervisedWork) {
  const Z3Context z3;
  const StopFlag never;
  bool went_on = false;
  const auto work = [&] {
    z3(Z3_mk_tactic, "no-such-tactic");
    went_on = true;
  };
  EXPECT_EQ(z3.supervise(work, {&never, std::chrono::steady_clock::time_point::max()}),
            Z3Context::Ending::undisturbed);
  EXPECT_FALSE(went_on);
}

}  // namespace
}  // namespace quasar
