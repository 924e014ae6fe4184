// Steps by Taylor series or by boxes, cut to how fast each face of the states' box can move.
//
// This is the step on which the verifier's termination rests. Whichever method is beneath it, and if the
// rates are bounded near a start X: the tube G exceeds X by an amount that vanishes with the grain, the
// length is at least of the order of the grain's root, and the states at time t lie in X + t D, where D
// bounds the rates on G.
#pragma once

#include <memory>

#include "quasar/flow/steps/box_stepper.hpp"

namespace quasar {

template <class I>
class FaceStepper final : public Stepper<I> {
 public:
  /// The system must outlive the stepper.
  FaceStepper(const System& system, std::size_t mode, const std::vector<double>& scales);

  void start(BoxView<I> box) override;
  [[nodiscard]] BoxOf<I>& state() override { return state_; }
  /// Never fails.
  [[nodiscard]] bool prepare(double grain) override;
  [[nodiscard]] double length() const override { return length_; }
  [[nodiscard]] const BoxOf<I>& tube() const override { return tube_; }
  [[nodiscard]] const BoxOf<I>& enclose(double from, double to) override;
  [[nodiscard]] double travel() const override { return travel_; }
  void advance(double time) override;
  [[nodiscard]] bool trim(std::span<I> box) override;
  [[nodiscard]] bool narrow(CuttingFormula<I>& region, std::span<I> box) override;
  [[nodiscard]] const Zonotope* shape() const override {
    return inner_ != nullptr ? inner_->shape() : nullptr;
  }
  [[nodiscard]] double step_cost() const override;

  [[nodiscard]] bool is_by_series() const { return taylor_ && inner_ == taylor_.get(); }
  /// Whether the states are known as many boxes, which need not form a convex set.
  [[nodiscard]] bool has_parts() const { return inner_ == &boxes_ && boxes_.has_parts(); }

 private:
  using Bound = typename I::Bound;

  /// Bounds on the rate of a side's lower face from below, and of its upper face from above.
  struct FaceRates {
    Bound lower;
    Bound upper;
  };

  [[nodiscard]] bool take_from(Stepper<I>& inner, double grain);
  [[nodiscard]] bool stays_near(double grain) const;
  [[nodiscard]] double sure_length(double grain);
  void take_sure_step(double length);
  void bound_faces();
  void refine_faces(std::size_t first_side);
  [[nodiscard]] I between_faces(std::size_t side, const I& times) const;
  [[nodiscard]] bool cut_to_faces(BoxOf<I>& box, const I& times) const;
  void cut_slice(const I& times);

  std::vector<double> scales_;
  Contractor<I> domain_;
  BoxStepper<I> boxes_;
  bool is_inclusion_;
  std::unique_ptr<Stepper<I>> taylor_;
  /// The method beneath the last step, or null if there was none.
  Stepper<I>* inner_ = nullptr;

  BoxOf<I> state_;
  BoxOf<I> tube_;
  BoxOf<I> slice_;
  double length_ = 0;
  double travel_ = 0;
  /// No run is left at the start of the step, or at the times last enclosed.
  bool has_ended_ = false;
  bool slice_is_empty_ = false;
  bool refines_faces_ = false;

  /// The part of the tube that lies in the domain, and the rates there.
  BoxOf<I> region_;
  BoxOf<I> rates_;
  std::vector<FaceRates> faces_;
  /// How fast each face is allowed to move inwards.
  std::vector<FaceRates> retreats_;
  BoxList<I> slabs_;
  BoxList<I> slab_rates_;
};

}  // namespace quasar
