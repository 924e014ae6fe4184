// Follows runs within one mode: takes steps, and tests their tubes against Unsafe, guards and the domain.
#pragma once

#include "quasar/flow/following/borders.hpp"
#include "quasar/flow/following/follower.hpp"
#include "quasar/flow/following/jump_image.hpp"
#include "quasar/flow/steps/box_stepper.hpp"
#include "quasar/flow/steps/choice_slabs.hpp"

namespace quasar {

template <class I>
class ModeFollower {
 public:
  ModeFollower(const System& system, std::size_t mode, std::span<const std::size_t> jumps,
               std::vector<double> scales, StepMethod method);

  [[nodiscard]] const Borders<I>& borders() const { return borders_; }

  /// `start.box` is already cut to its place, which lies on or beyond the borders in `beyond`.
  [[nodiscard]] FlowOutcome follow(const Start<I>& start, const std::vector<char>& beyond,
                                   Observer<I>& observer, const StopFlag& stop);

 private:
  struct Exit {
    std::size_t jump;
    Contractor<I> at_once;
    CuttingFormula<I> later;
    JumpImage<I> image;
    bool wanted = false;
    /// Whether the slice under test may allow the jump, and from where.
    bool open = false;
    BoxOf<I> from;
    /// The last box reported, which need not be reported again.
    BoxOf<I> reported;
  };

  /// An ending, or nothing if the runs go on.
  using Outcome = std::optional<Ending>;

  [[nodiscard]] Outcome first_instant(const Start<I>& start);
  [[nodiscard]] bool undoes(std::size_t jump, const Place& place) const;
  [[nodiscard]] Outcome step(double duration);
  void bound_choices(BoxView<I> states);
  void track_choices(double length);
  void let_go_of_runaways();
  void prepare_step();
  [[nodiscard]] bool tube_is_clear();
  [[nodiscard]] Outcome examine(double from, double to);
  [[nodiscard]] bool may_have_derivative(BoxView<I> box);
  [[nodiscard]] bool may_be_unsafe(BoxView<I> box);
  [[nodiscard]] bool open_exits();
  [[nodiscard]] bool take(Exit& exit);
  [[nodiscard]] bool take_in_parts(Exit& exit);
  [[nodiscard]] Ending land(BoxView<I> start);
  [[nodiscard]] bool cover(BoxView<I> start, std::size_t depth, int cuts);
  [[nodiscard]] bool beyond_reach(BoxView<I> start, BoxView<I> box);
  [[nodiscard]] std::int64_t work() const { return 1 + static_cast<std::int64_t>(cost_ / 1000); }
  void charge(double nanoseconds) { cost_ += std::is_same_v<I, Interval> ? nanoseconds : 50 * nanoseconds; }

  const System* system_;
  std::size_t mode_;
  std::vector<double> scales_;
  /// A box around the ranges, if some variable is free to leave its own.
  Box near_;
  CuttingFormula<I> domain_;
  bool domain_has_gaps_;
  CuttingFormula<I> unsafe_;
  std::vector<Exit> exits_;
  /// Condition k is exit k's guard, and the last is the domain.
  Borders<I> borders_;
  BoxStepper<I> boxes_;
  std::unique_ptr<Stepper<I>> taylor_;

  // The flow under way.
  Observer<I>* observer_ = nullptr;
  const StopFlag* stop_ = nullptr;
  Stepper<I>* stepper_ = nullptr;
  double grain_ = 1;
  I elapsed_;
  std::size_t slices_ = 0;
  double cost_ = 0;
  bool used_boxes_ = false;
  BoxOf<I> swept_;

  BoxOf<I> slice_;
  BoxOf<I> trial_;
  BoxOf<I> rates_;
  BoxList<I> choices_;
  /// Whether the landing under way is held to the convex hull of `choices_`.
  bool tests_hull_ = false;
  ChoiceSlabs<I> slabs_;
  /// The times of the present step that were last enclosed or advanced to.
  I times_;
  /// One box for each level of `cover`.
  std::vector<BoxOf<I>> parts_;
};

}  // namespace quasar
