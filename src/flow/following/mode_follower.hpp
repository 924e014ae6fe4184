// Follows runs within one mode: takes steps, and tests their tubes against Unsafe, guards and the domain.
#pragma once

#include "exits.hpp"
#include "landing_cover.hpp"
#include "quasar/flow/steps/face_stepper.hpp"

namespace quasar {

template <class I>
class ModeFollower {
 public:
  ModeFollower(const System& system, std::size_t mode, std::span<const std::size_t> jumps,
               std::vector<double> scales, StepMethod method);
  ModeFollower(const ModeFollower&) = delete;
  ModeFollower& operator=(const ModeFollower&) = delete;

  [[nodiscard]] const Borders<I>& borders() const { return borders_; }

  /// `start.box` is already cut to its place, which lies on or beyond the borders in `beyond`.
  [[nodiscard]] FlowOutcome follow(const Start<I>& start, const std::vector<char>& beyond,
                                   Observer<I>& observer, const StopFlag& stop);

 private:
  /// An ending, or nothing if the runs go on.
  using Outcome = std::optional<Ending>;

  [[nodiscard]] Outcome first_instant(const Start<I>& start);
  [[nodiscard]] Outcome step(double duration);
  void let_go_of_runaways();
  void prepare_step();
  [[nodiscard]] bool keeps_parts() const {
    return faces_ ? faces_->has_parts() : flow_.stepper == &boxes_ && boxes_.has_parts();
  }
  [[nodiscard]] bool tube_is_clear();
  [[nodiscard]] Outcome examine(double from, double to);
  [[nodiscard]] bool may_be_unsafe(BoxView<I> box);

  std::vector<double> scales_;
  /// A box around the ranges, if some variable is free to leave its own.
  Box near_;
  CuttingFormula<I> domain_;
  bool domain_has_gaps_;
  CuttingFormula<I> unsafe_;
  /// Condition k is exit k's guard, and the last is the domain.
  Borders<I> borders_;
  BoxStepper<I> boxes_;
  std::unique_ptr<Stepper<I>> taylor_;
  /// If there is one, it takes every step.
  std::unique_ptr<FaceStepper<I>> faces_;

  CurrentFlow<I> flow_;
  Exits<I> exits_;
  FlowChoices<I> choices_;
  LandingCover<I> landing_;

  const StopFlag* stop_ = nullptr;
  /// Of the present step.
  std::size_t slices_ = 0;
  BoxOf<I> slice_;
  BoxOf<I> trial_;
};

}  // namespace quasar
