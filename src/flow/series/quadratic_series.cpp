#include "quasar/flow/series/quadratic_series.hpp"

#include "../sets/rows.hpp"
#include "quasar/logic/derivative.hpp"
#include "quasar/numeric/simd.hpp"

namespace quasar {
namespace {

using Rule = SeriesInstruction::Rule;

Evaluator<Interval> with_derivatives(const Instruction& value) {
  const Term argument = Term::variable(0);
  std::vector<Term> terms{value.op == Op::integer_power ? pow(argument, value.exponent)
                                                        : Term::apply(value.op, argument)};
  while (terms.size() < 3) terms.push_back(partial_derivative(terms.back(), 0));
  return Evaluator<Interval>(terms);
}

}  // namespace

bool QuadraticSeries::suits(const SeriesProgram& program) {
  return !program.code.empty() && std::ranges::none_of(program.code, [](const SeriesInstruction& step) {
    return step.value.op == Op::atan2;
  });
}

QuadraticSeries::QuadraticSeries(std::shared_ptr<const SeriesProgram> program)
    : program_(std::move(program)) {
  for (const SeriesInstruction& step : program_->code) {
    const bool is_function = step.rule == Rule::chain || step.rule == Rule::reciprocal;
    functions_.push_back(is_function ? std::optional(with_derivatives(step.value)) : std::nullopt);
  }
}

bool QuadraticSeries::start(BoxView<Interval> box, std::span<double> slack) {
  sides_.clear();
  for (std::size_t i = 0; i < box.size(); ++i) {
    if (box[i].width() > 1e-9 * box[i].magnitude()) sides_.push_back(i);
  }
  const std::size_t k = sides_.size();
  if (k == 0 || k > max_symbols) return false;
  linear_width_ = padded_to_quads(k + 1);
  width_ = linear_width_ + padded_to_quads(k * (k + 1) / 2);
  present_.assign(box.size() * width_, 0);
  next_ = present_;
  row_.resize(width_);
  outer_.resize(k * linear_width_);
  for (std::size_t i = 0; i < box.size(); ++i) {
    present_[(i * width_) + k] = to_ball(box[i]).middle;
    slack[i] = to_ball(box[i]).radius;
  }
  for (std::size_t j = 0; j < k; ++j) present_[(sides_[j] * width_) + j] = std::exchange(slack[sides_[j]], 0);
  return true;
}

/// The values of the constant and the products. A square lies in [0, 1].
Interval QuadraticSeries::quadratic_range(const double* coefficients) const {
  const std::size_t k = sides_.size();
  double above = 0;
  double minus_below = 0;
  const double* product = coefficients + linear_width_;
  for (std::size_t i = 0; i < k; ++i) {
    for (std::size_t j = i; j < k; ++j, ++product) {
      const double size = std::abs(*product);
      above += i == j ? (size + *product) / 2 : size;
      minus_below += i == j ? (size - *product) / 2 : size;
    }
  }
  return Interval(coefficients[k]) + Interval(-minus_below, above);
}

Interval QuadraticSeries::range(std::size_t variable) const {
  const double* const coefficients = &present_[variable * width_];
  double linear = 0;
  for (std::size_t j = 0; j < sides_.size(); ++j) linear += std::abs(coefficients[j]);
  return quadratic_range(coefficients) + Interval::around_zero(linear);
}

bool QuadraticSeries::is_flat() const {
  for (std::size_t i = 0; i < program_->dimension(); ++i) {
    if (rows::norm(&present_[(i * width_) + linear_width_], width_ - linear_width_) > 1e-6 * range(i).width())
      return false;
  }
  return true;
}

Interval QuadraticSeries::split_next(std::size_t variable, std::span<double> linear) const {
  const double* const coefficients = &next_[variable * width_];
  std::ranges::fill(linear, 0.0);
  for (std::size_t j = 0; j < sides_.size(); ++j) linear[sides_[j]] = coefficients[j];
  return quadratic_range(coefficients);
}

void QuadraticSeries::begin_sum() {
  for (std::size_t c = 0; c < width_; c += 4) rows::store(&row_[c], Quad{});
  has_outer_ = false;
  error_ = size_ = 0;
  terms_ = 2;
}

void QuadraticSeries::add_multiple(std::size_t place, const Ball<double>& factor) {
  const Sizes& sizes = sizes_[place];
  rows::add_multiple(row_.data(), factor.middle, polynomial(place), width_);
  error_ += (std::abs(factor.middle) * sizes.error) + (factor.radius * (sizes.total() + sizes.error));
  size_ += std::abs(factor.middle) * sizes.total();
  ++terms_;
}

void QuadraticSeries::add_constant(const Interval& value) {
  const Ball<double> ball = to_ball(value);
  row_[sides_.size()] += ball.middle;
  error_ += ball.radius;
  size_ += std::abs(ball.middle);
  ++terms_;
}

/// The terms of degrees three and four go into the error.
void QuadraticSeries::add_product(std::size_t a, std::size_t b) {
  const std::size_t k = sides_.size();
  const double* const left = polynomial(a);
  const double* const right = polynomial(b);
  const double constant = row_[k] + (left[k] * right[k]);
  for (std::size_t c = 0; c < width_; c += 4) {
    rows::store(&row_[c], rows::load(&row_[c]) +
                              ((left[k] * rows::load(right + c)) + (right[k] * rows::load(left + c))));
  }
  row_[k] = constant;
  if (!std::exchange(has_outer_, true)) std::ranges::fill(outer_, 0.0);
  for (std::size_t i = 0; i < k; ++i)
    rows::add_multiple(&outer_[i * linear_width_], left[i], right, linear_width_);

  const Sizes& p = sizes_[a];
  const Sizes& q = sizes_[b];
  error_ += (p.linear * q.quadratic) + (p.quadratic * (q.linear + q.quadratic)) +
            (p.error * (q.total() + q.error)) + (q.error * p.total());
  size_ += p.total() * q.total();
  terms_ += 3;
}

void QuadraticSeries::end_sum(std::size_t place, const Ball<double>& factor) {
  const std::size_t k = sides_.size();
  double* product = &row_[linear_width_];
  for (std::size_t i = 0; i < k && has_outer_; ++i) {
    *product++ += outer_[(i * linear_width_) + i];
    for (std::size_t j = i + 1; j < k; ++j)
      *product++ += outer_[(i * linear_width_) + j] + outer_[(j * linear_width_) + i];
  }
  double* const result = polynomial(place);
  for (std::size_t c = 0; c < width_; c += 4) rows::store(result + c, factor.middle * rows::load(&row_[c]));
  const double constant = std::exchange(result[k], 0);
  const double error = error_ + rows::rounding_error(terms_ + 2, size_);
  sizes_[place] = {std::abs(constant), rows::norm(result, linear_width_),
                   rows::norm(result + linear_width_, width_ - linear_width_),
                   (std::abs(factor.middle) * error) + (factor.radius * (size_ + error))};
  result[k] = constant;
}

void QuadraticSeries::add_up(const SeriesSum& sum, int order) {
  if (order == 0) add_constant(sum.constant);
  for (const SeriesTerm& term : sum.terms) {
    if (order <= program_->degrees[term.source]) add_multiple(slot(term.source, order), term.ball);
  }
}

// Taylor's theorem around the argument's constant c: f(u) = f(c) + f'(c) (u - c) + f''(v) (u - c)^2 / 2.
void QuadraticSeries::start_function(std::size_t instruction) {
  const std::size_t argument = slot(program_->code[instruction].argument, 0);
  const std::size_t offset = slot(program_->registers(), 0);
  const std::size_t square = offset + 1;
  const Interval centre(polynomial(argument)[sides_.size()]);
  std::copy_n(polynomial(argument), width_, polynomial(offset));
  polynomial(offset)[sides_.size()] = 0;
  sizes_[offset] = sizes_[argument];
  sizes_[offset].constant = 0;
  begin_sum();
  add_product(offset, offset);
  end_sum(square);

  Evaluator<Interval>& function = functions_[instruction].value();
  const Interval values = centre + Interval::around_zero(sizes_[offset].total() + sizes_[offset].error);
  begin_sum();
  function.evaluate({&values, 1});
  add_multiple(square, to_ball(function.is_regular() ? function[2] * Interval(0.5) : Interval::entire()));
  function.evaluate({&centre, 1});
  add_constant(function[0]);
  add_multiple(offset, to_ball(function[1]));
}

void QuadraticSeries::raise(const SeriesExpansion& plain, std::size_t instruction, int order) {
  const SeriesInstruction& step = program_->code[instruction];
  const std::size_t result = program_->first_result + instruction;
  const std::vector<int>& degrees = program_->degrees;
  Ball<double> factor{1, 0};
  begin_sum();
  if (order == 0 && functions_[instruction]) {
    start_function(instruction);
  } else if (step.rule == Rule::sum) {
    add_up(step.sum, order);
  } else if (step.rule == Rule::weighted) {
    add_multiple(slot(step.a, order), {static_cast<double>(order), 0});
  } else if (step.rule == Rule::choice) {
    if (order <= degrees[plain.chosen(instruction)])
      add_multiple(slot(plain.chosen(instruction), order), factor);
  } else if (step.rule == Rule::reciprocal) {
    add_product(slot(result, 0), slot(step.a, order));
    factor.middle = -1;
  } else {
    for (auto [j, last] = program_->summed_range(step, order); j <= last; ++j)
      add_product(slot(step.a, j), slot(step.b, order - j));
    if (step.rule == Rule::chain) factor = reciprocal_ball(order);
  }
  end_sum(slot(result, order), factor);
}

void QuadraticSeries::expand(const SeriesExpansion& plain, BoxView<Interval> controls, int order) {
  const SeriesProgram& program = *program_;
  order_ = order;
  orders_ = static_cast<std::size_t>(order) + 1;
  sizes_.resize(std::max(sizes_.size(), (program.registers() + 1) * orders_));
  coefficients_.resize(std::max(coefficients_.size(), sizes_.size() * width_));
  run_vectorised([&] {
    for (std::size_t i = 0; i < program.first_result; ++i) {
      begin_sum();
      if (i < program.dimension()) {
        std::copy_n(&present_[i * width_], width_, row_.begin());
      } else {
        add_constant(controls[i - program.dimension()]);
      }
      end_sum(slot(i, 0));
    }
    for (int k = 0; k < order; ++k) {
      for (std::size_t i = 0; i < program.code.size(); ++i) {
        if (k <= program.degrees[program.first_result + i]) raise(plain, i, k);
      }
      for (std::size_t i = 0; i < program.dimension(); ++i) {
        if (k >= program.degrees[i]) continue;
        begin_sum();
        add_up(program.state_rates[i], k);
        end_sum(slot(i, k + 1), reciprocal_ball(k + 1));
      }
    }
  });
}

// Horner's rule at the middle time m gives the polynomial. Its partial sums are the coefficients of the
// divided difference, which says how far the series moves between m and the other times.
void QuadraticSeries::evaluate(const Interval& times, std::span<double> error,
                               std::span<Ball<double>> drift) {
  const Ball<double> time = to_ball(times);
  const double latest = times.upper();
  const std::size_t k = sides_.size();
  run_vectorised([&] {
    for (std::size_t i = 0; i < program_->dimension(); ++i) {
      double* const sum = &next_[i * width_];
      std::fill_n(sum, width_, 0.0);
      Ball<double> partial;
      Ball<double> difference;
      double left_out = 0;
      double size = 0;
      double shape_speed = 0;
      const int degree = std::min(order_, program_->degrees[i]);
      for (int order = degree; order >= 0; --order) {
        const double* const term = polynomial(slot(i, order));
        const Sizes& sizes = sizes_[slot(i, order)];
        for (std::size_t c = 0; c < width_; c += 4)
          rows::store(sum + c, (time.middle * rows::load(sum + c)) + rows::load(term + c));
        left_out = (left_out * latest) + sizes.error;
        size = (size * latest) + sizes.total();
        if (order == 0 || time.radius == 0) continue;
        shape_speed = (shape_speed * latest) + (order * (sizes.linear + sizes.quadratic));
        partial = multiply_add(partial, Ball<double>{time.middle, 0}, Ball<double>{term[k], 0});
        difference = multiply_add(difference, time, partial);
      }
      drift[i] = product(difference, Ball<double>{time.radius, 0});
      error[i] = left_out + (shape_speed * time.radius) +
                 rows::rounding_error(2 * static_cast<std::size_t>(degree), degree > 0 ? size : 0);
    }
  });
}

}  // namespace quasar
