#include "separation.hpp"

#include <cmath>
#include <numeric>

#include "margin_program.hpp"
#include "side.hpp"

namespace quasar::invariant {
namespace {

constexpr int max_solutions = 30;

/// The largest magnitude of each term on the samples, as a power of two.
std::vector<double> scales_of(PointEvaluator& terms, std::span<const Side> sides) {
  std::vector<double> scales(terms.size(), 1e-9);
  for (const Side& side : sides) {
    for (const Point& point : side.points) {
      terms.evaluate(point);
      for (std::size_t k = 0; k < scales.size(); ++k) {
        if (std::abs(terms[k]) < 1e100) scales[k] = std::max(scales[k], std::abs(terms[k]));
      }
    }
  }
  for (double& scale : scales) scale = std::exp2(std::ceil(std::log2(scale)));
  return scales;
}

Term combine(std::span<const Term> basis, std::span<const double> scales, const MarginProgram& program) {
  const double slack = 0.1 * program.margin() / static_cast<double>(basis.size());
  Term sum;
  for (std::size_t k = 0; k < basis.size(); ++k) {
    const double weight = program.coefficients()[k];
    const Rational rounded = shortest_decimal((weight - slack) / scales[k], (weight + slack) / scales[k]);
    if (rounded != 0) sum = sum + rounded * basis[k];
  }
  return sum;
}

}  // namespace

std::optional<Term> guess_separator(const ProvedFacts& facts, const Target& target,
                                    std::span<const Term> basis, Budget& budget) {
  LightRandom random;
  std::vector<Side> sides = sides_of(facts, target, random, budget);
  PointEvaluator terms(basis);
  const std::vector<double> scales = scales_of(terms, sides);
  MarginProgram program(basis.size());
  std::int64_t evaluations = 0;
  const auto row = [&](const Side& side, const Point& point) {
    ++evaluations;
    terms.evaluate(point);
    std::vector<double> entries(basis.size());
    for (std::size_t k = 0; k < entries.size(); ++k) entries[k] = side.sign * terms[k] / scales[k];
    return entries;
  };
  for (const Side& side : sides) {
    for (const Point& point : side.points) program.add(row(side, point));
  }
  for (int solution = 0; solution < max_solutions && program.solve(budget); ++solution) {
    bool separates = true;
    for (Side& side : sides) {
      const auto height = [&](const Point& point) {
        const std::vector<double> entries = row(side, point);
        return std::inner_product(entries.begin(), entries.end(), program.coefficients().begin(), 0.0);
      };
      for (const Point& point : side.find_above(-0.7 * program.margin(), height, random)) {
        program.add(row(side, point));
        separates = false;
      }
    }
    budget.spend(std::exchange(evaluations, 0) * static_cast<std::int64_t>(100 + terms.length()) / 500);
    if (!separates) continue;
    Term separator = combine(basis, scales, program);
    const Formula& domain = facts.obligations().domain(target.mode);
    ProofAttempt attempt = facts.attempt(target.set, domain && at_most(separator, 0), budget);
    if (attempt.outcome != Refutation::solvable || attempt.point.empty()) return separator;
    attempt.point.resize(facts.system().dimension());
    program.add(row(sides[0], attempt.point));
    sides[0].points.push_back(std::move(attempt.point));
  }
  return {};
}

}  // namespace quasar::invariant
