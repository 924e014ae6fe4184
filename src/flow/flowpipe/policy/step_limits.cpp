#include "step_limits.hpp"

#include <cmath>

#include "spectral_radius.hpp"

namespace quasar {
namespace {

/// A flat set, as at the end of a clock's period, crosses in one step of this share of the usual length.
constexpr double thinnest_slice = 1e-6;
/// How far a step is shortened for a contact that neither of its ends has.
constexpr double shortest_for_a_graze = 1.0 / 64;

/// The length in which a border that passes through the sweep is approached or crossed.
double length_at_border(const Spread& border, double length, double usual, double slices) {
  const double motion = border.centres[1] - border.centres[0];
  const double width = 2 * border.ends.row_norm(0);
  const double slice = std::max(thinnest_slice * usual, length * width / (slices * std::abs(motion)));
  if (!(1.5 * slice < length)) return length;
  const double gap = (motion > 0 ? -1 : 1) * (border.centres[0] + border.offset.midpoint()) - (width / 2);
  const double approach = (length * gap / std::abs(motion)) - (slice / 2);
  if (approach >= length) return length > shortest_for_a_graze * usual ? length / 2 : length;
  return std::max(slice, approach);
}

}  // namespace

double stiff_length(const Matrix& slopes, double rate, double angle) {
  // A stiff step costs several short ones, and past the last squaring its rounding errors begin to show.
  constexpr int first_squaring = 4;
  constexpr int last_squaring = 20;
  // Bounds go through |exp(A t)|, so they grow too fast if that magnifies by more than this.
  constexpr double most_magnification = 1.5;
  Exponential series;
  if (!(rate > 0) || !series.expand(slopes, 1 / rate)) return 0;
  const auto radius_of = [](const Matrix& matrix) {
    return spectral_radius(matrix.rows(), std::bind_front(&Matrix::add_magnitudes, &matrix));
  };
  Matrix map = series.at_end();
  Matrix product;
  double longest = 0;
  for (int k = 1; k <= last_squaring; ++k) {
    multiply(map, map, product);
    std::swap(map, product);
    if (k < first_squaring) continue;
    multiply(slopes, map, product);
    const double length = std::ldexp(1 / rate, k);
    const bool is_slow = length * radius_of(product) <= angle && radius_of(map) <= most_magnification;
    if (!is_slow) break;
    longest = length;
  }
  return longest;
}

double length_to_anchor(std::span<const Anchor> anchors, const FlowpipeLeg& leg,
                        std::span<const double> velocity, double length) {
  for (const Anchor& anchor : anchors) {
    if (anchor.mode != leg.mode || anchor.arrival) continue;
    // The squared distance from its centre, in units of its sides, is a parabola in the time.
    std::array<double, 3> parabola{};
    for (std::size_t k = 0; k < anchor.sides.size(); ++k) {
      double place = -anchor.sides[k].midpoint();
      double speed = 0;
      for (std::size_t i = 0; i < velocity.size(); ++i) {
        place += anchor.frame.coordinates(k, i) * leg.set.centre[i];
        speed += anchor.frame.coordinates(k, i) * velocity[i];
      }
      const double square = anchor.sides[k].radius() * anchor.sides[k].radius();
      if (speed == 0 || square == 0) continue;
      parabola = {parabola[0] + (place * place / square), parabola[1] + (place * speed / square),
                  parabola[2] + (speed * speed / square)};
    }
    const double nearest = -parabola[1] / parabola[2];
    const bool passes_through =
        parabola[0] + (parabola[1] * nearest) < 9 && parabola[2] * length * length > 0.01;
    if (passes_through && nearest > length / 100 && nearest < length) return nearest;
  }
  return length;
}

double length_at_guards(CompiledMode& mode, const LinearisedStep& step, double length, double usual,
                        double slices) {
  double result = length;
  for (CompiledMode::Exit& exit : mode.exits) {
    if (!exit.later.may_hold(step.sweep())) continue;
    for (const Spread& border : exit.later.borders())
      result = std::min(result, length_at_border(border, length, usual, slices));
  }
  return result;
}

double length_at_unsafe(CompiledMode& mode, const LinearisedStep& step, double length, double usual) {
  const bool grazes = length > shortest_for_a_graze * usual && mode.unsafe.may_hold(step.sweep()) &&
                      !mode.unsafe.may_hold(Sweep::of(step.end()));
  return grazes ? length / 2 : length;
}

}  // namespace quasar
