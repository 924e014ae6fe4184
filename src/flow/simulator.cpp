#include "quasar/flow/simulator.hpp"

#include <boost/numeric/odeint/stepper/controlled_runge_kutta.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta_dopri5.hpp>
#include <cmath>

#include "quasar/logic/point_evaluator.hpp"

namespace quasar {

namespace odeint = boost::numeric::odeint;

/// Works in units of the scales, because Odeint has one absolute tolerance for all variables.
struct Simulator::Solver {
  using State = std::vector<double>;
  using Stepper = odeint::controlled_runge_kutta<odeint::runge_kutta_dopri5<State>>;

  void operator()(const State& position, State& velocity, double now) {
    if (driver) driver(now, std::span(arguments).subspan(position.size()));
    for (std::size_t i = 0; i < position.size(); ++i) arguments[i] = position[i] * scales[i];
    rates.evaluate(arguments);
    // An undefined rate becomes a huge one, which makes the error control reject the step.
    for (std::size_t i = 0; i < position.size(); ++i)
      velocity[i] = std::isfinite(rates[i]) ? rates[i] / scales[i] : 1e100;
  }

  PointEvaluator rates;
  std::vector<double> scales;
  std::vector<double> arguments;
  State state = State(scales.size());
  State slope = state;
  State earlier_state = state;
  State earlier_slope = state;
  State between = state;
  Driver driver{};
  Stepper stepper{};
  double tolerance = 0;
  double earlier_time = 0;
  double time = 0;
  double length = 0;
};

Simulator::Simulator(const ControlledField& field, std::vector<double> scales)
    : solver_(
          std::make_unique<Solver>(Solver{PointEvaluator(field.rates), std::move(scales),
                                          std::vector<double>(field.rates.size() + field.controls.size())})) {
}
Simulator::Simulator(Simulator&& other) noexcept = default;
Simulator& Simulator::operator=(Simulator&& other) noexcept = default;
Simulator::~Simulator() = default;

void Simulator::start(std::span<const double> state, std::span<const double> controls, double tolerance,
                      double first_step) {
  Solver& s = *solver_;
  if (tolerance != s.tolerance) s.stepper = Solver::Stepper({1e-3 * tolerance, tolerance, 1, 0});
  s.tolerance = tolerance;
  for (std::size_t i = 0; i < state.size(); ++i) s.state[i] = state[i] / s.scales[i];
  std::ranges::copy(controls, s.arguments.begin() + std::ssize(state));
  s(s.state, s.slope, 0);
  s.earlier_time = s.time = 0;
  s.length = speed() > 1e-100 ? 1e-3 / speed() : 1;
  if (first_step > 0) s.length = first_step;
}

void Simulator::drive(Driver driver) { solver_->driver = std::move(driver); }

double Simulator::rate(std::size_t variable) const {
  return solver_->slope[variable] * solver_->scales[variable];
}

double Simulator::speed() const {
  double fastest = 0;
  for (const double rate : solver_->slope) fastest = std::max(fastest, std::abs(rate));
  return fastest;
}

bool Simulator::step(double until, double travel) {
  constexpr int max_rejections = 60;
  Solver& s = *solver_;
  const double fastest = std::max(1e-200, speed());
  if (fastest >= 1e100) return false;
  s.earlier_state.swap(s.state);
  s.earlier_slope.swap(s.slope);
  s.earlier_time = s.time;
  for (int attempt = 0; attempt < max_rejections; ++attempt) {
    const double left = until - s.earlier_time;
    const double length = s.length = std::min({s.length, travel / fastest, left});
    if (s.stepper.try_step(std::ref(s), s.earlier_state, s.earlier_slope, s.time, s.state, s.slope,
                           s.length) == odeint::success) {
      if (length == left) s.time = until;
      return length > 1e-14 * s.time || length == left;
    }
  }
  return false;
}

double Simulator::time() const { return solver_->time; }

void Simulator::state_at(double time, std::span<double> state) const {
  Solver& s = *solver_;
  if (time < s.time) {
    s.stepper.stepper().calc_state(time, s.between, s.earlier_state, s.earlier_slope, s.earlier_time, s.state,
                                   s.slope, s.time);
  }
  for (std::size_t i = 0; i < s.scales.size(); ++i)
    state[i] = (time < s.time ? s.between : s.state)[i] * s.scales[i];
}

double Simulator::step_cost() const {
  return static_cast<double>(150 + (30 * solver_->rates.length()) + (20 * solver_->scales.size()));
}

}  // namespace quasar
