#include "crossing_shape.hpp"

namespace quasar {
namespace {

using Slice = Crossing::Slice;

/// A border is a face if the others leave it less than this share of its range.
constexpr double face_share = 0.25;
/// How much a projection prefers the direction of the flow, along which the runs really reach the face.
constexpr double weight_of_time = 1e6;
/// A variable counts as flat if it varies no more than the rounding of a number this many times its extent.
constexpr double error_scale = 1e5;
constexpr double thinnest_axis = 1e-3;

bool is_face(const Spread& border, std::span<const Spread> borders) {
  Interval left = intersect(border.range(), Interval(-infinity, 0));
  for (const Spread& other : borders) {
    if (&other != &border) left = intersect(left, border.range_where_nonpositive(other));
  }
  // A border that merely clips the slice's tip would do so at any depth.
  const auto opposes = [&](const Spread& other) {
    const double ratio = border.range().width() / other.range().width();
    return border.range_with(ratio, other).width() < face_share * border.range().width();
  };
  return std::ranges::any_of(borders, opposes) &&
         (left.is_empty() || left.width() < face_share * border.range().width());
}

/// Moves the set, and the borders with it, onto the zeros of one border.
void project(Slice& slice, const Spread& face) {
  const std::size_t order = slice.set.order();
  std::vector<double> weights(face.ends.row(0), face.ends.row(0) + order);
  weights[slice.common] *= weight_of_time;
  double total = 0;
  for (std::size_t j = 0; j < order; ++j) total += weights[j] * face.ends(0, j);
  if (!(total > least_magnitude)) return;
  const auto move = [&](double* row, double& centre) {
    double direction = 0;
    for (std::size_t j = 0; j < order; ++j) direction += row[j] * weights[j] / total;
    for (std::size_t j = 0; j < order; ++j) row[j] -= direction * face.ends(0, j);
    centre -= direction * (face.centres[0] + face.offset.midpoint());
  };
  for (std::size_t i = 0; i < slice.set.dimension(); ++i)
    move(slice.set.generators.row(i), slice.set.centre[i]);
  for (Spread& border : slice.borders) {
    for (std::size_t end = 0; end < 2; ++end) move(border.ends.row(end), border.centres[end]);
  }
}

Slice on_faces(const Slice& slice) {
  Slice result = slice;
  for (std::size_t k = 0; k < slice.borders.size(); ++k) {
    const Spread face = result.borders[k];
    const bool is_new = face.ends.row_norm(0) > 1e-6 * slice.borders[k].ends.row_norm(0);
    if (is_new && is_face(slice.borders[k], slice.borders)) project(result, face);
  }
  return result;
}

}  // namespace

CrossingShape guess_shape(std::span<const Slice> slices) {
  const std::size_t n = slices[0].set.dimension();
  std::vector<Slice> projected;
  std::vector<double> counts;
  std::vector<double> centre(n);
  for (const Slice& slice : slices) {
    projected.push_back(on_faces(slice));
    counts.resize(std::max(counts.size(), slice.common));
    for (std::size_t j = 0; j < slice.common; ++j) ++counts[j];
    for (std::size_t i = 0; i < n; ++i)
      centre[i] += projected.back().set.centre[i] / static_cast<double>(slices.size());
  }
  Matrix mean(n, counts.size());
  for (const Slice& slice : projected) {
    for (std::size_t i = 0; i < n; ++i) {
      for (std::size_t j = 0; j < slice.common; ++j) mean(i, j) += slice.set.generators(i, j) / counts[j];
    }
  }
  Matrix rests(n, 0);
  for (const Slice& slice : projected) {
    const std::size_t first = rests.columns();
    rests.resize_columns(first + slice.set.order() + 1);
    for (std::size_t i = 0; i < n; ++i) {
      for (std::size_t j = 0; j < slice.set.order(); ++j)
        rests(i, first + j) = slice.set.generators(i, j) - (j < slice.common ? mean(i, j) : 0);
      rests(i, rests.columns() - 1) = slice.set.centre[i] - centre[i];
    }
  }
  // Across a face only the slices' errors are left, which must not seem to predict the other variables.
  for (std::size_t i = 0; i < n; ++i)
    centre[i] = std::abs(centre[i]) + (error_scale * slices.back().set.radius(i));
  return {std::move(mean), fit_frame(rests, centre, thinnest_axis).frame};
}

}  // namespace quasar
