// What a follower needs from a method of enclosing one mode's flows. `I` is `Interval` or `BigInterval`.
//
// All enclosures speak of runs, which stay in the mode's domain. A step's `grain` is the precision wanted,
// in units of the variables' scales; it affects tightness and never soundness.
#pragma once

#include "quasar/flow/sets/cutting_formula.hpp"

namespace quasar {

template <class I>
class Stepper {
 public:
  Stepper() = default;
  Stepper(const Stepper&) = delete;
  Stepper& operator=(const Stepper&) = delete;
  virtual ~Stepper() = default;

  virtual void start(BoxView<I> box) = 0;
  /// The states at the start of the next step. The caller may shrink it.
  [[nodiscard]] virtual BoxOf<I>& state() = 0;

  /// Validates the next step. Failure says nothing about the runs.
  [[nodiscard]] virtual bool prepare(double grain) = 0;
  [[nodiscard]] virtual double length() const = 0;
  /// Holds every state during the step.
  [[nodiscard]] virtual const BoxOf<I>& tube() const = 0;
  /// Holds every state between two times of the step.
  [[nodiscard]] virtual const BoxOf<I>& enclose(double from, double to) = 0;
  /// How far states move between the times last enclosed, in units of the scales. A heuristic.
  [[nodiscard]] virtual double travel() const = 0;
  /// Ends the step at a time in (0, length].
  virtual void advance(double time) = 0;

  /// A stepper knows more of the set last enclosed, or advanced to, than its box. These two shrink a box
  /// to what it shares with that set, and with the region. They return false if that is nothing.
  [[nodiscard]] virtual bool trim(std::span<I> box) = 0;
  [[nodiscard]] virtual bool narrow(CuttingFormula<I>& region, std::span<I> box) = 0;

  /// The state as a zonotope, if the stepper has one. For heuristics.
  [[nodiscard]] virtual const Zonotope* shape() const { return nullptr; }
  /// A rough cost of one step, in nanoseconds.
  [[nodiscard]] virtual double step_cost() const = 0;
};

}  // namespace quasar
