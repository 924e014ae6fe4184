#include "quasar/logic/prover.hpp"

#include <gtest/gtest.h>

#include <thread>

#include "logic/random_terms.hpp"
#include "quasar/formats/ha/writer.hpp"
#include "quasar/logic/exact_query.hpp"
#include "quasar/logic/expansion.hpp"
#include "quasar/logic/traversal.hpp"
#include "quasar/numeric/conversion.hpp"
#include "support/models.hpp"

namespace quasar::test {
namespace {

class Prover : public RandomTerms {
 protected:
  Term read_term(std::string_view text) { return parse_term(text, names, "test"); }
  Formula read(std::string_view text) { return parse_formula(text, names, "test"); }
  Polynomial polynomial(std::string_view text) { return expansion.expand(read_term(text)).value(); }

  Satisfiability exactly(std::string_view text) {
    Budget budget(stop, 1'000'000);
    return decide_exactly(read(text), budget);
  }
  Refutation outcome(const Formula& formula, std::int64_t units = 1'000'000) {
    Budget budget(stop, units);
    return refute(formula, Formula(), budget).outcome;
  }
  Refutation by_intervals(std::string_view text, std::int64_t units = 100'000) {
    IntervalRefuter refuter(read(text));
    refuter.start(Box(variables, Interval::entire()));
    Budget budget(stop, units);
    return refuter.run(budget);
  }

