// Proves that one flow exists, and finds its last state.
#pragma once

#include "along_flow.hpp"
#include "quasar/model/trace.hpp"
#include "quasar/numeric/budget.hpp"
#include "steadiness.hpp"

namespace quasar {

class FlowReplay {
 public:
  using Flaw = std::optional<std::string>;

  /// The flow lasts for `duration` or, given an event, until that term is zero at about that time.
  /// The start lies in `shape`.
  FlowReplay(const Motion& motion, const ExactState& start, Zonotope shape, const Rational& duration,
             std::optional<Term> event);

  [[nodiscard]] Flaw run(const std::vector<double>& scales, const Variation& variation, Budget& budget);

  [[nodiscard]] const ExactState& end() const { return end_; }
  /// A set that holds the end.
  [[nodiscard]] Zonotope take_shape() { return std::move(shape_); }
  /// Times count from the flow's start.
  [[nodiscard]] const std::vector<TracePoint>& points() const { return points_; }

 private:
  /// What a step holds: the end of the flow, at one of `times`; or not, and it is safe to go on to `times`.
  struct Stop {
    Interval times;
    bool is_end;
  };

  [[nodiscard]] bool vary(const Variation& variation);
  void solve_event_exactly();
  [[nodiscard]] bool is_steady(Trajectory& trajectory, const Stop& stop);
  [[nodiscard]] Flaw integrate(const std::vector<double>& scales, Budget& budget);
  [[nodiscard]] Stop stop_at_length(const Trajectory& trajectory) const;
  [[nodiscard]] std::optional<Stop> stop_at_event(Trajectory& trajectory);
  [[nodiscard]] int event_sign(Trajectory& trajectory, const Interval& times);
  [[nodiscard]] double last_time_with_sign(Trajectory& trajectory, double inside, double outside, int sign);
  [[nodiscard]] bool finish(Trajectory& trajectory, const Interval& times);
  void record(Trajectory& trajectory, double until);
  void record(double time, const Box& box);

  const Motion* motion_;
  const ExactState* start_;
  SettledMotion settled_;
  ExactState end_;
  Zonotope shape_;
  /// The flow's length over the symbols, unless an event has yet to be located; and an enclosure or guess.
  Term length_;
  Interval duration_;
  std::optional<Term> event_;
  /// The term that is zero at the end, even if its time is known exactly.
  std::optional<Term> border_;
  std::optional<Evaluator<Interval>> event_value_;
  std::optional<Steadiness> steadiness_;
  std::vector<TracePoint> points_;
};

}  // namespace quasar
