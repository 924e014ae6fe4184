// Past coefficient 0, every recurrence is a sum of products, and slopes follow from the identity
// a(x) b(x) - a(p) b(p) = (a(x) - a(p)) b(x) + a(p) (b(x) - b(p)). Slopes are about half as wide as
// derivatives. At coefficient 0, a function's slope is its derivative over the box, by the mean value
// theorem.
#include "quasar/flow/series/series_expansion.hpp"

#include "quasar/logic/evaluator.hpp"
#include "quasar/numeric/simd.hpp"

namespace quasar {
namespace {

using Rule = SeriesInstruction::Rule;

Interval start_of(const SeriesSum& sum, const Box& start) {
  Interval total = sum.constant;
  for (const SeriesTerm& term : sum.terms) total += term.coefficient * start[term.source];
  return total;
}

template <class Vector>
BallSum<Vector> add_up(const SeriesSum& sum, const Ball<Vector>* coefficients, std::size_t stride) {
  BallSum<Vector> total;
  for (const SeriesTerm& term : sum.terms) total.add_product(coefficients[term.source * stride], term.ball);
  return total;
}

Ball<double> negated(const Ball<double>& ball) { return {-ball.middle, ball.radius}; }

/// Smoothness fails where a value or a derivative is unbounded, on the cut of atan2, and at a kink.
bool is_smooth_step(const SeriesInstruction& step, const Box& start, const Interval& result) {
  const Interval& left = start[step.value.left];
  const Interval& right = start[step.value.right];
  if (result.is_empty() || !result.is_bounded()) return false;
  if (step.value.op == Op::atan2) return right.lower() > 0 || !left.contains(0.0);
  return step.rule != Rule::choice || !left.overlaps(right);
}

}  // namespace

SeriesExpansion::SeriesExpansion(std::shared_ptr<const SeriesProgram> program)
    : program_(std::move(program)),
      values_(program_->registers() * stride),
      start_(program_->registers()),
      chosen_(program_->code.size()) {
  for (std::size_t k = 1; k < stride; ++k) {
    reciprocals_[k] = reciprocal_ball(static_cast<double>(k));
  }
}

void SeriesExpansion::start_lane(int lane, BoxView<Interval> box) {
  std::ranges::copy(box, start_.begin());
  smooth_[lane] = std::ranges::all_of(box, &Interval::is_bounded);
  for (std::size_t i = 0; i < program_->code.size() && smooth_[lane]; ++i) {
    const SeriesInstruction& step = program_->code[i];
    const Instruction& value = step.value;
    Interval& result = start_[program_->first_result + i];
    result = value.op == Op::constant
                 ? start_of(step.sum, start_)
                 : apply_operation(value.op, start_[value.left], start_[value.right], value.exponent);
    smooth_[lane] = is_smooth_step(step, start_, result);
    // The boxes are nested, so wherever both lanes are smooth they make the same choice.
    if (step.rule == Rule::choice && smooth_[lane]) {
      chosen_[i] =
          (start_[step.a].upper() < start_[step.b].lower()) == (value.op == Op::min) ? step.a : step.b;
    }
  }
  const auto store = [&](std::size_t place, const Interval& value) {
    const Ball<double> ball = to_ball(value);
    values_[place].middle[lane] = ball.middle;
    values_[place].radius[lane] = ball.radius;
  };
  for (std::size_t i = 0; i < start_.size(); ++i) store(i * stride, start_[i]);
  for (std::size_t i = 0; i < program_->dimension(); ++i) {
    store((i * stride) + 1, start_of(program_->state_rates[i], start_));
  }
}

void SeriesExpansion::raise_values(int k) {
  const SeriesProgram& program = *program_;
  Ball<Pair>* const values = values_.data();
  for (std::size_t i = 0; i < program.code.size(); ++i) {
    const std::size_t result = program.first_result + i;
    if (k > program.degrees[result]) continue;
    const SeriesInstruction& step = program.code[i];
    const Ball<Pair>* const a = values + (step.a * stride);
    const Ball<Pair>* const b = values + (step.b * stride);
    Ball<Pair>* const r = values + (result * stride);
    switch (step.rule) {
      case Rule::sum: r[k] = add_up(step.sum, values + k, stride).total(); break;
      case Rule::weighted: r[k] = product(a[k], Ball<double>{static_cast<double>(k), 0}); break;
      case Rule::reciprocal: r[k] = product(a[k], Ball<Pair>{-r[0].middle, r[0].radius}); break;
      case Rule::choice: r[k] = values[(chosen_[i] * stride) + k]; break;
      default: {
        BallSum<Pair> sum;
        for (auto [j, last] = program.summed_range(step, k); j <= last; ++j) sum.add_product(a[j], b[k - j]);
        r[k] = step.rule == Rule::chain ? product(sum.total(), reciprocals_[k]) : sum.total();
      }
    }
  }
  for (std::size_t i = 0; i < program.dimension(); ++i) {
    if (k >= program.degrees[i]) continue;
    values[(i * stride) + k + 1] =
        product(add_up(program.state_rates[i], values + k, stride).total(), reciprocals_[k + 1]);
  }
}

void SeriesExpansion::raise_slopes(Ball<Quad>* slopes, int k) {
  const SeriesProgram& program = *program_;
  for (std::size_t i = 0; i < program.code.size(); ++i) {
    const std::size_t result = program.first_result + i;
    if (k > program.degrees[result]) continue;
    const SeriesInstruction& step = program.code[i];
    const Ball<Quad>* const a = slopes + (step.a * stride);
    const Ball<Quad>* const b = slopes + (step.b * stride);
    const Ball<Quad>& argument = slopes[step.argument * stride];
    Ball<Quad>* const r = slopes + (result * stride);
    BallSum<Quad> sum;
    if (step.rule == Rule::sum) {
      sum = add_up(step.sum, slopes + k, stride);
    } else if (step.rule == Rule::weighted) {
      sum.add_product(a[k], Ball<double>{static_cast<double>(k), 0});
    } else if (step.rule == Rule::choice) {
      sum.add(slopes[(chosen_[i] * stride) + k]);
    } else if (step.rule == Rule::chain && k == 0) {
      sum.add_product(argument, coefficient(step.b, 0, outer));
    } else if (step.rule == Rule::reciprocal && k == 0) {
      sum.add_product(argument,
                      negated(product(coefficient(result, 0, inner), coefficient(result, 0, outer))));
    } else if (step.rule == Rule::reciprocal) {
      sum.add_product(r[0], negated(coefficient(step.a, k, outer)));
      sum.add_product(a[k], negated(coefficient(result, 0, inner)));
    } else {
      for (auto [j, last] = program.summed_range(step, k); j <= last; ++j) {
        sum.add_product(a[j], coefficient(step.b, k - j, outer));
        sum.add_product(b[k - j], coefficient(step.a, j, inner));
      }
    }
    r[k] = step.rule == Rule::chain && k > 1 ? product(sum.total(), reciprocals_[k]) : sum.total();
  }
  for (std::size_t i = 0; i < program.dimension(); ++i) {
    if (k >= program.degrees[i]) continue;
    slopes[(i * stride) + k + 1] =
        product(add_up(program.state_rates[i], slopes + k, stride).total(), reciprocals_[k + 1]);
  }
}

void SeriesExpansion::expand(BoxView<Interval> inner_box, BoxView<Interval> outer_box, int order) {
  start_lane(inner, inner_box);
  start_lane(outer, outer_box);
  if (!smooth_[inner]) return;
  run_vectorised([&] {
    for (int k = 1; k < order; ++k) raise_values(k);
  });
}

void SeriesExpansion::expand_slopes(std::span<const std::size_t> variables, int order) {
  const std::size_t block_size = program_->registers() * stride;
  const std::size_t blocks = (variables.size() + slopes_per_block - 1) / slopes_per_block;
  if (slopes_.size() < blocks * block_size) slopes_.resize(blocks * block_size);
  for (std::size_t block = 0; block < blocks; ++block) {
    for (std::size_t i = 0; i < program_->dimension(); ++i) slopes_[(block * block_size) + (i * stride)] = {};
  }
  for (std::size_t j = 0; j < variables.size(); ++j) {
    slopes_[(j / slopes_per_block * block_size) + (variables[j] * stride)].middle[j % slopes_per_block] = 1;
  }
  run_vectorised([&] {
    for (std::size_t block = 0; block < blocks; ++block) {
      for (int k = 0; k < order; ++k) raise_slopes(&slopes_[block * block_size], k);
    }
  });
}

}  // namespace quasar
