// Let y be the central solution from the same start as x, e = x - y, and v the controls' offset. By the
// mean value theorem e' = A e + B v, with A and B in the field's Jacobian over a box that holds x and y.
// With their midpoints, e' = A0 e + B0 v + w for a small w. Integrating twice,
//   e(t) = integral of (I + (t - s) A0) (B0 v + w) ds + A0^2 (double integral of e).
#include "quasar/flow/steps/disturbance.hpp"

#include "quasar/logic/derivative.hpp"
#include "quasar/model/state_space.hpp"

namespace quasar {
namespace {

std::vector<Term> jacobian_of(const ControlledField& field) {
  std::vector<Term> slopes;
  for (const Term& rate : field.rates) {
    for (std::size_t j = 0; j < field.rates.size() + field.controls.size(); ++j) {
      slopes.push_back(partial_derivative(rate, j));
    }
  }
  return slopes;
}

Ball<double> middle_of(const Interval& value) { return {to_ball(value).middle, 0}; }

}  // namespace

Disturbance::Disturbance(const ControlledField& field)
    : dimension_(field.rates.size()),
      field_(field.rates),
      jacobian_(jacobian_of(field)),
      arguments_(dimension_),
      offset_(dimension_),
      speed_(dimension_),
      first_order_(dimension_),
      second_order_(dimension_),
      direct_(dimension_),
      indirect_(dimension_) {
  for (const Interval& range : range_box(field.controls)) {
    arguments_.push_back(range);
    central_.emplace_back(range.midpoint());
    offset_.push_back(range.radius());
  }
}

bool Disturbance::differentiate(BoxView<Interval> box) {
  for (std::size_t i = 0; i < dimension_; ++i) arguments_[i] = box[i] + Interval::around_zero(offset_[i]);
  field_.evaluate(arguments_);
  jacobian_.evaluate(arguments_);
  for (std::size_t i = 0; i < jacobian_.size(); ++i) {
    if (!jacobian_[i].is_bounded()) return false;
  }
  return field_.is_regular() && jacobian_.is_regular();
}

double Disturbance::growth_rate(BoxView<Interval> box, std::span<const double> scales) {
  std::fill_n(offset_.begin(), dimension_, 0.0);
  if (!differentiate(box)) return 0;
  double fastest = 0;
  for (std::size_t i = 0; i < dimension_; ++i) {
    double rate = 0;
    for (std::size_t j = 0; j < dimension_; ++j) rate += slope(i, j).magnitude() * scales[j] / scales[i];
    fastest = std::max({fastest, rate, field_[i].magnitude() / scales[i]});
  }
  return fastest;
}

double Disturbance::speed_bound(std::size_t rate) const {
  double speed = 0;
  for (std::size_t j = 0; j < offset_.size(); ++j) speed += slope(rate, j).magnitude() * offset_[j];
  return speed;
}

// While |e| <= offset, |e'| <= speed. If length * speed < offset, e cannot reach that bound in the step.
bool Disturbance::bound(BoxView<Interval> tube, double length) {
  std::fill_n(offset_.begin(), dimension_, 0.0);
  for (int attempt = 0; attempt < 4; ++attempt) {
    if (!differentiate(tube)) return false;
    bool holds = true;
    for (std::size_t i = 0; i < dimension_; ++i) {
      speed_[i] = speed_bound(i);
      holds = holds && length * speed_[i] < offset_[i];
    }
    if (holds) {
      bound_remainders(length);
      return true;
    }
    for (std::size_t sweep = 0; sweep < 3; ++sweep) {
      for (std::size_t i = 0; i < dimension_; ++i) offset_[i] = (1.25 * length * speed_bound(i)) + 1e-100;
    }
  }
  return false;
}

void Disturbance::bound_remainders(double length) {
  for (std::size_t i = 0; i < dimension_; ++i) {
    first_order_[i] = 0;
    for (std::size_t j = 0; j < offset_.size(); ++j)
      first_order_[i] += to_ball(slope(i, j)).radius * offset_[j];
  }
  for (std::size_t i = 0; i < dimension_; ++i) {
    second_order_[i] = 0;
    for (std::size_t j = 0; j < dimension_; ++j) {
      BallSum<double> squared;
      for (std::size_t k = 0; k < dimension_; ++k)
        squared.add_product(middle_of(slope(i, k)), middle_of(slope(k, j)));
      second_order_[i] += (magnitude(middle_of(slope(i, j))) * first_order_[j] / 2) +
                          (magnitude(squared.total()) * speed_[j] * length / 6);
    }
  }
}

// At a single time t, split (t - s) into t / 2 and a rest whose magnitude integrates to t^2 / 4.
void Disturbance::add_to(Zonotope& states, const Interval& times) {
  const Ball<double> time{times.upper(), 0};
  const Ball<double> quarter_square = product(product(time, time), Ball<double>{0.25, 0});
  for (std::size_t control = dimension_; control < offset_.size(); ++control) {
    const Ball<double> offset{offset_[control], 0};
    for (std::size_t i = 0; i < dimension_; ++i) {
      BallSum<double> passed_on;
      for (std::size_t k = 0; k < dimension_; ++k)
        passed_on.add_product(middle_of(slope(i, k)), middle_of(slope(k, control)));
      const Ball<double> quarter = product(product(passed_on.total(), offset), quarter_square);
      const Ball<double> half = product(quarter, Ball<double>{2, 0});
      BallSum<double> direct;
      direct.add_product(product(middle_of(slope(i, control)), offset), time);
      if (times.is_point()) direct.add(half);
      direct_[i] = direct.total();
      indirect_[i] = times.is_point() ? quarter : half;
    }
    states.add_generator(direct_);
    states.add_generator(indirect_);
  }
  for (std::size_t i = 0; i < dimension_; ++i) {
    states.widen(i, time.middle * (first_order_[i] + (time.middle * second_order_[i])));
  }
}

}  // namespace quasar
