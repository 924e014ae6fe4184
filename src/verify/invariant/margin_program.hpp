// The linear program behind template fitting: over coefficients c in [-1, 1], the largest margin m such
// that a c + m <= 0 for every row a. The answers are guesses.
#pragma once

#include "dual_simplex.hpp"

namespace quasar::invariant {

/// Each solve starts from the last basis.
class MarginProgram {
 public:
  explicit MarginProgram(std::size_t size) : coefficients_(size), columns_(size + 1) {}

  /// Returns the row's place. A row with an entry that is huge or not finite is ignored.
  std::size_t add(std::vector<double> row);
  void replace(std::size_t place, std::vector<double> row);

  /// Returns false, and keeps the last solution, if no useful margin is found within the budget.
  [[nodiscard]] bool solve(Budget& budget);
  [[nodiscard]] const std::vector<double>& coefficients() const { return coefficients_; }
  [[nodiscard]] double margin() const { return margin_; }

 private:
  struct Row {
    std::vector<double> entries;
    /// Only rows that were tight or violated of late go to the solver.
    bool active = false;
    bool tight = false;
    int idle_solves = 0;
  };

  bool activate_violated(std::span<const double> coefficients, double margin, Budget& budget);
  [[nodiscard]] std::optional<MarginSolution> solve_active(Budget& budget);

  std::vector<Row> rows_;
  std::vector<double> coefficients_;
  double margin_ = 1;
  std::vector<Standing> columns_;
};

}  // namespace quasar::invariant
