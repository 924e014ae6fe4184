// The gradient of a function of a run's last state in all the run's choices, by one pass backwards.
//
// Along a flow x' = f(x, u) the adjoint p obeys p' = -p f_x, and a control's gradient is the integral of
// p f_u. At a jump x+ = r(x), the adjoint becomes q = p+ r_x. If the jump comes where h(x) = 0, moving the
// state also moves its time, which gains g = q f - p+ f+ for each unit. So p = q - g h_x / (h_x f).
#pragma once

#include "../search/compiled_system.hpp"
#include "choices.hpp"
#include "course.hpp"
#include "quasar/numeric/budget.hpp"

namespace quasar::adjoint {

struct Gradient {
  /// In the places of `Choices::levels`, but the start's part is for each unit of its variable.
  std::vector<double> levels;
  /// The integral of the adjoint's 1-norm: the gain from a disturbance of 1 on every rate.
  double exposure = 0;
};

class AdjointPass {
 public:
  /// The compiled system must outlive this.
  explicit AdjointPass(CompiledSystem& compiled) : compiled_(&compiled) {}

  /// `at_end` is the function's gradient in the last state. Where the adjoint cannot be continued, the
  /// earlier choices get zero.
  [[nodiscard]] Gradient run(const Course& course, const Choices& choices, std::vector<double> at_end,
                             Budget& budget);

 private:
  /// The adjoint and then the integrals for the controls, in reversed time, driven by the run.
  struct Equation {
    Simulator simulator;
    bool reads_run;
  };

  [[nodiscard]] Equation& equation_of(const Course::Leg& leg);
  void cross_reset(const Course::Leg& leg);
  void cross_event(const Course::Leg& leg, double later_gain);
  [[nodiscard]] bool flow_back(std::span<const Course::Leg> legs, const StopFlag& stop);
  void share_out(std::size_t control, double late, double early, const std::array<double, 4>& integral);

  CompiledSystem* compiled_;
  std::map<std::pair<std::size_t, std::size_t>, Equation> equations_;
  std::unordered_map<Term, Pullback> normals_;

  // The pass under way.
  const Course* course_ = nullptr;
  const Choices* choices_ = nullptr;
  std::vector<double> adjoint_;
  Gradient gradient_;
  double step_ = 0;
  double cost_ = 0;
};

}  // namespace quasar::adjoint
