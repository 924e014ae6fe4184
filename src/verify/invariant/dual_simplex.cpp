#include "dual_simplex.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <numeric>

#include "quasar/numeric/random.hpp"

namespace quasar::invariant {
namespace {

using Eigen::Index;

/// A bound may be missed by this, which is far below any margin of use.
constexpr double bound_tolerance = 1e-8;
/// Smaller entries of the tableau may be rounding errors.
constexpr double least_pivot = 1e-8;
/// A start from an old basis can afford to leave out doubtful pivots.
constexpr double least_starting_pivot = 1e-6;
/// A shorter step is taken if that makes the pivot this many times larger.
constexpr double pivot_preference = 20;
/// The coefficients cost nothing, so nearly all ratios would tie and the method could cycle. Random costs of
/// this size break the ties, and move the margin too little to matter.
constexpr double tie_breaking_cost = 1e-9;
/// A reduced cost below this favours neither bound.
constexpr double negligible_cost = 1e-13;
/// A solve takes a few pivots for each column. Far more mean that rounding errors have taken over.
constexpr Index most_pivots_per_column = 50;
/// The entries of the tableau that a pivot updates in one unit of work.
constexpr Index entries_per_unit = 800;

/// The variables are the coefficients, the margin, and then the value of a c + m for each row.
/// The basic ones are `entries_` times the nonbasic ones.
class Tableau {
 public:
  Tableau(std::span<const std::span<const double>> rows, std::span<const Standing> columns)
      : entries_(std::ssize(rows), std::ssize(columns)),
        costs_(entries_.cols()),
        values_(entries_.cols()),
        basic_(rows.size()),
        nonbasic_(columns.size()),
        bounds_(columns.size(), {-1, 1}) {
    std::iota(nonbasic_.begin(), nonbasic_.end(), 0);
    std::iota(basic_.begin(), basic_.end(), entries_.cols());
    const Index margin = entries_.cols() - 1;
    for (Index i = 0; i < entries_.rows(); ++i) {
      entries_.row(i).head(margin) = Eigen::Map<const Eigen::RowVectorXd>(rows[i].data(), margin);
      entries_(i, margin) = 1;
      // No choice of the columns reaches this lower bound.
      bounds_.push_back({-1 - entries_.row(i).lpNorm<1>(), 0});
    }
    LightRandom random;
    for (Index j = 0; j <= margin; ++j) {
      values_[j] = columns[j] == Standing::at_lower ? -1 : 1;
      costs_[j] = j == margin ? 1 : values_[j] * tie_breaking_cost * (1 + random.fraction());
    }
  }

  void adopt(const SimplexBasis& basis, Budget& budget) {
    for (Index i = 0; i < entries_.rows() && !budget.exhausted(); ++i) {
      if (!basis.tight[i]) continue;
      std::optional<Index> best;
      for (Index j = 0; j < entries_.cols(); ++j) {
        const bool is_due = nonbasic_[j] < entries_.cols() && basis.columns[nonbasic_[j]] == Standing::basic;
        if (is_due && std::abs(entries_(i, j)) > (best ? std::abs(entries_(i, *best)) : least_starting_pivot))
          best = j;
      }
      if (best) exchange(i, *best, 0, budget);
    }
  }

  /// Returns whether it reached the optimum. The objective only falls, so it gives up once that is too low.
  bool optimise(double least_objective, Budget& budget) {
    for (Index left = most_pivots_per_column * entries_.cols(); left > 0 && !budget.exhausted(); --left) {
      go_to_favoured_bounds();
      if (!(costs_.dot(values_) > least_objective)) return false;
      const std::optional<Violation> worst = worst_violation();
      if (!worst) return true;
      const std::optional<Index> column = entering_column(*worst);
      if (!column) return false;
      const Bounds& bounds = bounds_[basic_[worst->row]];
      exchange(worst->row, *column, worst->excess > 0 ? bounds.upper : bounds.lower, budget);
    }
    return false;
  }

  /// With no margin yet.
  [[nodiscard]] MarginSolution solution() const {
    const Index columns = entries_.cols();
    MarginSolution found{std::vector<double>(columns),
                         0,
                         {std::vector(columns, Standing::basic), std::vector<bool>(entries_.rows())}};
    for (Index i = 0; i < entries_.rows(); ++i) {
      if (basic_[i] < columns)
        found.coefficients[basic_[i]] = std::clamp(entries_.row(i).dot(values_), -1.0, 1.0);
    }
    for (Index j = 0; j < columns; ++j) {
      const Index variable = nonbasic_[j];
      if (variable >= columns) {
        found.basis.tight[variable - columns] = true;
        continue;
      }
      found.coefficients[variable] = values_[j];
      found.basis.columns[variable] = values_[j] > 0 ? Standing::at_upper : Standing::at_lower;
    }
    found.coefficients.pop_back();
    return found;
  }

