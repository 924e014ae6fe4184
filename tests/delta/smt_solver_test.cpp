#include <random>

#include "scripts.hpp"

namespace quasar::test {
namespace {

const std::string reals =
    "(declare-const x Real) (declare-const y Real) (declare-const z Real) (declare-const p Bool)";

std::string answer(const std::string& formula, const std::string& before = reals) {
  return our_answers(before + "(assert " + formula + ") (check-sat)").at(0);
}

TEST(Solve, TellsProvedFromApproximateSatisfiability) {
  EXPECT_EQ(answer("(and (= x 0.1) (= y 0.2) (= (+ x y) 0.3))"), "sat");
  EXPECT_EQ(answer("(and (= y (sin x)) (= z (exp y)) (> z 2))"), "sat");
  EXPECT_EQ(answer("(= (cos x) x)"), "delta-sat");
  EXPECT_EQ(answer("(and (= x 0.1) (= y 0.2) (= (+ x y) 0.30000001))"), "unsat");
}

TEST(Solve, ABoxThatCannotBeSplitIsUnknownEvenBesideRefutedBranches) {
  EXPECT_EQ(answer("(or (< (exp x) 0) (and (<= 0 x 1) (= (* 1e40 (- (cos x) x)) 0)))"), "unknown");
}

TEST(Solve, RefutesLinearCyclesOverAllReals) {
  EXPECT_EQ(answer("(and (< (+ x 1) y) (< y z) (< z x))"), "unsat");
}

TEST(Solve, AnUndefinedRelationAndItsNegationAreBothFalse) {
  EXPECT_EQ(answer("(and (< x 0) (> (log x) 0))"), "unsat");
  EXPECT_EQ(answer("(and (< x (- 1)) (not (> (log x) 0)))"), "unsat");
  EXPECT_EQ(answer("(and (= x 0) (distinct (/ 1 x) 5))"), "unsat");
  EXPECT_EQ(answer("(and (= x (- 1)) (or (< x 0) (> (log x) 0)))"), "sat");
}

TEST(Solve, AConditionalTermNeedsOnlyTheBranchThatItTakes) {
  EXPECT_EQ(answer("(and (= x (- 4)) (= y (ite (> x 0) (log x) 7)) (> y 6))"), "sat");
  EXPECT_EQ(answer("(and (= x (- 4)) (or (< x 0) (> (ite (> (log x) 0) 1 2) 0)))"), "sat");
  EXPECT_EQ(answer("(> (ite p (ite (< x 0) 1 2) 3) 3.5)"), "unsat");
}

TEST(Solve, WholeNumbers) {
  const std::string wholes =
      "(declare-fun i () Int [1, 3]) (declare-fun j () Int [1, 3]) (declare-fun k () Int [1, 3])";
  EXPECT_EQ(answer("(and (distinct i j k) (< (+ i j k) 6))", wholes), "unsat");
  EXPECT_EQ(answer("(and (distinct i j k) (= (* i j) (+ k 5)))", wholes), "sat");
  EXPECT_NE(answer("(= (^ (- i) j) (- 8))", wholes), "unsat");
}

TEST(Solve, AnExponentThatHidesAnIntegerKeepsItsNegativeBase) {
  EXPECT_NE(answer("(= (^ (- 2) (* (sqrt 2) (sqrt 2))) 4)"), "unsat");
  EXPECT_EQ(answer("(= (^ (- 2) (sqrt 2)) x)"), "unsat");
}

TEST(Solve, KeepsASolutionThatZ3Loses) {
  const std::string script =
      "(declare-fun y () Real) (declare-fun g () Real) (declare-fun z () Real [-1e9, 1e9])"
      "(declare-fun x () Real [-1e9, 1e9]) (assert (= (+ 2e14 (* z z)) (* x x)))"
      "(assert (= (+ 2e14 (* z z)) (* y y))) (assert (= (+ 1 (* g y)) (* g x))) (assert (= z 0))"
      "(assert (> g 0)) (check-sat)";
  EXPECT_NE(our_answers(script, 300'000).at(0), "unsat");
}

TEST(Solve, FollowsPushAndPop) {
  const auto answers = our_answers(reals +
                                   "(assert (> x 1)) (push 1) (assert (< x 0)) (check-sat) (pop 1)"
                                   "(check-sat) (check-sat-assuming ((< (* x x) 1)))");
  EXPECT_EQ(answers, (std::vector<std::string>{"unsat", "sat", "unsat"}));
}

/// Whether x can go from `from` to `y` in the time `t`.
std::string along(const std::string& rate, const std::string& conditions) {
  return answer(
      "(and (= [y] (integral 0. t [from] flow_1)) " + conditions + ")",
      reals + "(declare-fun t () Real [0, 5]) (declare-const from Real) (define-ode flow_1 ((= d/dt[x] " +
          rate + ")))");
}

TEST(SolveOde, PrunesForwardsBackwardsAndInTime) {
  EXPECT_EQ(along("(- x)", "(= from 1) (= y 0.5) (< 0.69 t 0.70)"), "delta-sat");
  EXPECT_EQ(along("(- x)", "(= from 1) (= y 0.5) (> t 0.70)"), "unsat");
  EXPECT_EQ(along("(- x)", "(= y 1) (= t 1) (> from 2.72)"), "unsat");
  EXPECT_EQ(along("2", "(= from 1) (= y 4)"), "sat");
}

TEST(SolveOde, InvariantsHoldBetweenTheEnds) {
  const std::string gap = "(= from 1) (> y 3) (forall_t 1 [0 t] (or (< y 2) (> y ";
  EXPECT_EQ(along("x", gap + "2.1)))"), "unsat");
  EXPECT_EQ(along("x", gap + "1.9)))"), "delta-sat");
}

TEST(SolveOde, CrossesKinks) {
  EXPECT_EQ(along("(+ 1 (abs x))", "(= from (- 1)) (= y 1) (< 1.38 t 1.39)"), "delta-sat");
  EXPECT_EQ(along("(+ 1 (abs x))", "(= from (- 1)) (= y 1) (< t 1.3)"), "unsat");
}

TEST(SolveOde, AFailedIntegrationIsNoRefutation) {
  const auto verdict = [](const std::string& rate, const std::string& from, const std::string& to) {
    return our_answers(reals + "(define-ode flow_1 ((= d/dt[x] " + rate + "))) (assert (and (<= z 2) (> y " +
                           to + ") (= [y] (integral 0 z [" + from + "] flow_1)))) (check-sat)",
                       200'000)
        .at(0);
  };
  // Besides the solution that stays at zero there is t^2 / 4.
  EXPECT_NE(verdict("(sqrt x)", "0", "0.5"), "unsat");
  EXPECT_NE(verdict("(* x x)", "1", "1e30"), "unsat");
}

TEST(SolveOde, ANegatedInvariantIsNeverSimplyIgnored) {
  EXPECT_EQ(along("x", "(= from 1) (not (forall_t 1 [0 t] (< y 2)))"), "delta-sat");
  EXPECT_EQ(along("x", "(= from 1) (> t 1) (not (forall_t 1 [0 t] (> y 2)))"), "unknown");
}

class RandomFormulas {
 public:
  std::string formula(int depth) {
    if (depth == 0)
      return pick(8) == 0 ? "p" : call(one_of({"<", "<=", "=", ">", ">=", "distinct"}), {term(2), term(1)});
    const std::string name = one_of({"and", "and", "and", "or", "=>", "xor", "not", "="});
    return name == "not" ? call(name, {formula(depth - 1)})
                         : call(name, {formula(depth - 1), formula(depth - 1)});
  }

 private:
  std::size_t pick(std::size_t count) { return random_() % count; }
  std::string one_of(const std::vector<std::string>& choices) { return choices[pick(choices.size())]; }
  static std::string call(std::string text, const std::vector<std::string>& operands) {
    for (const std::string& operand : operands) text += " " + operand;
    return "(" + text + ")";
  }
  std::string term(int depth) {
    if (depth == 0) return one_of({"x", "x", "y", "y", "z", "0.0", "1.0", "0.3", "(- 2.5)"});
    if (pick(12) == 0) return call("ite", {formula(0), term(0), term(0)});
    return call(one_of({"+", "-", "*"}), {term(depth - 1), term(depth - 1)});
  }

  std::mt19937 random_{5};
};

TEST(Solve, NeverContradictsZ3OnRandomPolynomialFormulas) {
  constexpr std::size_t count = 80;
  RandomFormulas random;
  std::vector<std::string> problems;
  std::string script;
  for (std::size_t k = 0; k < count; ++k) {
    std::string problem =
        reals + (k % 2 == 0 ? "(assert (and (<= (- 2) x 2) (<= (- 1) y 3) (<= 0 z 1)))" : "");
    for (int part = 0; part < 5; ++part) problem += "(assert " + random.formula(part % 3) + ")";
    problems.push_back(problem + "(check-sat)");
    script += problem + "(check-sat-using (then simplify blast-term-ite qfnra-nlsat)) (reset)\n";
  }
  const std::vector<std::string> theirs = answers_of("z3 -t:100", script);
  ASSERT_EQ(theirs.size(), count);
  std::map<std::string, std::size_t> agreed;
  for (std::size_t k = 0; k < count; ++k) {
    const std::string ours = our_answers(problems[k], 30'000).at(0);
    if (theirs[k] == "unknown" || ours == "unknown" || ours == "delta-sat") continue;
    EXPECT_EQ(ours, theirs[k]) << problems[k];
    ++agreed[ours];
  }
  EXPECT_GT(agreed["sat"], count / 5);
  EXPECT_GT(agreed["unsat"], count / 5);
}

}  // namespace
}  // namespace quasar::test
