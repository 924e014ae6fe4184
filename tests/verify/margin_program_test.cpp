#include "../../src/verify/invariant/margin_program.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <numeric>

#include "quasar/numeric/random.hpp"

namespace quasar::invariant {
namespace {

using Rows = std::vector<std::vector<double>>;

const StopFlag never;

double margin_at(const Rows& rows, const std::vector<double>& point) {
  double margin = 1;
  for (const std::vector<double>& row : rows)
    margin = std::min(margin, -std::inner_product(row.begin(), row.end(), point.begin(), 0.0));
  return margin;
}

std::optional<MarginSolution> solved(const Rows& rows, std::optional<SimplexBasis> start = {}) {
  if (!start) start = {std::vector(rows[0].size() + 1, Standing::at_upper), {}};
  start->tight.resize(rows.size());
  Budget budget(never, Budget::unlimited);
  return largest_margin(std::vector<std::span<const double>>(rows.begin(), rows.end()), *start, 1e-5, budget);
}

// Each row gets a twin, such that the mean of the two is -best / size times the signs. So no margin passes
// `best`, and the corner of those signs has exactly that.
TEST(DualSimplex, FindsAPlantedOptimumFromAnyBasis) {
  LightRandom random;
  for (const std::size_t size : {1U, 2U, 5U, 20U, 60U}) {
    std::optional<SimplexBasis> last;
    for (const double best : {0.5, 1e-2, 1e-4}) {
      std::vector<double> corner(size);
      for (double& sign : corner) sign = random.chance(0.5) ? 1 : -1;
      Rows rows;
      for (std::size_t k = 0; k < 2 * size; ++k) {
        std::vector<double> noise(size);
        for (double& entry : noise) entry = random.symmetric();
        const double along = std::inner_product(noise.begin(), noise.end(), corner.begin(), 0.0);
        for (const double side : {-1, 1}) {
          std::vector<double>& row = rows.emplace_back(size);
          for (std::size_t i = 0; i < size; ++i)
            row[i] = (side * noise[i]) - (((side * along) + best) * corner[i] / static_cast<double>(size));
        }
      }
      const std::optional<MarginSolution> solution = solved(rows, last);
      ASSERT_TRUE(solution) << size << ", " << best;
      EXPECT_NEAR(margin_at(rows, solution->coefficients), best, 1e-6);
      last = solution->basis;
    }
  }
}

TEST(DualSimplex, IsNoWorseThanAnyPointOfAGrid) {
  LightRandom random;
  int solvable = 0;
  for (int trial = 0; trial < 100; ++trial) {
    Rows rows(1 + random.below(5));
    // Whole numbers make ties, repeats and zeros.
    for (auto& row : rows)
      row = {std::round(3 * random.symmetric()) / 4, std::round(3 * random.symmetric()) / 4};
    double best = -1;
    for (int i = -12; i <= 12; ++i) {
      for (int j = -12; j <= 12; ++j) best = std::max(best, margin_at(rows, {i / 12.0, j / 12.0}));
    }
    const std::optional<MarginSolution> solution = solved(rows);
    EXPECT_GE(solution ? margin_at(rows, solution->coefficients) : 0, best - 1e-7);
    solvable += solution ? 1 : 0;
  }
  EXPECT_GT(solvable, 20);
  EXPECT_LT(solvable, 100);
}

TEST(MarginProgram, IgnoresWildRowsAndKeepsItsLastSolution) {
  Budget budget(never, Budget::unlimited);
  MarginProgram program(2);
  program.add({0.25, -0.25});
  program.add({std::nan(""), 1});
  program.add({1e300, 1});
  ASSERT_TRUE(program.solve(budget));
  program.add({-1, 1});
  EXPECT_FALSE(program.solve(budget));
  EXPECT_EQ(program.coefficients(), (std::vector<double>{-1, 1}));
  EXPECT_EQ(program.margin(), 0.5);
}

}  // namespace
}  // namespace quasar::invariant
