// Steps by derivative boxes alone, as in the abstraction A(H, delta). It needs no smoothness and never fails.
#pragma once

#include "quasar/flow/steps/rate_bounds.hpp"
#include "quasar/flow/steps/stepper.hpp"

namespace quasar {

template <class I>
class BoxStepper final : public Stepper<I> {
 public:
  BoxStepper(const System& system, std::size_t mode, std::vector<double> scales);

  void start(BoxView<I> box) override;
  [[nodiscard]] BoxOf<I>& state() override { return state_; }
  [[nodiscard]] bool prepare(double grain) override;
  [[nodiscard]] double length() const override { return length_; }
  [[nodiscard]] const BoxOf<I>& tube() const override { return tube_; }
  [[nodiscard]] const BoxOf<I>& enclose(double from, double to) override;
  [[nodiscard]] double travel() const override { return travel_; }
  void advance(double time) override { state_ = enclose(time, time); }
  [[nodiscard]] bool trim(std::span<I> box) override;
  [[nodiscard]] bool narrow(CuttingFormula<I>& region, std::span<I> box) override;
  [[nodiscard]] double step_cost() const override;

  /// Whether the states are known as many boxes, which need not form a convex set.
  [[nodiscard]] bool has_parts() const { return connected_.size() > 1; }
  [[nodiscard]] RateBounds<I>& rate_bounds() { return bounds_; }
  /// The time in which the fastest bounded motion of the mode crosses one scale, or 1 if there is none.
  [[nodiscard]] double time_scale() const { return time_scale_; }

 private:
  [[nodiscard]] double speed_of(BoxView<I> rates) const;
  [[nodiscard]] bool validate(double length, double room);
  [[nodiscard]] bool bound_over(BoxOf<I>& states);
  void refine_substeps();
  void spread(int cuts);
  template <class Shrink>
  [[nodiscard]] bool within_connected(std::span<I> box, Shrink shrink);

  std::vector<double> scales_;
  Contractor<I> domain_;
  RateBounds<I> bounds_;
  double time_scale_ = 1;

  BoxOf<I> state_;
  BoxOf<I> first_rates_;
  BoxOf<I> rates_;
  BoxOf<I> guess_;
  BoxOf<I> tube_;
  BoxOf<I> slice_;
  double length_ = 0;
  double speed_ = 0;
  double travel_ = 0;

  /// A step is `batch_lanes` substeps, each with its start, its tube and its derivatives.
  BoxList<I> substep_starts_;
  BoxList<I> substep_tubes_;
  BoxList<I> substep_rates_;
  /// With an unbounded derivative, boxes that cover what runs can reach within the tube; otherwise empty.
  BoxList<I> connected_;
  BoxOf<I> part_;
  BoxOf<I> joined_;
};

}  // namespace quasar
