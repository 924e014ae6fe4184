// One step of all runs of x' = f(x, u) from a zonotope, for controls u that change at will.
//
// Over the step the field is affine in the state, the controls and the errors of linearisation, which are
// treated as more controls. The errors are first assumed, and then bounded on a neighbourhood of the
// resulting sweep. If they are no larger there, no run can be the first to leave it. Needs upward rounding.
#pragma once

#include "../linearisation/forcing.hpp"
#include "quasar/logic/contractor.hpp"
#include "quasar/model/controlled_field.hpp"
#include "short_flow.hpp"
#include "stiff_flow.hpp"

namespace quasar {

class LinearisedStep {
 public:
  struct Plan {
    double length = 0;
    /// If positive, the step is a `StiffFlow`.
    int squarings = 0;
    bool joins_errors = false;
  };

  /// Runs keep to `domain`. Null if the field is too large.
  [[nodiscard]] static std::unique_ptr<LinearisedStep> of(const ControlledField& field, const Formula& domain,
                                                          bool is_paced);

  /// A paced step multiplies the field by an affine function, so that runs which are ahead wait for the rest.
  /// While that is positive, they pass through the same states.
  void set_pace(double constant, std::span<const double> slopes);

  /// `velocity` is a guess at the centre's. The set must stay as it is while the results are in use.
  /// Failure says nothing about the runs.
  [[nodiscard]] bool attempt(const ReachSet& start, std::span<const double> velocity, const Plan& plan);

  /// After a success: the states during the step and at its end, and the time that it takes a run.
  [[nodiscard]] const Sweep& sweep() const { return sweep_; }
  [[nodiscard]] const ReachSet& end() const { return end_; }
  [[nodiscard]] const Interval& duration() const { return duration_; }
  /// Makes the end the next start.
  void take_end(ReachSet& start);

  [[nodiscard]] const Linearisation& field() const { return field_; }
  /// The matrix A of the last attempt.
  [[nodiscard]] const Matrix& slopes() const { return slopes_; }

  LinearisedStep(AffineSplit split, const ControlledField& field, const Formula& domain, std::size_t paced);

 private:
  [[nodiscard]] bool prepare(const ReachSet& start, const Plan& plan);
  [[nodiscard]] bool enclose(const ReachSet& start, const Forcing::Bounds& errors, double length);
  void box_faint_disturbances(double length);
  void confine(const ReachSet& start);
  [[nodiscard]] bool measure_duration(double length);

  Linearisation field_;
  Forcing forces_;
  Contractor<Interval> domain_;
  std::vector<bool> stands_still_;
  /// The number of operations, at the end, that multiply by the pace.
  std::size_t paced_;

  Matrix slopes_;
  std::vector<double> start_radii_;
  Drive drive_;
  ShortFlow short_flow_;
  StiffFlow stiff_flow_;
  LinearFlow* flow_ = nullptr;

  ReachSet end_;
  Sweep sweep_;
  Interval duration_;
  bool has_succeeded_ = false;
  Box trial_;
};

}  // namespace quasar
