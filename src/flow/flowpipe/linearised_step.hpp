// One step of all runs of x' = f(x, u) from a zonotope, for controls u that change at will.
//
// Over the step the field is A z + d + V w, where z is the distance from the centre and w(t) in [-1, 1]
// stands for the controls and the errors of linearisation. For any matrix function F with F(0) = I,
//
//   z(t) = F(t) z(0) + integral of F(t - s) (d + V w(s)) + integral of (F A - F')(t - s) z(s).
//
// With F close to exp(A t) the last part is tiny. A column v of V gives the generators v h / 2 and F(h) v h /
// 2, which err with the square of h, so for an affine field the sets converge to the exact ones.
//
// The errors are first assumed, and then bounded on a neighbourhood of the resulting sweep. If they are no
// larger there, no run can be the first to leave it. Needs upward rounding.
#pragma once

#include "exponential.hpp"
#include "forcing.hpp"
#include "quasar/logic/contractor.hpp"
#include "quasar/model/controlled_field.hpp"

namespace quasar {

class LinearisedStep {
 public:
  /// Runs keep to `domain`. Null if the field is too large.
  [[nodiscard]] static std::unique_ptr<LinearisedStep> of(const ControlledField& field, const Formula& domain,
                                                          bool is_paced);

  /// A paced step multiplies the field by an affine function, so that runs which are ahead wait for the rest.
  /// While that is positive, they pass through the same states.
  void set_pace(double constant, std::span<const double> slopes);

  /// `velocity` is a guess at the centre's. The set must stay as it is while the results are in use.
  /// Failure says nothing about the runs.
  [[nodiscard]] bool attempt(const ReachSet& start, std::span<const double> velocity, double length,
                             bool joins_errors);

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
  void linearise(const ReachSet& start, double length);
  [[nodiscard]] bool enclose(const ReachSet& start, const Forcing::Bounds& errors, double length);
  void add_disturbances(const Forcing::Bounds& errors, double length);
  [[nodiscard]] bool add_remainders(const ReachSet& start, double length);
  void confine(const ReachSet& start);
  [[nodiscard]] bool measure_duration(double length);

  Linearisation field_;
  Forcing forces_;
  Contractor<Interval> domain_;
  std::vector<bool> stands_still_;
  /// The number of operations, at the end, that multiply by the pace.
  std::size_t paced_;

  Matrix slopes_;
  Exponential exponential_;
  /// F(h) times the forcing's directions.
  Matrix carried_;
  std::vector<double> start_radii_;
  /// The drift d. Then bounds on V w, on the part of the field that gets no generator, and on V w's change
  /// under F(h).
  std::vector<double> drift_;
  std::vector<double> forcing_;
  std::vector<double> boxed_;
  std::vector<double> turn_;

  ReachSet end_;
  Sweep sweep_;
  Interval duration_;
  bool has_succeeded_ = false;
  Box trial_;
};

}  // namespace quasar
