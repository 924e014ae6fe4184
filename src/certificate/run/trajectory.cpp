#include "trajectory.hpp"

#include "shape_map.hpp"

namespace quasar {
namespace {

constexpr double tolerance = 1e-15;

/// Errors are measured against the size of the start, where that is far below the range's.
std::vector<double> error_scales(std::vector<double> scales, const Box& start) {
  for (std::size_t i = 0; i < scales.size(); ++i) {
    scales[i] = std::min(scales[i], std::max(1e-2 * scales[i], 10 * start[i].magnitude()));
  }
  return scales;
}

}  // namespace

Trajectory::Trajectory(const std::vector<Term>& rates, const std::vector<double>& scales, const Box& start,
                       const Zonotope& shape, double duration)
    : integrator_({rates, {}}, error_scales(scales, start)),
      duration_(duration),
      rough_length_(std::ldexp(1.0, std::ilogb(duration) - 26)),
      rates_(rates),
      rough_slice_(start) {
  integrator_.start(start);
  integrator_.state().shape = shape;
}

bool Trajectory::prepare() {
  const bool smooth = integrator_.prepare(tolerance, 2 * duration_);
  rough_ = (!smooth || integrator_.length() < rough_length_ / 16) && prepare_rough();
  return smooth || rough_;
}

// If f is continuous on a box and moves the start only to its inside, Peano's theorem gives a solution,
// and none can leave.
bool Trajectory::prepare_rough() {
  const Box& start = integrator_.state().box;
  rough_tube_ = start;
  for (int attempt = 0; attempt < 12; ++attempt) {
    rates_.evaluate(rough_tube_);
    if (!rates_.is_regular()) return false;
    bool inside = true;
    for (std::size_t i = 0; i < start.size(); ++i) {
      const Interval move = Interval(0, rough_length_) * rates_[i];
      const Interval reach = start[i] + move;
      if (reach.lower() > rough_tube_[i].lower() && reach.upper() < rough_tube_[i].upper()) continue;
      inside = false;
      rough_tube_[i] = reach + Interval::around_zero((0.5 * move.magnitude()) + 1e-200);
    }
    if (inside) return true;
  }
  return false;
}

const Box& Trajectory::enclose(const Interval& times) {
  if (!rough_) return integrator_.enclose(times).box;
  for (std::size_t i = 0; i < rough_slice_.size(); ++i)
    rough_slice_[i] = integrator_.state().box[i] + times * rates_[i];
  return rough_slice_;
}

Enclosure Trajectory::enclose_with_shape(const Interval& times) {
  if (!rough_) return integrator_.enclose(times);
  Box moves;
  for (std::size_t i = 0; i < rough_slice_.size(); ++i) moves.push_back(times * rates_[i]);
  return {enclose(times), shifted(integrator_.state().shape, moves)};
}

void Trajectory::advance(double time) {
  if (rough_) {
    Enclosure next = enclose_with_shape(Interval(time));
    integrator_.start(next.box);
    integrator_.state().shape = std::move(next.shape);
  } else {
    integrator_.advance(Interval(time));
  }
  elapsed_ += Interval(time);
}

}  // namespace quasar
