// Multiple shooting: moves every leg's start, duration and controls until the plan is a run into Unsafe.
#pragma once

#include "compiled_system.hpp"
#include "least_squares.hpp"
#include "plan.hpp"
#include "quasar/numeric/budget.hpp"

namespace quasar {

class Shooting {
 public:
  /// The arguments must outlive this.
  Shooting(CompiledSystem& compiled, Plan& plan, Budget& budget);

  /// Aims to meet inequalities with `margin` to spare, where they allow it. Updates the plan and its miss.
  void improve(double margin);

  /// Where each leg ends.
  [[nodiscard]] const std::vector<std::vector<double>>& ends() const { return ends_; }

 private:
  /// The atoms that a leg is to satisfy, and its places among the conditions and the unknowns.
  struct Aim {
    std::vector<std::size_t> start;
    std::vector<std::size_t> entry;
    std::vector<std::size_t> exit;
    std::vector<std::size_t> reset;
    std::size_t first_condition = 0;
    std::size_t first_unknown = 0;
    double time_unit = 1;
  };

  /// A simulated leg: its end, and the worst violation of each conjunct on the way.
  struct Shot {
    std::vector<double> end;
    std::vector<double> worst;
  };

  [[nodiscard]] bool choose_aims(double margin);
  [[nodiscard]] bool shoot(const Plan::Leg& leg, Shot& shot);
  void append_conditions(const Plan& plan, std::size_t k, const Shot& shot,
                         std::vector<Condition>& conditions);
  [[nodiscard]] double& unknown(Plan::Leg& leg, std::size_t j) const;
  [[nodiscard]] double unit(std::size_t k, std::size_t j);
  void differentiate();
  void differentiate_leg(std::size_t k);
  [[nodiscard]] bool try_step(double damping);
  void descend(int iterations, double good_enough);
  [[nodiscard]] double miss() const;

  CompiledSystem* compiled_;
  Plan* plan_;
  Budget* budget_;
  std::size_t dimension_;
  std::vector<Aim> aims_;
  std::size_t unknowns_ = 0;
  std::vector<Shot> shots_;
  std::vector<Condition> conditions_;
  std::vector<Slope> slopes_;
  std::vector<std::vector<double>> ends_;
  std::vector<double> point_;
  std::size_t max_steps_ = SIZE_MAX;
  std::size_t most_steps_ = 0;
  double tolerance_ = 0;
};

}  // namespace quasar
