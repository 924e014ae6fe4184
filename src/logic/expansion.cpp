#include "quasar/logic/expansion.hpp"

#include <algorithm>
#include <utility>

#include "quasar/logic/traversal.hpp"

namespace quasar {
namespace {

constexpr std::size_t max_degree = 32;
constexpr std::size_t max_products = 10'000;
constexpr std::size_t max_products_per_term = 100'000;
constexpr std::size_t max_limbs = 64;

bool has_short_coefficients(const Polynomial& polynomial) {
  return std::ranges::all_of(polynomial.coefficients(),
                             [](const auto& entry) { return limb_count(entry.second) <= max_limbs; });
}

}  // namespace

Expansion::Expansion(std::size_t variable_count) {
  for (std::size_t i = 0; i < std::min(variable_count, Polynomial::max_indeterminates); ++i) {
    const Term variable = Term::variable(i);
    expanded_.emplace(variable, indeterminate_for(variable));
  }
}

std::optional<Polynomial> Expansion::expand(const Term& term) {
  if (const auto known = expanded_.find(term); known != expanded_.end()) return known->second;
  const std::size_t product_limit = products_ + max_products_per_term;
  for (const Term& part : subterms(term)) {
    if (expanded_.contains(part)) continue;
    // One subterm names at most two more: itself, and a reciprocal or a cosine.
    if (meanings_.size() + 2 > Polynomial::max_indeterminates) return {};
    std::optional<Polynomial> combined =
        products_ < product_limit || part.is_rational() ? combine(part) : std::nullopt;
    products_ += 2 + (combined ? combined->size() : 0);
    expanded_.emplace(part, combined ? *std::move(combined) : indeterminate_for(part));
  }
  return expanded_.at(term);
}

std::optional<Polynomial> Expansion::combine(const Term& term) {
  const auto operand = [&](std::size_t i) -> const Polynomial& { return expanded_.at(term.operands()[i]); };
  switch (term.op()) {
    case Op::constant: return Polynomial(term.value());
    case Op::negate: return operand(0).scaled(-1);
    case Op::add: return operand(0) + operand(1);
    case Op::subtract: return operand(0) - operand(1);
    case Op::multiply: return multiply(operand(0), operand(1));
    case Op::divide: return multiply(operand(0), reciprocal(term.operands()[1]));
    case Op::integer_power:
      return power(term.exponent() < 0 ? reciprocal(term.operands()[0]) : operand(0),
                   std::abs(term.exponent()));
    default: return {};
  }
}

std::optional<Polynomial> Expansion::multiply(const Polynomial& a, const Polynomial& b) {
  const bool small = a.degree() + b.degree() <= max_degree && a.size() * b.size() <= max_products &&
                     has_short_coefficients(a) && has_short_coefficients(b);
  if (!small) return {};
  products_ += a.size() * b.size();
  return a * b;
}

std::optional<Polynomial> Expansion::power(const Polynomial& base, int exponent) {
  if (std::cmp_greater(exponent, max_degree)) return {};
  std::optional<Polynomial> result = Polynomial(1);
  for (int k = 0; k < exponent && result; ++k) result = multiply(*result, base);
  return result;
}

Polynomial Expansion::reciprocal(const Term& term) {
  const Polynomial& value = expanded_.at(term);
  if (value.degree() == 0 && !value.is_zero()) return Polynomial(1 / value.leading_coefficient());
  return indeterminate_for(1 / term);
}

Polynomial Expansion::indeterminate_for(const Term& term) {
  const auto [entry, is_new] = indeterminates_.try_emplace(term, Polynomial::indeterminate(meanings_.size()));
  Polynomial named = entry->second;
  if (is_new) {
    meanings_.push_back(term);
    add_identity(term, named);
  }
  return named;
}

// Each identity's leading monomial holds the new indeterminate. So it rewrites only polynomials in which
// that occurs, and holds wherever they are defined.
void Expansion::add_identity(const Term& term, const Polynomial& named) {
  const auto operands = term.operands();
  if (term.op() == Op::divide && operands[0] == Term(1) && expanded_.at(operands[1]).degree() > 0) {
    identities_.push_back(named * expanded_.at(operands[1]) - Polynomial(1));
  } else if (term.op() == Op::sqrt && expanded_.at(operands[0]).degree() <= 2) {
    identities_.push_back(named * named - expanded_.at(operands[0]));
  } else if (term.op() == Op::sin) {
    const Polynomial cosine = indeterminate_for(Term::apply(Op::cos, operands[0]));
    identities_.push_back(named * named + cosine * cosine - Polynomial(1));
  }
}

Polynomial Expansion::reduced(Polynomial polynomial) {
  if (identities_.empty()) return polynomial;
  products_ += polynomial.size();
  Division division = divide(std::move(polynomial), identities_);
  products_ += division.products;
  return std::move(division.remainder);
}

std::int64_t Expansion::take_cost() { return static_cast<std::int64_t>(std::exchange(products_, 0) / 2); }

}  // namespace quasar
