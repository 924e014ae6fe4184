// Simulates the run that some choices describe.
#pragma once

#include "border_watch.hpp"
#include "choices.hpp"
#include "course.hpp"
#include "quasar/model/jump_bounds.hpp"
#include "quasar/numeric/budget.hpp"

namespace quasar::adjoint {

class Player {
 public:
  struct Effort {
    std::size_t steps;
    /// The relative error of a step.
    double tolerance;
  };

  /// The compiled system must outlive the player, and the player its courses.
  Player(CompiledSystem& compiled, const JumpBounds& bounds);

  [[nodiscard]] const JumpOutlook& outlook() const { return outlook_; }

  /// Adds a block to the choices for each jump that has none. Returns whether it ran out of steps.
  bool play(Choices& choices, std::span<const double> start, const Effort& effort, Course& course,
            Budget& budget);

 private:
  enum class Halt : std::uint8_t { switches, opens, blocked, over };

  struct Flow {
    BorderWatch watch;
    Simulator* simulator;
    /// The values that an exact run can give the controls.
    Box controls;
  };

  [[nodiscard]] Flow* flow_of(std::size_t mode, std::size_t branch);
  [[nodiscard]] bool enter(std::size_t mode, std::span<const double> state, std::optional<std::size_t> left);
  void set_controls(const Flow& flow);
  [[nodiscard]] double next_switch();
  [[nodiscard]] Halt play_leg(const StopFlag& stop);
  [[nodiscard]] Halt integrate(Course::Leg& leg, double until, const StopFlag& stop);
  void add_node();
  [[nodiscard]] bool jump();
  [[nodiscard]] bool land(std::size_t index, ResetMap& reset);

  CompiledSystem* compiled_;
  JumpOutlook outlook_;
  std::vector<std::vector<std::size_t>> outgoing_;
  std::map<std::pair<std::size_t, std::size_t>, std::optional<Flow>> flows_;
  std::map<std::size_t, std::vector<ResetMap>> resets_;

  // The run under way.
  Choices* choices_ = nullptr;
  Course* course_ = nullptr;
  Effort effort_{};
  Flow* flow_ = nullptr;
  std::size_t mode_ = 0;
  std::size_t branch_ = 0;
  std::size_t jumps_ = 0;
  std::size_t cell_ = 0;
  double time_ = 0;
  double jump_time_ = 0;
  /// The length of the last step that nothing cut short.
  double step_ = 0;
  double top_speed_ = 0;
  bool has_leeway_ = false;
  double cost_ = 0;
  std::vector<double> state_;
  std::vector<double> rates_;
  std::vector<double> controls_;
  std::vector<double> both_;
};

}  // namespace quasar::adjoint
