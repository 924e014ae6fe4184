#include "quasar/flow/flowpipe/reach_set.hpp"

#include "../../sets/rows.hpp"

namespace quasar {
namespace {

/// A side this thin, for its distance from zero, is a number that no double holds.
constexpr double thinnest_side = 1e-13;

}  // namespace

ReachSet ReachSet::zero(std::size_t dimension) {
  return {std::vector<double>(dimension),
          Matrix(dimension, 0),
          std::vector<double>(dimension),
          Box(dimension, Interval::entire()),
          {}};
}

ReachSet ReachSet::of_box(BoxView<Interval> box) {
  ReachSet set = zero(box.size());
  set.bounds.assign(box.begin(), box.end());
  for (std::size_t i = 0; i < box.size(); ++i) {
    set.shift(i, box[i]);
    if (set.slack[i] <= thinnest_side * std::abs(set.centre[i])) continue;
    set.give_slack_a_generator(i);
    set.sides.push_back(i);
  }
  return set;
}

Interval ReachSet::range(std::span<const double> direction) const {
  std::vector<double> coefficients(generators.padded_columns());
  generators.combine_rows(direction.data(), coefficients.data());
  Interval of_zonotope = Interval::around_zero(rows::norm(coefficients.data(), coefficients.size()));
  Interval of_bounds;
  double size = 0;
  for (std::size_t i = 0; i < dimension(); ++i) {
    if (direction[i] == 0) continue;
    of_zonotope += Interval(direction[i]) * to_interval({centre[i], slack[i]});
    of_bounds += Interval(direction[i]) * bounds[i];
    size += std::abs(direction[i]) * generators.row_norm(i);
  }
  return intersect(of_zonotope + Interval::around_zero(rounding_slop(dimension(), size)), of_bounds);
}

bool ReachSet::is_moderate() const {
  for (std::size_t i = 0; i < dimension(); ++i) {
    if (!(std::abs(centre[i]) + radius(i) <= largest_magnitude)) return false;
  }
  return true;
}

void ReachSet::shift(std::size_t variable, const Interval& offset) {
  const Ball<double> moved = to_ball(Interval(centre[variable]) + offset);
  centre[variable] = moved.middle;
  slack[variable] += moved.radius;
}

void ReachSet::give_slack_a_generator(std::size_t variable) {
  const std::size_t column = generators.add_column();
  generators(variable, column) = std::exchange(slack[variable], 0);
}

Sweep Sweep::of(const ReachSet& set) {
  Sweep sweep{{&set.generators, &set.generators}, {set.centre, set.centre}, set.slack, {}, {}};
  sweep.measure();
  // If they are disjoint there are no states, and then any box holds them.
  if (!intersect_with(sweep.bounds, set.bounds)) sweep.bounds = set.bounds;
  return sweep;
}

void Sweep::measure() {
  bounds.resize(slack.size());
  magnitudes.resize(slack.size());
  for (std::size_t i = 0; i < slack.size(); ++i) {
    const double first = generators[0]->row_norm(i);
    const double last = generators[0] == generators[1] ? first : generators[1]->row_norm(i);
    bounds[i] =
        hull(to_interval({centres[0][i], first + slack[i]}), to_interval({centres[1][i], last + slack[i]}));
    magnitudes[i] = bounds[i].magnitude();
  }
}

// With s = (1 + t) / 2, a point is the mean of the two ends plus t times half their difference.
ReachSet Sweep::as_set() const {
  const std::size_t order = generators[1]->columns();
  ReachSet set = ReachSet::zero(slack.size());
  set.generators.reset(slack.size(), order + 1, slack.size());
  set.bounds = bounds;
  for (std::size_t i = 0; i < slack.size(); ++i) {
    double turn = 0;
    for (std::size_t j = 0; j < order; ++j) {
      const double first = j < generators[0]->columns() ? (*generators[0])(i, j) : 0;
      const double last = (*generators[1])(i, j);
      set.generators(i, j) = (first + last) / 2;
      turn += std::abs(last - first) / 2;
    }
    set.centre[i] = (centres[0][i] + centres[1][i]) / 2;
    set.generators(i, order) = (centres[1][i] - centres[0][i]) / 2;
    set.slack[i] = slack[i] + turn + rounding_slop(4, magnitudes[i]);
  }
  return set;
}

}  // namespace quasar
