// Taylor coefficients in time that are Taylor models of degree two in the start: polynomials in k symbols
// from [-1, 1], each with a bound on what it leaves out. They track the curvature of a set, which a
// zonotope could only add up as error.
#pragma once

#include "quasar/flow/series/series_expansion.hpp"
#include "quasar/logic/evaluator.hpp"

namespace quasar {

class QuadraticSeries {
 public:
  static constexpr std::size_t max_symbols = 12;

  /// Whether the program has something to gain, and only operations that this supports.
  [[nodiscard]] static bool suits(const SeriesProgram& program);

  explicit QuadraticSeries(std::shared_ptr<const SeriesProgram> program);

  /// Makes the polynomials a bounded box, up to `slack`. Returns false if it has too many or no wide sides.
  [[nodiscard]] bool start(BoxView<Interval> box, std::span<double> slack);
  /// The values of a variable's present polynomial.
  [[nodiscard]] Interval range(std::size_t variable) const;

  /// Whether the present polynomials are so nearly linear that a zonotope would do as well.
  [[nodiscard]] bool is_flat() const;

  /// Expands the solutions from the polynomials' values. `plain` was expanded over a box that holds those,
  /// and is smooth there. The controls are constant.
  void expand(const SeriesExpansion& plain, BoxView<Interval> controls, int order);

  /// Sums the series at the given times into the next polynomials. The solutions differ from those by at
  /// most `error`, and by drift * s for one s in [-1, 1].
  void evaluate(const Interval& times, std::span<double> error, std::span<Ball<double>> drift);
  /// After `evaluate`: a variable's linear coefficients, by side of the start, and the values of the rest.
  [[nodiscard]] Interval split_next(std::size_t variable, std::span<double> linear) const;
  void advance() { present_.swap(next_); }

 private:
  /// Sums of the magnitudes of a polynomial's coefficients, by degree, and the bound on what it leaves out.
  struct Sizes {
    double constant = 0;
    double linear = 0;
    double quadratic = 0;
    double error = 0;

    [[nodiscard]] double total() const { return constant + linear + quadratic; }
  };

  [[nodiscard]] std::size_t slot(std::size_t index, int order) const {
    return (index * orders_) + static_cast<std::size_t>(order);
  }
  [[nodiscard]] double* polynomial(std::size_t place) { return &coefficients_[place * width_]; }
  [[nodiscard]] Interval quadratic_range(const double* coefficients) const;

  void begin_sum();
  void add_multiple(std::size_t place, const Ball<double>& factor);
  void add_constant(const Interval& value);
  void add_product(std::size_t a, std::size_t b);
  void end_sum(std::size_t place, const Ball<double>& factor = {1, 0});
  void add_up(const SeriesSum& sum, int order);
  void start_function(std::size_t instruction);
  void raise(const SeriesExpansion& plain, std::size_t instruction, int order);

  std::shared_ptr<const SeriesProgram> program_;
  /// For each instruction that applies a function: it and its first two derivatives.
  std::vector<std::optional<Evaluator<Interval>>> functions_;

  /// A polynomial is a row: linear coefficients, then the constant, then the products i <= j.
  std::vector<std::size_t> sides_;
  std::size_t linear_width_ = 0;
  std::size_t width_ = 0;
  std::size_t orders_ = 0;
  int order_ = 0;
  std::vector<double> present_;
  std::vector<double> next_;
  std::vector<double> coefficients_;
  std::vector<Sizes> sizes_;

  // The sum under way: its row, the products of linear parts, its error, and what bounds its rounding.
  std::vector<double> row_;
  std::vector<double> outer_;
  bool has_outer_ = false;
  double error_ = 0;
  double size_ = 0;
  std::size_t terms_ = 0;
};

}  // namespace quasar
