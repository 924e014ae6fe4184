// How far a run falls short of Unsafe, and when it comes nearest.
//
// An aim is one conjunction from the disjunctive normal form of each mode's unsafe set. A state's shortfall
// is the 2-norm of the atoms' violations or, where they all hold, minus the least room.
#pragma once

#include "../search/compiled_system.hpp"
#include "course.hpp"
#include "quasar/model/jump_bounds.hpp"
#include "quasar/numeric/budget.hpp"

namespace quasar::adjoint {

class Objective {
 public:
  /// The arguments must outlive this.
  Objective(const CompiledSystem& compiled, const JumpOutlook& outlook);

  [[nodiscard]] std::size_t aims() const { return aims_; }

  /// Ends the course at its least shortfall from the time `earliest` on, and returns that. If it is never
  /// where Unsafe counts, that is infinite and the course stays whole. Among shortfalls of at most `enough`,
  /// the earliest is best.
  [[nodiscard]] double cut_at_best(Course& course, std::size_t aim, double earliest, double enough,
                                   Budget& budget);

  /// What holds at the end of a course that was cut.
  struct End {
    /// The gradient of minus the shortfall.
    std::vector<double> ascent;
    /// The atom that is violated most, if there is any, and its term's value.
    std::optional<Atom> worst;
    double gap = 0;
  };
  [[nodiscard]] End end_of(const Course& course, std::size_t aim);

 private:
  struct Target {
    ViolationMeter meter;
    Pullback slopes;
  };
  struct Moment {
    double shortfall = infinity;
    std::size_t leg = 0;
    std::size_t node = 0;
    double time = 0;
  };

  [[nodiscard]] Target* target_of(std::size_t mode, std::size_t aim);
  [[nodiscard]] double shortfall(Target& target, std::span<const double> state);
  double try_time(Target& target, const Course& course, Moment moment);
  void scan_leg(Target& target, const Course& course, std::size_t leg, double earliest);
  void refine(Target& target, const Course& course, std::size_t leg, std::size_t node, double earliest);

  const CompiledSystem* compiled_;
  const JumpOutlook* outlook_;
  std::vector<std::vector<std::vector<Atom>>> cases_;
  std::size_t aims_ = 0;
  std::map<std::pair<std::size_t, std::size_t>, Target> targets_;

  Moment best_;
  double enough_ = 0;
  std::vector<double> point_;
  double cost_ = 0;
};

}  // namespace quasar::adjoint
