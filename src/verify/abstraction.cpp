#include "quasar/verify/abstraction.hpp"

#include <stdexcept>

#include "quasar/flow/following/jump_image.hpp"
#include "quasar/flow/steps/rate_bounds.hpp"
#include "quasar/model/state_space.hpp"
#include "quasar/numeric/conversion.hpp"

namespace quasar {
namespace {

/// A short decimal at or just above a finite bound.
Rational rounded_up(double bound) {
  const Rational exact = exact_value(bound);
  return shortest_decimal(exact, exact + abs(exact) / 1'000'000);
}

Rational rounded_down(double bound) { return -rounded_up(-bound); }

/// Cells with exact corners, so that they tile the state space.
class Grid {
 public:
  Grid(const System& system, const Rational& delta, std::size_t most_cells) {
    for (const Variable& variable : system.variables) {
      const Interval range = nominal_box({&variable, 1})[0];
      const Rational low = variable.low.is_rational() ? variable.low.value() : rounded_down(range.lower());
      const Rational high = variable.high.is_rational() ? variable.high.value() : rounded_up(range.upper());
      if ((high - low) / delta * size_ > most_cells) {
        throw std::length_error("the grid would have more than " + std::to_string(most_cells) +
                                " cells in each mode");
      }
      std::vector<Rational>& lines = lines_.emplace_back(1, low);
      while (lines.back() + delta < high) lines.emplace_back(lines.back() + delta);
      lines.push_back(high);
      size_ *= lines.size() - 1;
    }
  }

  [[nodiscard]] std::size_t size() const { return size_; }

  /// The cell as a box that holds it, and as a formula.
  [[nodiscard]] std::pair<Box, Formula> cell(std::size_t index) const {
    Box box;
    std::vector<Formula> sides;
    for (const std::vector<Rational>& lines : lines_) {
      const std::size_t k = index % (lines.size() - 1);
      index /= lines.size() - 1;
      sides.push_back(between(lines[k], Term::variable(box.size()), lines[k + 1]));
      box.push_back(hull(enclose(lines[k]), enclose(lines[k + 1])));
    }
    return {box, Formula::all_of(sides)};
  }

  /// Says that the term lies in the cells of one variable that the interval meets.
  [[nodiscard]] Formula snapped(std::size_t variable, const Interval& side, const Term& term) const {
    const std::vector<Rational>& lines = lines_[variable];
    const auto above =
        std::ranges::lower_bound(lines.begin() + 1, lines.end() - 1, exact_value(side.upper()));
    const auto inside = std::ranges::upper_bound(lines.begin() + 1, above, exact_value(side.lower()));
    return between(*(inside - 1), term, *above);
  }

 private:
  std::vector<std::vector<Rational>> lines_;
  std::size_t size_ = 1;
};

Rate rate_within(const Interval& speeds) {
  Rate rate;
  if (speeds.lower() > -infinity) rate.lower.push_back({rounded_down(speeds.lower())});
  if (speeds.upper() < infinity) rate.upper.push_back({rounded_up(speeds.upper())});
  return rate;
}

Formula cells_meeting(const Grid& grid, const Formula& formula) {
  Contractor<Interval> test(formula);
  std::vector<Formula> cells;
  for (std::size_t k = 0; k < grid.size() && !formula.is_false(); ++k) {
    const auto [box, cell] = grid.cell(k);
    if (test.truth(box) != Truth::never) cells.push_back(cell);
  }
  return Formula::any_of(cells);
}

Mode abstract_mode(const System& system, std::size_t index, const Grid& grid) {
  const Mode& mode = system.modes[index];
  Mode result{mode.name, {}, {}, cells_meeting(grid, mode.initial), cells_meeting(grid, mode.unsafe)};
  Contractor<Interval> domain(mode_domain(system, index));
  RateBounds<Interval> bounds(system, index);
  BoxList<Interval> speeds(system.dimension());
  for (std::size_t k = 0; k < grid.size(); ++k) {
    const auto [box, cell] = grid.cell(k);
    if (domain.truth(box) == Truth::never) continue;
    speeds.clear();
    bounds.bound_each(box, 1, speeds);
    for (std::size_t j = 0; j < speeds.size(); ++j) {
      FlowBranch& branch = result.branches.emplace_back(FlowBranch{cell, {}});
      for (const Interval& side : speeds[j]) branch.rates.push_back(rate_within(side));
    }
  }
  return result;
}

Jump abstract_jump(const System& system, std::size_t index, const Grid& grid) {
  const Jump& jump = system.jumps[index];
  Jump result{jump.source, jump.target, {}, {}, {}};
  for (std::size_t i = 0; i < system.dimension(); ++i) {
    if (!system.variables[i].is_parameter) result.changed.push_back(i);
  }
  Contractor<Interval> guard(jump.guard && mode_domain(system, jump.source));
  JumpImage<Interval> image(system, index);
  std::vector<Formula> pairs;
  for (std::size_t k = 0; k < grid.size(); ++k) {
    auto [box, pair] = grid.cell(k);
    if (!guard.contract(box) || !image.apply(box)) continue;
    for (const std::size_t i : result.changed) pair = pair && grid.snapped(i, box[i], system.primed(i));
    pairs.push_back(pair);
  }
  result.reset = Formula::any_of(pairs);
  return result;
}

}  // namespace

System abstraction(const System& system, const Rational& delta, std::size_t most_boxes) {
  std::size_t most_branches = 1;
  for (const Mode& mode : system.modes) most_branches = std::max(most_branches, mode.branches.size());
  for (const Interval& range : range_box(system.variables)) {
    if (range.magnitude() > 1e150) throw std::length_error("a range is too large for a grid");
  }
  const Grid grid(system, delta, most_boxes / most_branches);
  if (grid.size() > most_boxes / most_branches) throw std::length_error("the grid would have too many cells");
  System result{system.variables, {}, {}, {}};
  for (std::size_t mode = 0; mode < system.modes.size(); ++mode)
    result.modes.push_back(abstract_mode(system, mode, grid));
  for (std::size_t jump = 0; jump < system.jumps.size(); ++jump)
    result.jumps.push_back(abstract_jump(system, jump, grid));
  return result;
}

}  // namespace quasar
