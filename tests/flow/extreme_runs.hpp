// Runs under extreme inputs, from equations written in C++. They share no code with the enclosures.
#pragma once

#include <cmath>
#include <functional>
#include <random>
#include <vector>

namespace quasar::test {

using Vector = std::vector<double>;

/// Every control lies in [-1, 1]. A plant with a guard has modes that follow each other in a cycle.
struct Plant {
  std::function<void(std::size_t mode, const double* x, const double* u, double* rates)> field;
  std::size_t controls = 1;
  /// The jump is taken when this rises through zero.
  std::function<double(std::size_t mode, const double* x)> guard{};
  std::function<void(std::size_t mode, double* x, const double* u)> reset{};
  std::size_t modes = 1;
  /// Steps of the integrator in each stretch of time. A stiff plant needs many.
  int steps = 1;
};

struct PlantState {
  static constexpr std::size_t most_variables = 5;

  std::size_t mode = 0;
  double x[most_variables]{};  // NOLINT(*-avoid-c-arrays): tests are not optimised
};

/// The controls are constant on each of many equal stretches of time.
class PlantRun {
 public:
  static constexpr std::size_t stretches = 500;

  PlantRun(const Plant& plant, Vector lows, Vector highs, double horizon)
      : plant_(&plant),
        lows_(std::move(lows)),
        highs_(std::move(highs)),
        length_(horizon / stretches),
        controls_(stretches, Vector(plant.controls)),
        states_(stretches + 1) {}

  /// From a corner, with controls that flip at random or, if `is_periodic`, at a random steady rate.
  void switch_at_random(std::mt19937_64& random, bool is_periodic) {
    for (std::size_t i = 0; i < lows_.size(); ++i) states_[0].x[i] = random() % 2 == 0 ? lows_[i] : highs_[i];
    for (std::size_t j = 0; j < plant_->controls; ++j) {
      const std::size_t dwell = 1 + (random() % (std::size_t{2} << (random() % 9)));
      double value = random() % 2 == 0 ? -1 : 1;
      for (std::size_t k = 0; k < stretches; ++k) {
        if ((is_periodic ? k : random()) % dwell == 0) value = -value;
        controls_[k][j] = value;
      }
    }
    integrate();
  }

  /// One step of Pontryagin's principle towards the largest weights . x after `end` stretches. For an
  /// oscillator these controls resonate.
  void push(Vector weights, std::size_t end) {
    constexpr double nudge = 1e-7;
    const auto value = [&](const PlantState& from, const Vector& controls) {
      const PlantState to = after(from, controls, length_);
      double sum = 0;
      for (std::size_t i = 0; i < weights.size(); ++i) sum += weights[i] * to.x[i];
      return sum;
    };
    for (std::size_t k = end; k-- > 0;) {
      const Vector controls = controls_[k];
      const double plain = value(states_[k], controls);
      for (std::size_t j = 0; j < controls.size(); ++j) {
        Vector flipped = controls;
        flipped[j] = -flipped[j];
        if (value(states_[k], flipped) > plain) controls_[k][j] = flipped[j];
      }
      Vector earlier(weights.size());
      for (std::size_t i = 0; i < weights.size(); ++i) {
        PlantState moved = states_[k];
        moved.x[i] += nudge;
        earlier[i] = (value(moved, controls) - plain) / nudge;
      }
      weights = std::move(earlier);
    }
    for (std::size_t i = 0; i < lows_.size(); ++i) states_[0].x[i] = weights[i] > 0 ? highs_[i] : lows_[i];
    integrate();
  }

  [[nodiscard]] PlantState at(double time) const {
    const std::size_t k = std::min(static_cast<std::size_t>(time / length_), stretches - 1);
    return after(states_[k], controls_[k], time - (static_cast<double>(k) * length_));
  }

 private:
  void integrate() {
    for (std::size_t k = 0; k < stretches; ++k) states_[k + 1] = after(states_[k], controls_[k], length_);
  }

  [[nodiscard]] PlantState flowed(PlantState state, const Vector& controls, double time) const {
    for (int k = 0; k < plant_->steps; ++k) state = stepped(state, controls, time / plant_->steps);
    return state;
  }

  /// The classical Runge-Kutta method.
  [[nodiscard]] PlantState stepped(const PlantState& from, const Vector& controls, double time) const {
    const std::size_t n = lows_.size();
    PlantState to = from;
    PlantState stage = from;
    PlantState rates;
    for (int k = 0; k < 4; ++k) {
      plant_->field(from.mode, stage.x, controls.data(), rates.x);
      for (std::size_t i = 0; i < n; ++i) {
        to.x[i] += rates.x[i] * time / (k == 0 || k == 3 ? 6 : 3);
        stage.x[i] = from.x[i] + (rates.x[i] * time / (k == 2 ? 1 : 2));
      }
    }
    return to;
  }

  /// With at most one jump on the way.
  [[nodiscard]] PlantState after(const PlantState& from, const Vector& controls, double time) const {
    PlantState to = flowed(from, controls, time);
    if (!plant_->guard || plant_->guard(to.mode, to.x) <= 0) return to;
    double early = 0;
    for (double gap = time / 2; gap > 1e-15; gap /= 2) {
      if (plant_->guard(from.mode, flowed(from, controls, early + gap).x) <= 0) early += gap;
    }
    to = flowed(from, controls, early);
    if (plant_->reset) plant_->reset(to.mode, to.x, controls.data());
    to.mode = (to.mode + 1) % plant_->modes;
    return flowed(to, controls, time - early);
  }

  const Plant* plant_;
  Vector lows_;
  Vector highs_;
  double length_;
  std::vector<Vector> controls_;
  std::vector<PlantState> states_;
};

}  // namespace quasar::test
