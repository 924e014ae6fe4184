#include "margin_program.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "quasar/numeric/rounding.hpp"

namespace quasar::invariant {
namespace {

/// A thinner margin would not survive rounding the coefficients to short decimals.
constexpr double least_margin = 1e-5;
/// A row that has been slack for longer leaves the solver, which keeps its tableau small.
constexpr int max_idle_solves = 3;
/// A larger entry would drown the others in rounding errors.
constexpr double largest_entry = 1e12;
/// Of the margin, by rows outside the solver. Demanding all of it would take many more solves.
constexpr double share_kept_outside = 0.8;

}  // namespace

std::size_t MarginProgram::add(std::vector<double> row) {
  rows_.emplace_back();
  replace(rows_.size() - 1, std::move(row));
  return rows_.size() - 1;
}

void MarginProgram::replace(std::size_t place, std::vector<double> row) {
  if (!std::ranges::all_of(row, [](double entry) { return std::abs(entry) < largest_entry; })) row.clear();
  rows_[place].entries = std::move(row);
  rows_[place].active = rows_[place].active && !rows_[place].entries.empty();
}

bool MarginProgram::activate_violated(std::span<const double> coefficients, double margin, Budget& budget) {
  std::vector<std::pair<double, std::size_t>> violated;
  for (std::size_t k = 0; k < rows_.size(); ++k) {
    if (rows_[k].active || rows_[k].entries.empty()) continue;
    const std::vector<double>& entries = rows_[k].entries;
    const double value = std::inner_product(entries.begin(), entries.end(), coefficients.begin(), 0.0);
    if (value > -share_kept_outside * margin) violated.emplace_back(-value, k);
  }
  budget.spend(static_cast<std::int64_t>(rows_.size() * coefficients.size() / 700));
  std::ranges::sort(violated);
  // Neighbouring samples of one simulation say much the same, so a spread of the worst is taken.
  const std::size_t stride = 1 + (violated.size() / (10 + (2 * coefficients.size())));
  for (std::size_t k = 0; k < violated.size(); k += stride) {
    rows_[violated[k].second].active = true;
    rows_[violated[k].second].idle_solves = 0;
  }
  return !violated.empty();
}

std::optional<MarginSolution> MarginProgram::solve_active(Budget& budget) {
  const NearestRounding rounding;
  std::vector<std::span<const double>> active;
  SimplexBasis basis{columns_, {}};
  for (const Row& row : rows_) {
    if (!row.active) continue;
    active.emplace_back(row.entries);
    basis.tight.push_back(row.tight);
  }
  if (active.empty()) return {};
  std::optional<MarginSolution> solution = largest_margin(active, basis, least_margin, budget);
  if (!solution) return {};
  columns_ = solution->basis.columns;
  std::size_t place = 0;
  for (Row& row : rows_) {
    if (row.active) row.tight = solution->basis.tight[place++];
  }
  return solution;
}

bool MarginProgram::solve(Budget& budget) {
  for (Row& row : rows_) {
    row.idle_solves = row.tight ? 0 : row.idle_solves + 1;
    row.active = row.active && row.idle_solves <= max_idle_solves;
  }
  activate_violated(coefficients_, margin_, budget);
  while (auto solution = solve_active(budget)) {
    if (activate_violated(solution->coefficients, solution->margin, budget)) continue;
    coefficients_ = std::move(solution->coefficients);
    margin_ = solution->margin;
    return true;
  }
  return false;
}

}  // namespace quasar::invariant
