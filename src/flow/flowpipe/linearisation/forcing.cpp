#include "forcing.hpp"

#include "error_basis.hpp"

namespace quasar {

void Forcing::fit(const Linearisation& field, const Sweep& sweep) {
  const std::size_t n = sweep.slack.size();
  std::optional<ErrorBasis> basis = field.second_orders().empty() ? std::nullopt : error_basis(field);
  if (!basis) return keep_apart(field);
  shares_ = std::move(basis->shares);
  directions_.reset(n, field.controls() + shares_.rows());
  for (std::size_t i = 0; i < n; ++i) {
    std::copy_n(field.slopes().row(i) + n, field.controls(), directions_.row(i));
    std::copy_n(basis->directions.row(i), shares_.rows(), directions_.row(i) + field.controls());
  }
  const Matrix covariance = covariance_of_arguments(field, sweep);
  groups_.clear();
  for (std::size_t k = 0; k < shares_.rows(); ++k) groups_.push_back(group_of(field, k, covariance));
  refit(field, sweep);
  if (!is_smaller(field, directions_, bounds_.disturbances)) keep_apart(field);
}

void Forcing::keep_apart(const Linearisation& field) {
  const std::size_t n = field.slopes().rows();
  shares_.reset(0, 0);
  directions_.reset(n, field.disturbances().size());
  for (std::size_t i = 0; i < n; ++i)
    std::copy_n(field.slopes().row(i) + n, directions_.columns(), directions_.row(i));
  bounds_.disturbances.assign(field.disturbances().begin(), field.disturbances().end());
  bounds_.offsets = field.offsets();
}

// For the field's directions E, the basis B and the shares C, E e = B (C e) + (E - B C) e.
void Forcing::refit(const Linearisation& field, const Sweep& sweep) {
  bounds_.disturbances.assign(field.disturbances().begin(), field.disturbances().end());
  bounds_.offsets = field.offsets();
  if (shares_.rows() == 0) return;
  const std::size_t n = directions_.rows();
  const std::size_t controls = field.controls();
  bounds_.disturbances.resize(controls);
  for (std::size_t k = 0; k < shares_.rows(); ++k)
    bounds_.disturbances.push_back(joined_error(field, k, sweep));
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = 0; j < shares_.columns(); ++j) {
      BallSum<double> rest;
      rest.add({field.slopes()(i, n + controls + j), 0});
      for (std::size_t k = 0; k < shares_.rows(); ++k)
        rest.add_product({-directions_(i, controls + k), 0}, Ball<double>{shares_(k, j), 0});
      bounds_.offsets[i] += to_interval(rest.total()) * field.disturbances()[controls + j];
    }
  }
}

auto Forcing::group_of(const Linearisation& field, std::size_t index, const Matrix& covariance) const
    -> Group {
  const std::size_t d = covariance.rows();
  Matrix form(d, d);
  Matrix sizes(d, d);
  const auto add = [&](double weight, std::span<const double> left, std::span<const double> right) {
    for (std::size_t a = 0; a < d && weight != 0; ++a) {
      for (std::size_t b = 0; b < d && left[a] != 0; ++b) {
        const double half = weight * left[a] * right[b] / 2;
        form(a, b) += half;
        form(b, a) += half;
        sizes(a, b) += 2 * std::abs(weight) * std::abs(left[a]) * std::abs(right[b]);
      }
    }
  };
  for (std::size_t j = 0; j < shares_.columns(); ++j) {
    const Linearisation::SecondOrder& error = field.second_orders()[j];
    add(shares_(index, j) * error.weight, error.factors[0], error.factors[1]);
  }
  Group group{squares_of(form, covariance), Matrix(d, d)};
  for (const Square& square : group.squares) add(-square.weight, square.direction, square.direction);
  for (std::size_t a = 0; a < d; ++a) {
    for (std::size_t b = 0; b < d; ++b)
      group.blur(a, b) = std::abs(form(a, b)) + rounding_slop(2 * (d + shares_.columns()), sizes(a, b));
  }
  return group;
}

Interval Forcing::joined_error(const Linearisation& field, std::size_t index, const Sweep& sweep) {
  Interval apart;
  Interval joined;
  for (std::size_t j = 0; j < shares_.columns(); ++j) {
    apart += Interval(shares_(index, j)) * field.disturbances()[field.controls() + j];
    joined += Interval(shares_(index, j)) * field.second_orders()[j].rest;
  }
  const Group& group = groups_[index];
  for (const auto& [weight, direction] : group.squares)
    joined += Interval(weight) * square(field.range_from_origin(direction, sweep, spread_));
  const std::vector<double> distances = field.distances_from_origin();
  std::vector<double> blurs(distances.size());
  group.blur.add_magnitudes(distances, blurs);
  for (std::size_t a = 0; a < blurs.size(); ++a) joined += Interval::around_zero(blurs[a] * distances[a]);
  return apart.overlaps(joined) && !joined.is_empty() ? intersect(apart, joined) : apart;
}

}  // namespace quasar