  StopFlag stop;
  System names = model_from(
      "var x in [0, 1], y in [0, 1], z in [0, 1]; init true;"
      "flow der(x) = 0 and der(y) = 0 and der(z) = 0;");
  Expansion expansion{variables};
};

TEST_F(Prover, PolynomialsMultiplyOutAndDivide) {
  EXPECT_EQ(polynomial("(x + y)^2 - (x - y)^2"), polynomial("8 * x * y / 2"));
  EXPECT_EQ(polynomial("x^3 * y + y").derivative(0), polynomial("3 * x^2 * y"));
  const std::vector divisors{polynomial("y - x"), polynomial("z^2 - 2")};
  const Polynomial dividend = polynomial("y^3 + z^3 * x + 1");
  const Division division = divide(dividend, divisors);
  EXPECT_EQ(division.remainder, polynomial("x^3 + 2 * z * x + 1"));
  EXPECT_EQ(division.quotients[0] * divisors[0] + division.quotients[1] * divisors[1] + division.remainder,
            dividend);
}

TEST_F(Prover, MonomialsComeInGradedOrder) {
  const std::vector<Monomial> monomials = monomials_up_to(3, std::vector<std::size_t>{0, 2, 5});
  EXPECT_EQ(monomials.size(), 20U);
  EXPECT_EQ(count_monomials(3, 3), 20);
  EXPECT_TRUE(std::ranges::is_sorted(monomials, GradedOrder()));
}

TEST_F(Prover, ExpansionKnowsSomeIdentitiesAndLimitsItsSize) {
  for (const char* zero :
       {"(x^2 - 1) / (x + 1) - x + 1", "sin(y)^2 + cos(y)^2 - 1", "sqrt(x + z)^2 - x - z"}) {
    EXPECT_TRUE(expansion.reduced(polynomial(zero)).is_zero()) << zero;
  }
  EXPECT_EQ(polynomial("(x + y + z + 1)^1000").size(), 1U);
}

TEST_F(Prover, ExpansionKeepsTheValue) {
  int compared = 0;
  for (int trial = 0; trial < 400; ++trial) {
    const Term original = term(3, trial % 2 == 0);
    const Term expanded = expansion.to_term(expansion.reduced(expansion.expand(original).value()));
    const Box at = point();
    const auto expected = precise_value(original, at);
    const auto actual = precise_value(expanded, at);
    if (!expected || !actual) continue;
    EXPECT_TRUE(expected->overlaps(*actual)) << to_text(original, names);
    ++compared;
  }
  EXPECT_GT(compared, 200);
}

TEST_F(Prover, ExactQueriesTellTouchingFromCrossing) {
  EXPECT_EQ(exactly("x^2 + y^2 <= 2 and x + y > 2"), Satisfiability::unsat);
  EXPECT_EQ(exactly("x^2 + y^2 <= 2 and x + y >= 2"), Satisfiability::sat);
  EXPECT_EQ(exactly("abs(x) < max(x, -x) or min(x, y) > y"), Satisfiability::unsat);
}

TEST_F(Prover, ExactQueriesRefuteWhatMissesByVeryLittleOrOnlyTouches) {
  EXPECT_EQ(exactly("x^2 + y^2 <= 2 and x + y >= 2 + 1e-40"), Satisfiability::unsat);
  EXPECT_EQ(exactly("x^2 + y^2 <= 0 and x * z > 0 and z < 1 and z > -1"), Satisfiability::unsat);
  EXPECT_EQ(exactly("x^2 + y^2 <= 1 and abs(z) <= abs(x) / 2 and z^2 + y^2 > 1"), Satisfiability::unsat);
}

TEST_F(Prover, ExactQueriesMakeUndefinedAtomsFalse) {
  EXPECT_EQ(exactly("x = 0 and (1 / x >= 0 or x^-2 <= 0 or (y / x)^0 = 1)"), Satisfiability::unsat);
  EXPECT_EQ(exactly("x < 0 and (sqrt(x) >= 0 or log(x) <= y)"), Satisfiability::unsat);
  EXPECT_EQ(exactly("x = 0 and (1 / x > 0 or sqrt(x - 1) > 0 or y > 0)"), Satisfiability::sat);
}

TEST_F(Prover, AnAbstractedOrHugeQueryIsNeverCalledSatisfiable) {
  EXPECT_EQ(exactly("sin(x) > 1 or exp(y) <= 0"), Satisfiability::unsat);
  EXPECT_EQ(exactly("x = 0 and sin(x) > 0.5"), Satisfiability::unknown);
  EXPECT_EQ(exactly("x^5000 = 2"), Satisfiability::unknown);
}

// With some orders of the variables, Z3 4.8.12 calls these unsatisfiable. Take x = -y.
TEST_F(Prover, ExactQueriesKeepSolutionsThatHaveNoInterior) {
  const Term x = Term::variable(0);
  const Term y = Term::variable(1);
  const Term z = Term::variable(2);
  const Term gain = Term::variable(3);
  const std::array atoms{less(0, gain), equal(3 + z * z - x * x, 0), equal(3 + z * z - y * y, 0),
                         equal(1 + gain * y - gain * x, 0)};
  std::array<std::size_t, 4> order{0, 1, 2, 3};
  for (bool more = true; more; more = std::ranges::next_permutation(order).found) {
    Formula formula;
    for (const std::size_t k : order) formula = formula && atoms.at(k);
    Budget budget(stop, 1'000'000);
    EXPECT_NE(decide_exactly(formula, budget), Satisfiability::unsat) << testing::PrintToString(order);
  }
}

TEST_F(Prover, AHardQueryEndsWithItsBudgetOrItsStopFlag) {
  const Formula hard = read(
      "(x + 2*y - z + 1)^7 - (x*y - 3*z)^4 = 5 and (3*x - y + z)^6 + (x*z + y)^5 = 7 and (x*y*z - x + y)^3 = "
      "z^8 - 11");
  Budget small(stop, exact_query_overhead + 1000);
  EXPECT_EQ(decide_exactly(hard, small), Satisfiability::unknown);
  const std::jthread stopper([this] {
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
    stop.raise();
  });
  Budget endless(stop, Budget::unlimited);
  EXPECT_EQ(decide_exactly(hard, endless), Satisfiability::unknown);
}

TEST_F(Prover, IntervalsRefuteWhereThereIsRoom) {
  EXPECT_EQ(by_intervals("x^2 + y^2 + z^2 <= 1 and x*y + y*z + z*x >= 1.001"), Refutation::refuted);
  EXPECT_EQ(by_intervals("x in [0.1, 3] and sin(x) >= x"), Refutation::refuted);
  EXPECT_EQ(by_intervals("x^2 + y^2 = 1 and x*y >= 0.49"), Refutation::solvable);
  EXPECT_EQ(by_intervals("x^2 + y^2 <= 2 and x + y > 2"), Refutation::too_close);
  EXPECT_EQ(by_intervals("x^2 + y^2 + z^2 <= 1 and x*y + y*z + z*x >= 1.001", 3), Refutation::unfinished);
}

TEST_F(Prover, MonotonicityKeepsSolutionsAtStrictAndInexactBounds) {
  for (const char* text : {"x > 0 and x < 1 and y in [0, 1] and x + x*y + y^3 <= 1e-30",
                           "x in [0.1, 1] and y in [0.3, 1] and x*y + x <= 0.13"}) {
    EXPECT_NE(by_intervals(text), Refutation::refuted) << text;
  }
}

TEST_F(Prover, AlgebraSettlesTouchingSetsWithoutTheSolver) {
  for (const char* text : {"(x + y)^2 <= 0.1 and 3*x^2 + 6*x*y + 3*y^2 > 0.3",
                           "x = 0.1 and y = 3 * x and x*y > 0.03", "x^2 + y^2 = 1 and z * (x^2 + y^2) > z"}) {
    EXPECT_EQ(outcome(read(text), exact_query_overhead), Refutation::refuted) << text;
  }
  EXPECT_EQ(outcome(read("x^2 + y^2 <= 2 and x + y > 2")), Refutation::refuted);
  EXPECT_NE(outcome(read("x^2 + y^2 <= 2 and x + y >= 2")), Refutation::refuted);
}

TEST_F(Prover, ACounterexampleIsCompletedWithTheVariablesSolvedFor) {
  Budget budget(stop, 10'000);
  const ProofAttempt attempt =
      refute(read("x * y > 1"), read("y = 2 * x and x in [0, 1] and z in [5, 6]"), budget);
  ASSERT_EQ(attempt.point.size(), 3U);
  EXPECT_GT(attempt.point[0] * attempt.point[1], 1);
  EXPECT_TRUE(Interval(5, 6).contains(attempt.point[2]));
}

// Every atom holds at one point, with no room to spare or next to none.
TEST_F(Prover, NeverRefutesAFormulaWithAPlantedSolution) {
  for (int trial = 0; trial < 600; ++trial) {
    const Box at = point();
    std::vector<Term> values;
    Formula formula;
    for (const Interval& side : at) {
      const Rational value = exact_value(side.lower());
      const Term variable = Term::variable(values.size());
      formula = formula && between(Rational(value - Rational(integer(0, 3)) / 3), variable,
                                   Rational(value + integer(0, 2)));
      values.emplace_back(value);
    }
    for (int k = integer(1, 3); k > 0; --k) {
      const Term each = term(integer(1, 3), trial % 2 == 0);
      if (!precise_value(each, at)) continue;
      const Term there = Substitution(values)(each);
      const std::array atoms{equal(each, there), at_most(each, there), at_most(there, each),
                             less(each, there + Rational(1, 1'000'000'000))};
      formula = formula && atoms.at(static_cast<std::size_t>(integer(0, 3)));
    }
    ASSERT_NE(outcome(formula, trial % 30 < 2 ? 12'000 : 1500), Refutation::refuted)
        << to_text(formula, names);
  }
}

}  // namespace
}  // namespace quasar::test
