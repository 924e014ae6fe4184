#include "algebra.hpp"

#include <algorithm>
#include <utility>

#include "quasar/logic/derivative.hpp"
#include "quasar/logic/traversal.hpp"

namespace quasar::invariant {

Algebra::Algebra(const System& system, const Obligations& obligations)
    : dimension_(system.dimension()),
      expansion_(obligations.variable_count()),
      field_of_(system.modes.size()) {
  for (std::size_t mode = 0; mode < system.modes.size(); ++mode) {
    for (const Velocity& velocity : obligations.velocities(mode)) {
      auto field = std::ranges::find(fields_, velocity.rates, &Field::rates);
      if (field == fields_.end()) field = fields_.insert(field, {velocity.rates, {}});
      if (!field_of_[mode]) field_of_[mode] = field - fields_.begin();
    }
  }
}

void Algebra::assume_zero(const Term& term) {
  Polynomial zero = expand(term);
  const std::vector<std::size_t> numbers = zero.indeterminates();
  if (zero.degree() != 1 || numbers.size() > 2 || numbers.back() >= dimension_) return;
  zeros_.push_back(std::move(zero));
  for (Field& field : fields_) field.rate_of_indeterminate.clear();
}

std::vector<std::size_t> Algebra::free_variables() const {
  std::vector<std::size_t> variables;
  for (std::size_t i = 0; i < dimension_; ++i) {
    const auto eliminates = [&](const Polynomial& zero) { return zero.leading_monomial()[0] == i; };
    if (std::ranges::none_of(zeros_, eliminates)) variables.push_back(i);
  }
  return variables;
}

bool Algebra::is_over_state(const Polynomial& polynomial) const {
  std::vector<Term> terms;
  for (const std::size_t number : polynomial.indeterminates()) terms.push_back(meaning(number));
  return dimension_of(terms) <= dimension_;
}

Polynomial Algebra::expand(const Term& term) {
  // Substituting first also folds what is no polynomial, such as a division by a pinned parameter.
  std::vector<Term> values;
  for (std::size_t i = 0; i < dimension_ && !zeros_.empty() && !term.is_total(); ++i) {
    values.push_back(to_term(divide(Polynomial::indeterminate(i), zeros_).remainder));
  }
  Polynomial expanded =
      expansion_.expand(values.empty() ? term : Substitution(values)(term)).value_or(Polynomial());
  products_ += expanded.size();
  return zeros_.empty() ? expanded : divide(std::move(expanded), zeros_).remainder;
}

Polynomial Algebra::rate(std::size_t field, const Polynomial& polynomial) {
  auto& [rates, known] = fields_[field];
  Polynomial sum;
  for (const std::size_t number : polynomial.indeterminates()) {
    if (!known.contains(number)) known.emplace(number, expand(lie_derivative(meaning(number), rates)));
    const Polynomial slope = polynomial.derivative(number);
    const Polynomial& factor = known.at(number);
    for (const auto& [monomial, coefficient] : slope.coefficients())
      sum.add_multiple(factor, coefficient, monomial);
    products_ += slope.size() * (2 + factor.size());
  }
  return sum;
}

void Algebra::charge(Budget& budget) {
  budget.spend(expansion_.take_cost() + static_cast<std::int64_t>(std::exchange(products_, 0) / 2));
}

std::vector<Polynomial> kernel(std::span<const Polynomial> sources, std::vector<Polynomial> images,
                               Budget& budget) {
  struct Row {
    Polynomial source;
    Polynomial image;
  };
  std::map<Monomial, Row> pivots;
  std::vector<Polynomial> basis;
  for (std::size_t k = 0; k < sources.size() && !budget.exhausted(); ++k) {
    Row row{sources[k], std::move(images[k])};
    while (!row.image.is_zero() && !budget.exhausted()) {
      const auto pivot = pivots.find(row.image.leading_monomial());
      if (pivot == pivots.end()) break;
      const auto& [source, image] = pivot->second;
      const Rational factor = -row.image.leading_coefficient() / image.leading_coefficient();
      row.source.add_multiple(source, factor);
      row.image.add_multiple(image, factor);
      budget.spend(1 + static_cast<std::int64_t>((source.size() + image.size()) * limb_count(factor) / 6));
    }
    if (row.image.is_zero()) {
      basis.push_back(std::move(row.source));
    } else {
      const Monomial leader = row.image.leading_monomial();
      pivots.emplace(leader, std::move(row));
    }
  }
  return basis;
}

}  // namespace quasar::invariant
