// Intersecting zonotopes with slabs and boxes.
#include "quasar/flow/sets/zonotope.hpp"
#include "quasar/numeric/simd.hpp"
#include "rows.hpp"

namespace quasar {
namespace {

/// The generators that cross a slab most steeply. The best multiplier usually cancels one of them.
struct Pivots {
  static constexpr std::size_t most = 4;
  std::array<std::size_t, most> indices{};
  std::size_t count = 0;

  Pivots(const double* crossing, std::size_t generators, double least) {
    for (std::size_t k = 0; k < generators; ++k) {
      const double steepness = std::abs(crossing[k]);
      if (steepness <= least || (count == most && steepness <= std::abs(crossing[indices.back()]))) continue;
      std::size_t place = count < most ? count++ : most - 1;
      for (; place > 0 && std::abs(crossing[indices[place - 1]]) < steepness; --place) {
        indices[place] = indices[place - 1];
      }
      indices[place] = k;
    }
  }
};

}  // namespace

// With w = normal^T G, the slab confines w . e to some interval W. For any multiplier m,
// (G e)_i = (G_i - m w) . e + m w . e, which lies within the sum of |G_i - m w| of m W.
bool Zonotope::cut(std::span<const double> normal, Interval allowed, std::span<Interval> box) const {
  bool any = true;
  run_vectorised([&] {
    double* const crossing = scratch_.data();
    std::fill_n(crossing, padded_count(), 0.0);
    double size = 0;
    for (std::size_t i = 0; i < dimension_; ++i) {
      if (normal[i] == 0) continue;
      rows::add_multiple(crossing, normal[i], row(i), padded_count());
      allowed -= Interval(normal[i]) * to_interval({centre_[i], slack_[i]});
      size += std::abs(normal[i]) * reach_[i];
    }
    const bool moderate = size < rows::moderate_limit;
    if (!moderate) return;
    const Interval reach = Interval::around_zero(rows::norm(crossing, padded_count()));
    allowed = intersect(reach, allowed + Interval::around_zero(rows::rounding_error(dimension_, size)));
    any = !allowed.is_empty();
    if (!any || allowed == reach) return;

    const Pivots pivots(crossing, count_, 0.02 * reach.upper());
    for (std::size_t i = 0; i < dimension_ && any; ++i) {
      for (const std::size_t pivot : std::span(pivots.indices).first(pivots.count)) {
        const double multiplier = row(i)[pivot] / crossing[pivot];
        if (multiplier == 0 || std::abs(multiplier) > rows::moderate_limit) continue;
        const double radius = rows::distance(row(i), multiplier, crossing, padded_count()) + slack_[i];
        box[i] = intersect(
            box[i], Interval(centre_[i]) + (Interval(multiplier) * allowed + Interval::around_zero(radius)));
      }
      any = !box[i].is_empty();
    }
  });
  return any;
}

bool Zonotope::trim(std::span<Interval> box) const {
  std::ranges::fill(normal_, 0.0);
  for (std::size_t i = 0; i < dimension_; ++i) {
    const Interval whole = side(i);
    box[i] = intersect(box[i], whole);
    if (box[i].is_empty()) return false;
    if (box[i].width() > 0.9 * whole.width()) continue;
    normal_[i] = 1;
    if (!cut(normal_, box[i], box)) return false;
    normal_[i] = 0;
  }
  return true;
}

void Zonotope::shrink_to(BoxView<Interval> box) {
  for (std::size_t i = 0; i < dimension_; ++i) {
    if (box[i].width() >= 1.8 * reach_[i]) continue;
    const auto longest = static_cast<std::size_t>(
        std::max_element(row(i), row(i) + count_,
                         [](double a, double b) { return std::abs(a) < std::abs(b); }) -
        row(i));
    // This generator must bring the variable into the box whatever the others contribute.
    const double entry = row(i)[longest];
    const double others = (reach_[i] - std::abs(entry)) + slack_[i];
    const Interval range =
        intersect((box[i] - to_interval({centre_[i], others})) / Interval(entry), Interval(-1, 1));
    if (!range.is_empty() && range.width() < 1.8) restrict_generator(longest, range);
  }
}

void Zonotope::restrict_generator(std::size_t index, const Interval& range) {
  const Ball<double> part = to_ball(range);
  for (std::size_t i = 0; i < dimension_; ++i) {
    const Interval entry(row(i)[index]);
    const Ball<double> moved = to_ball(Interval(centre_[i]) + entry * Interval(part.middle));
    const Ball<double> shortened = to_ball(entry * Interval(part.radius));
    centre_[i] = moved.middle;
    row(i)[index] = shortened.middle;
    slack_[i] += moved.radius + shortened.radius;
  }
  measure();
}

}  // namespace quasar
