#include "quasar/flow/series/series_program.hpp"
#include "quasar/logic/formula.hpp"
#include "quasar/logic/stack_room.hpp"
#include "quasar/numeric/rounding.hpp"
#include "support/small_thread.hpp"

namespace quasar::test {
namespace {

TEST(DeepTerms, CompileToASeriesProgramOnAnyThread) {
  on_small_thread([] {
    const UpwardRounding rounding;
    Term rate = Term::variable(0);
    for (int k = 0; k < 2000; ++k) rate = pow(rate, 999'999);
    for (int k = 0; k < 50'000; ++k) rate = Term::apply(Op::abs, rate);
    EXPECT_GT(SeriesProgram({&rate, 1}, 0).code.size(), 50'000U);
  });
}

TEST(DeepTerms, AndFormulasAreFreedWithoutRecursion) {
  on_small_thread([] {
    Term term = Term::variable(0);
    const Formula atom = at_most(term, 0);
    Formula formula = atom;
    for (int k = 0; k < 50'000; ++k) {
      term = Term::apply(Op::sin, term);
      formula = (formula || atom) && atom;
    }
    EXPECT_EQ(term.depth(), 50'000U);
  });
}

TEST(StackRoom, KeepsTheRoundingModeAndPassesOnExceptions) {
  on_small_thread([] {
    const UpwardRounding rounding;
    EXPECT_LT(stack_left(), stack_for_a_level);
    EXPECT_GE(with_stack_room(stack_for_a_command, stack_left), stack_for_a_command);
    EXPECT_NO_THROW(with_stack_room(stack_for_a_command, [] { require_upward_rounding(); }));
    EXPECT_THROW(with_stack_room(stack_for_a_command, [] { throw std::length_error(""); }),
                 std::length_error);
  });
}

}  // namespace
}  // namespace quasar::test
