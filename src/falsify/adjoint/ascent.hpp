// Improves one run towards one aim, by moving each choice the way that the adjoint favours.
//
// Each level has a stride of its own, as in Rprop. It starts as the whole range, which is the maximum
// principle's bang-bang step, and shrinks where the gradient turns round or the run gets no better.
#pragma once

#include "adjoint_pass.hpp"
#include "objective.hpp"
#include "player.hpp"
#include "start_set.hpp"

namespace quasar::adjoint {

/// What all ascents on one system share.
struct AscentTools {
  /// The compiled system must outlive this.
  AscentTools(CompiledSystem& compiled, const JumpBounds& bounds)
      : player(compiled, bounds), objective(compiled, player.outlook()), adjoint(compiled) {}
  AscentTools(const AscentTools&) = delete;
  AscentTools& operator=(const AscentTools&) = delete;

  Player player;
  Objective objective;
  AdjointPass adjoint;
};

class Ascent {
 public:
  struct Task {
    std::size_t aim;
    /// The horizon is the time that the first run covers in so many steps, if that is less than its own.
    std::size_t steps;
    /// Runs may end only after this share of the first run's time, or their start would often be best.
    double patience;
  };

  /// Plays the first run, from choices with one cell. The references must outlive this.
  Ascent(AscentTools& tools, StartSet& starts, Choices choices, const Task& task, Budget& budget);

  /// Tries one move. Returns false if none promises enough, given that another run has the shortfall `rival`.
  [[nodiscard]] bool improve(double rival, Budget& budget);

  /// Begins anew from the best run, which now has to end later. The system must have controls.
  void extend(Budget& budget);

  [[nodiscard]] int moves() const { return moves_; }
  [[nodiscard]] double horizon() const { return choices_.horizon; }
  [[nodiscard]] double shortfall() const { return shortfall_; }
  /// The best run, unless the shortfall is infinite.
  [[nodiscard]] const Course& course() const { return course_; }
  /// Whether more steps would have given a longer horizon.
  [[nodiscard]] bool was_cut_short() const { return was_cut_short_; }
  /// The `Gradient::exposure` of the best run or of the one before it.
  [[nodiscard]] double exposure() const { return gradient_.exposure; }

  /// Plays the best run again, accurately enough for a proof, and returns its shortfall. It ends early
  /// if it gets to the shortfall `enough`.
  [[nodiscard]] double replay_finely(Course& course, double enough, Budget& budget);

  /// The most steps of a first run for which all later ones still fit in memory.
  [[nodiscard]] static std::size_t most_steps(std::size_t dimension);

 private:
  [[nodiscard]] double play(Choices& choices, Course& course, Budget& budget);
  void add_cells(std::size_t count);
  void differentiate(Budget& budget);
  [[nodiscard]] Choices moved() const;
  void move_start(Choices& next) const;

  AscentTools* tools_;
  StartSet* starts_;
  Task task_;
  Choices choices_;
  Course course_;
  Course trial_;
  double shortfall_ = infinity;
  double earliest_end_ = 0;
  bool was_cut_short_ = false;

  Gradient gradient_;
  bool has_gradient_ = false;
  std::vector<double> strides_;
  /// How each level moved to get to the best run.
  std::vector<double> last_move_;
  double coupled_stride_;
  double first_promise_ = 0;
  int moves_ = 0;
};

}  // namespace quasar::adjoint