 private:
  struct Bounds {
    double lower;
    double upper;
  };

  struct Violation {
    Index row;
    /// Positive above the upper bound, and negative below the lower.
    double excess;
  };

  void go_to_favoured_bounds() {
    for (Index j = 0; j < entries_.cols(); ++j) {
      const Bounds& bounds = bounds_[nonbasic_[j]];
      if (std::abs(costs_[j]) > negligible_cost) values_[j] = costs_[j] > 0 ? bounds.upper : bounds.lower;
    }
  }

  /// By the steepest edge.
  [[nodiscard]] std::optional<Violation> worst_violation() const {
    std::optional<Violation> worst;
    double steepest = 0;
    for (Index i = 0; i < entries_.rows(); ++i) {
      const double value = entries_.row(i).dot(values_);
      const double excess = value - std::clamp(value, bounds_[basic_[i]].lower, bounds_[basic_[i]].upper);
      if (std::abs(excess) <= bound_tolerance) continue;
      const double slope = excess * excess / (1 + entries_.row(i).squaredNorm());
      if (slope > steepest) worst = {i, excess};
      steepest = std::max(steepest, slope);
    }
    return worst;
  }

  /// The long step: the cheapest columns cross to their other bounds, until one is enough to mend the row.
  [[nodiscard]] std::optional<Index> entering_column(const Violation& violation) {
    const auto size = [&](Index j) { return std::abs(entries_(violation.row, j)); };
    const auto crossing = [&](Index j) {
      const Bounds& bounds = bounds_[nonbasic_[j]];
      return (values_[j] == bounds.upper ? bounds.lower : bounds.upper) - values_[j];
    };
    ratios_.clear();
    for (Index j = 0; j < entries_.cols(); ++j) {
      const bool helps = entries_(violation.row, j) * crossing(j) * violation.excess < 0;
      if (helps && size(j) > least_pivot) ratios_.emplace_back(std::abs(costs_[j]) / size(j), j);
    }
    if (ratios_.empty()) return {};
    std::ranges::sort(ratios_);
    std::size_t last = 0;
    double largest = 0;
    for (double left = std::abs(violation.excess);; ++last) {
      const Index j = ratios_[last].second;
      largest = std::max(largest, size(j));
      left -= size(j) * std::abs(crossing(j));
      if (left <= 0 || last + 1 == ratios_.size()) break;
    }
    while (pivot_preference * size(ratios_[last].second) < largest) --last;
    for (const auto& [ratio, j] : std::span(ratios_).first(last)) {
      const Bounds& bounds = bounds_[nonbasic_[j]];
      values_[j] = crossing(j) > 0 ? bounds.upper : bounds.lower;
    }
    return ratios_[last].second;
  }

  /// The row's variable becomes nonbasic at this value, and the column's becomes basic.
  void exchange(Index row, Index column, double value, Budget& budget) {
    const double pivot = entries_(row, column);
    entries_(row, column) = -1;
    entries_.row(row) /= -pivot;
    for (Index i = 0; i < entries_.rows(); ++i) {
      if (i != row) entries_.row(i) += std::exchange(entries_(i, column), 0) * entries_.row(row);
    }
    costs_ += std::exchange(costs_[column], 0) * entries_.row(row);
    std::swap(basic_[row], nonbasic_[column]);
    values_[column] = value;
    budget.spend(1 + (entries_.size() / entries_per_unit));
  }

  Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor> entries_;
  /// Of the nonbasic variables.
  Eigen::RowVectorXd costs_;
  Eigen::RowVectorXd values_;
  std::vector<Index> basic_;
  std::vector<Index> nonbasic_;
  std::vector<Bounds> bounds_;
  std::vector<std::pair<double, Index>> ratios_;
};

}  // namespace

std::optional<MarginSolution> largest_margin(std::span<const std::span<const double>> rows,
                                             const SimplexBasis& start, double least_margin, Budget& budget) {
  Tableau tableau(rows, start.columns);
  budget.spend(2 + (std::ssize(rows) * std::ssize(start.columns) / entries_per_unit));
  tableau.adopt(start, budget);
  if (!tableau.optimise(least_margin, budget)) return {};
  // The margin is taken from the rows themselves, since the tableau may have drifted from them.
  MarginSolution found = tableau.solution();
  found.margin = 1;
  for (const std::span<const double> row : rows) {
    const double room = -std::inner_product(row.begin(), row.end(), found.coefficients.begin(), 0.0);
    if (!(room > least_margin)) return {};
    found.margin = std::min(found.margin, room);
  }
  return found;
}

}  // namespace quasar::invariant
