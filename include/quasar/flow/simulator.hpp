// Plain numerical integration of x' = f(x, u), by Dormand-Prince steps with dense output. It proves nothing.
#pragma once

#include <functional>
#include <memory>

#include "quasar/model/controlled_field.hpp"

namespace quasar {

class Simulator {
 public:
  /// `scales` are the variables' units of length.
  Simulator(const ControlledField& field, std::vector<double> scales);
  Simulator(Simulator&& other) noexcept;
  Simulator& operator=(Simulator&& other) noexcept;
  ~Simulator();

  /// Starts at time 0, with constant controls and a relative error of about `tolerance` in each step.
  /// `first_step` is a length to try first, if one is known.
  void start(std::span<const double> state, std::span<const double> controls, double tolerance,
             double first_step = 0);

  /// From now on this sets the controls at each time at which the field is evaluated, unless it is empty.
  using Driver = std::function<void(double time, std::span<double> controls)>;
  void drive(Driver driver);

  /// Takes one step, which ends by the time `until` and moves about `travel` scales at most.
  /// Returns false if the solution cannot be continued.
  [[nodiscard]] bool step(double until, double travel);

  [[nodiscard]] double time() const;
  /// The speed at `time()`, in scales per time.
  [[nodiscard]] double speed() const;
  /// A variable's derivative at `time()`.
  [[nodiscard]] double rate(std::size_t variable) const;
  /// The state at any time within the last step.
  void state_at(double time, std::span<double> state) const;
  /// A rough cost of one step, in nanoseconds.
  [[nodiscard]] double step_cost() const;

 private:
  struct Solver;
  std::unique_ptr<Solver> solver_;
};

}  // namespace quasar
