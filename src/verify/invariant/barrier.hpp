// Fits a barrier p <= 0 between Init and one target: a linear program on samples proposes, a local search
// and then the prover look for counterexamples, and those become further samples.
//
// That a flow or jump must not cross the barrier is a disjunction: it starts outside or it ends inside. Each
// sample asks for the alternative that the last solution favoured, which keeps the program linear.
#pragma once

#include "barrier_template.hpp"
#include "margin_program.hpp"
#include "proved_facts.hpp"
#include "reach_samples.hpp"
#include "side.hpp"

namespace quasar::invariant {

struct BarrierShape {
  std::size_t degree = 1;
  /// How far a sample of a flow looks ahead and back, as a share of the domain. Further converges sooner,
  /// and nearer rules out fewer barriers.
  double reach = 1;
  bool per_mode = false;
  /// The number of solutions to try.
  int patience = 0;
};

class BarrierSearch {
 public:
  /// The facts must not change while this object lives, except through it.
  BarrierSearch(ProvedFacts& facts, const Target& target, const BarrierShape& shape, Budget& budget);

  /// One solution and its counterexamples. Returns false once a barrier is recorded or there is no hope.
  [[nodiscard]] bool step(Budget& budget);

 private:
  struct Leap {
    std::size_t jump;
    std::vector<Point> points;
  };
  /// The rows for p before and after a short flow or a jump.
  struct Crossing {
    std::vector<double> before;
    std::vector<double> after;
    std::size_t place;
    bool is_fresh = true;
  };

  void seed(const Side& side, Budget& budget);
  void require_sign(const Side& side, const Point& point);
  void require_no_crossing(std::vector<double> before, std::vector<double> after);
  void require_flow(SampledFlow& flow, const Point& point);
  void require_jump(std::size_t jump, const Point& point);
  [[nodiscard]] Point landing(std::size_t jump, Point point) const;

  [[nodiscard]] bool solve(Budget& budget);
  [[nodiscard]] double value(std::size_t mode, const Point& point);
  [[nodiscard]] double outward_slope(SampledFlow& flow, Point& point);
  [[nodiscard]] bool search_side(Side& side);
  [[nodiscard]] bool search_flow(std::size_t index);
  [[nodiscard]] bool search_leap(const Leap& leap);
  [[nodiscard]] bool prove_or_learn(Budget& budget);

  ProvedFacts* facts_;
  Target target_;
  BarrierShape shape_;
  LightRandom random_;
  std::vector<SampledFlow> flows_;
  BarrierTemplate template_;
  MarginProgram program_;
  std::vector<Side> sides_;
  /// For each flow, where counterexamples were found.
  std::vector<std::vector<Point>> suspects_;
  std::vector<Leap> leaps_;
  std::vector<Crossing> crossings_;
  std::int64_t evaluations_ = 0;
};

}  // namespace quasar::invariant
