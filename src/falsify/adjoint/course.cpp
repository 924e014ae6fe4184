#include "course.hpp"

namespace quasar::adjoint {

void Course::clear(std::size_t dimension) {
  dimension_ = dimension;
  legs.clear();
  times_.clear();
  values_.clear();
}

void Course::add_node(double time, std::span<const double> state, std::span<const double> rates) {
  times_.push_back(time);
  values_.insert(values_.end(), state.begin(), state.end());
  values_.insert(values_.end(), rates.begin(), rates.end());
}

void Course::interpolate(std::size_t node, double time, std::span<double> result) const {
  const double step = times_[node + 1] - times_[node];
  const double at = step > 0 ? (time - times_[node]) / step : 0;
  const std::span<const double> from = state(node);
  const std::span<const double> from_rates = rates(node);
  const std::span<const double> to = state(node + 1);
  const std::span<const double> to_rates = rates(node + 1);
  for (std::size_t i = 0; i < dimension_; ++i)
    result[i] = hermite(at, from[i], step * from_rates[i], to[i], step * to_rates[i]);
}

void Course::cut(std::size_t leg, std::size_t node, double time) {
  legs.resize(leg + 1);
  Leg& kept = legs.back();
  kept.jump.reset();
  kept.has_leeway = false;
  if (time < times_[kept.last]) kept.event = nullptr;
  kept.last = node;
  if (time > times_[node]) {
    std::vector<double> end(2 * dimension_);
    interpolate(node, time, end);
    const double at = (time - times_[node]) / (times_[node + 1] - times_[node]);
    for (std::size_t i = 0; i < dimension_; ++i)
      end[dimension_ + i] = ((1 - at) * rates(node)[i]) + (at * rates(node + 1)[i]);
    times_[++kept.last] = time;
    std::ranges::copy(end, &values_[2 * kept.last * dimension_]);
  }
  times_.resize(kept.last + 1);
  values_.resize(2 * times_.size() * dimension_);
}

}  // namespace quasar::adjoint
