// Simulates one flow and notes when it meets, or comes nearest to, each guard and Unsafe.
#pragma once

#include "compiled_system.hpp"
#include "crossing_time.hpp"
#include "quasar/falsify/point_sampler.hpp"

namespace quasar {

struct Moment {
  double time = 0;
  std::vector<double> state;
  double violation = infinity;
};

/// The moments of one flow at which a formula holds, or the nearest if there are none.
struct Opening {
  Moment best;
  Moment first;
  Moment last;
  Moment random;
  std::size_t count = 0;
};

class FlowScan {
 public:
  /// Watches the formulas, which are over the state.
  FlowScan(CompiledSystem& compiled, std::size_t mode, std::size_t branch,
           const std::vector<Formula>& watched);

  struct Request {
    std::span<const double> start;
    std::span<const double> controls;
    std::size_t steps;
    double travel;
    /// If given, `best` prefers moments at which the state is near this one.
    std::span<const double> target;
    /// Earlier moments open nothing, and the scan stops at `until`.
    double from = 0;
    double until = infinity;
  };

  /// How badly a state and controls break what must hold along the flow.
  [[nodiscard]] double violation_at(std::span<const double> start, std::span<const double> controls);

  void scan(const Request& request, Random& random, Budget& budget);

  [[nodiscard]] const Opening& opening(std::size_t formula) const { return openings_[formula]; }
  /// The last moment, which is where the flow had to end unless `can_go_on`.
  [[nodiscard]] const Moment& end() const { return end_; }
  [[nodiscard]] bool is_timed() const { return is_timed_; }
  [[nodiscard]] bool can_go_on() const { return can_go_on_; }
  [[nodiscard]] std::size_t steps() const { return steps_; }
  [[nodiscard]] double speed() const { return speed_; }

 private:
  void evaluate(double time);
  [[nodiscard]] bool visit_until(double time, Random& random);
  [[nodiscard]] bool visit(double time, Random& random);

  CompiledSystem::Branch* branch_;
  const std::vector<double>* scales_;
  bool is_timed_;
  /// The watched formulas, then what must hold along the flow.
  ViolationMeter meter_;
  std::vector<Opening> openings_;

  std::span<const double> target_;
  std::vector<double> point_;
  std::vector<double> before_;
  std::vector<double> after_;
  std::vector<double> times_;
  Moment end_;
  double allowed_ = 0;
  double from_ = 0;
  bool can_go_on_ = false;
  std::size_t steps_ = 0;
  std::size_t evaluations_ = 0;
  double speed_ = 0;
};

}  // namespace quasar
