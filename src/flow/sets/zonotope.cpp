// Building zonotopes and mapping them.
#include "quasar/flow/sets/zonotope.hpp"

#include "quasar/numeric/simd.hpp"
#include "rows.hpp"

namespace quasar {

Zonotope::Zonotope(std::size_t dimension, std::size_t spare)
    : dimension_(dimension),
      spare_(spare),
      capacity_(padded_to_quads((6 * dimension) + (3 * spare) + 4)),
      centre_(dimension),
      generators_(dimension * capacity_),
      reach_(dimension),
      slack_(dimension),
      residue_(dimension),
      scratch_(((3 * dimension) + 2) * capacity_),
      normal_(dimension),
      ranking_(capacity_) {}

void Zonotope::assign(BoxView<Interval> box) {
  std::ranges::fill(generators_, 0.0);
  std::ranges::fill(slack_, 0.0);
  std::ranges::fill(residue_, 0.0);
  count_ = dimension_;
  for (std::size_t i = 0; i < dimension_; ++i) {
    const Ball<double> ball = to_ball(box[i]);
    centre_[i] = ball.middle;
    reach_[i] = row(i)[i] = ball.radius;
  }
}

void Zonotope::assign_image(const Zonotope& source, std::span<const double> matrix,
                            std::span<const double> origin, BoxView<Interval> shift) {
  run_vectorised([&] {
    for (std::size_t i = 0; i < dimension_; ++i) {
      std::fill_n(row(i), capacity_, 0.0);
      BallSum<double> offset;
      double size = 0;
      // The source's slack turns with the map, so it becomes generators.
      count_ = source.count_;
      for (std::size_t j = 0; j < dimension_; ++j) {
        const double factor = matrix[(i * dimension_) + j];
        const double unknown = source.slack_[j] - std::abs(source.residue_[j]);
        if (unknown != 0) row(i)[count_++] = factor * unknown;
        if (factor == 0) continue;
        rows::add_multiple(row(i), factor, source.row(j), source.padded_count());
        const Interval apart =
            (Interval(source.centre_[j]) - Interval(origin[j])) + Interval(source.residue_[j]);
        offset.add_product(to_ball(apart), Ball<double>{factor, 0});
        size += std::abs(factor) * (source.reach_[j] + source.slack_[j]);
      }
      // In this order the large parts cancel exactly, and the residue keeps what rounding the centre lost.
      const Interval turned = to_interval(offset.total());
      centre_[i] = origin[i] + to_ball(shift[i] + turned).middle;
      const Ball<double> missed = to_ball(((Interval(origin[i]) - Interval(centre_[i])) + shift[i]) + turned);
      residue_[i] = missed.middle;
      slack_[i] = std::abs(missed.middle) + missed.radius + rows::rounding_error(dimension_, size);
      reach_[i] = rows::norm(row(i), padded_count());
    }
  });
}

void Zonotope::add_generator(std::span<const Ball<double>> direction) {
  for (std::size_t i = 0; i < dimension_; ++i) {
    row(i)[count_] = direction[i].middle;
    reach_[i] += std::abs(direction[i].middle);
    slack_[i] += direction[i].radius;
  }
  ++count_;
}

void Zonotope::add_to_row(std::size_t variable, std::span<const double> sides, const Interval& offset) {
  std::ranges::copy(sides, row(variable));
  for (const double entry : sides) reach_[variable] += std::abs(entry);
  const Ball<double> moved = to_ball(Interval(centre_[variable]) + offset);
  centre_[variable] = moved.middle;
  slack_[variable] += moved.radius;
}

void Zonotope::measure() {
  for (std::size_t i = 0; i < dimension_; ++i) reach_[i] = rows::norm(row(i), padded_count());
}

Interval Zonotope::side(std::size_t variable) const {
  return to_interval({centre_[variable], reach_[variable] + slack_[variable]});
}

bool Zonotope::is_finite() const {
  // Rounding upwards, a negative overflow stops at the largest double, so huge counts as infinite.
  for (std::size_t i = 0; i < dimension_; ++i) {
    const bool moderate = std::abs(centre_[i]) + reach_[i] + slack_[i] < rows::moderate_limit;
    if (!moderate) return false;
  }
  return true;
}

double Zonotope::excess(std::size_t variable) const {
  double assigned = 0;
  for (std::size_t k = 0; k < dimension_; ++k) assigned += std::abs(row(variable)[k]);
  return reach_[variable] - assigned + slack_[variable];
}

}  // namespace quasar
