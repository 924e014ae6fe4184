#include "solved_flow.hpp"

#include <algorithm>

#include "quasar/formats/export_error.hpp"
#include "quasar/logic/traversal.hpp"

namespace quasar::delta {
namespace {

constexpr std::size_t max_order = 48;
constexpr std::size_t max_monomials = 2000;
constexpr int max_newton_steps = 100'000;

/// Divides by (s - point), highest coefficient first, and returns the remainder, which is the value there.
mpz_class deflate(std::vector<mpz_class>& coefficients, const mpz_class& point) {
  for (std::size_t k = 1; k < coefficients.size(); ++k) coefficients[k] += point * coefficients[k - 1];
  mpz_class remainder = coefficients.back();
  coefficients.pop_back();
  return remainder;
}

/// The roots of a monic polynomial, highest coefficient first, if all are rational. Scaled to whole
/// coefficients it then has whole roots, and Newton's steps from above, rounded down, skip none of them.
std::optional<std::vector<Rational>> rational_roots(std::span<const Rational> monic) {
  mpz_class scale = 1;
  for (const Rational& coefficient : monic) scale = lcm(scale, coefficient.get_den());
  std::vector<mpz_class> whole;
  for (mpz_class power = 1; whole.size() < monic.size(); power *= scale) {
    whole.push_back(Rational(monic[whole.size()] * power).get_num());
  }
  whole.resize(std::max<std::size_t>(whole.size(), 3));
  const mpz_class sum_of_squares = whole[1] * whole[1] - 2 * whole[2];
  whole.resize(monic.size());
  if (sum_of_squares < 0) return {};

  std::vector<Rational> roots;
  mpz_class point = sqrt(sum_of_squares);
  for (int step = 0; whole.size() > 1; ++step) {
    std::vector<mpz_class> quotient = whole;
    const mpz_class value = deflate(quotient, point);
    if (value == 0) {
      roots.emplace_back(Rational(point) / scale);
      whole = std::move(quotient);
      continue;
    }
    const mpz_class slope = deflate(quotient, point);
    if (value < 0 || slope <= 0 || step > max_newton_steps) return {};
    point -= (value + slope - 1) / slope;
  }
  return roots;
}

Rational common_divisor(const Rational& a, const Rational& b) {
  return Rational(mpz_class(gcd(a.get_num(), b.get_num()))) / mpz_class(lcm(a.get_den(), b.get_den()));
}

bool has_repeats(const std::vector<Rational>& roots) {
  return std::ranges::adjacent_find(roots) != roots.end();
}

}  // namespace

SolvedFlow::SolvedFlow(std::span<const Term> rates, std::span<const std::string> names)
    : expansion_(rates.size()) {
  for (const Term& rate : rates) rates_.push_back(expansion_.expand(rate).value());
  std::vector<std::vector<Rational>> roots;
  for (std::size_t i = 0; i < rates.size(); ++i) {
    if (!expand(rates[i]))
      throw ExportError("the derivative of " + names[i] + " is not a polynomial in the variables that move");
  }
  bool grows = false;
  for (std::size_t i = 0; i < rates.size(); ++i) {
    auto own = roots_of(Polynomial::indeterminate(i));
    if (!own)
      throw ExportError(names[i] +
                        " is neither a polynomial in time nor a sum of exponentials with rational rates");
    for (const Rational& root : *own) {
      unit_ = common_divisor(unit_, root);
      grows = grows || root > 0;
    }
    roots.push_back(*std::move(own));
  }
  if (!grows) unit_ = -unit_;
  for (std::size_t i = 0; i < rates.size(); ++i) {
    if (unit_ != 0 && has_repeats(roots[i])) {
      throw ExportError("the flow has exponentials, and " + names[i] +
                        " also depends on time itself, as a clock does");
    }
    const Polynomial variable = Polynomial::indeterminate(i);
    solutions_.push_back(unit_ == 0 ? taylor_series(variable) : exponential_sum(variable, roots[i]));
  }
}

bool SolvedFlow::is_frozen(const Term& term) const {
  return std::ranges::all_of(variables_of(term), [this](std::size_t v) { return rates_[v].is_zero(); });
}

std::optional<Polynomial> SolvedFlow::expand(const Term& term) {
  // Cancelling must not hide an operation that is undefined at some times of the flow but not at others.
  const auto is_partial = [&](const Term& part) {
    if (part.is_total() || is_frozen(part)) return false;
    if (part.op() == Op::divide) return !is_frozen(part.operands()[1]);
    if (part.op() == Op::integer_power) return part.exponent() < 0;
    return part.op() != Op::negate && part.op() != Op::add && part.op() != Op::subtract &&
           part.op() != Op::multiply;
  };
  if (std::ranges::any_of(subterms(term), is_partial)) return {};
  std::optional<Polynomial> polynomial = expansion_.expand(term);
  const auto is_known = [this](std::size_t k) {
    return k < rates_.size() || is_frozen(expansion_.meanings()[k]);
  };
  return polynomial && std::ranges::all_of(polynomial->indeterminates(), is_known) ? polynomial
                                                                                   : std::nullopt;
}

Polynomial SolvedFlow::derive(const Polynomial& polynomial, const Rational& root) const {
  Polynomial result = root == 0 ? Polynomial() : polynomial.scaled(-root);
  for (const std::size_t k : polynomial.indeterminates()) {
    if (k < rates_.size()) result = std::move(result) + polynomial.derivative(k) * rates_[k];
  }
  return result;
}

// Gaussian elimination on g, L g, L^2 g, ... up to the first that depends on those before it.
std::optional<std::vector<Rational>> SolvedFlow::roots_of(const Polynomial& polynomial) const {
  struct Row {
    Polynomial value;
    /// Of L^0 g, L^1 g and so on.
    std::vector<Rational> weights;
  };
  std::map<Monomial, Row> rows;
  Polynomial derivative = polynomial;
  for (std::size_t order = 0; order <= max_order && derivative.size() <= max_monomials; ++order) {
    Row row{derivative, std::vector<Rational>(order + 1)};
    row.weights.back() = 1;
    while (!row.value.is_zero() && rows.contains(row.value.leading_monomial())) {
      const Row& pivot = rows.at(row.value.leading_monomial());
      const Rational factor = -row.value.leading_coefficient() / pivot.value.leading_coefficient();
      row.value.add_multiple(pivot.value, factor);
      for (std::size_t k = 0; k < pivot.weights.size(); ++k) row.weights[k] += factor * pivot.weights[k];
    }
    if (row.value.is_zero()) {
      std::ranges::reverse(row.weights);
      auto roots = rational_roots(row.weights);
      if (roots) std::ranges::stable_partition(*roots, [](const Rational& root) { return root == 0; });
      return roots;
    }
    const Monomial lead = row.value.leading_monomial();
    rows.emplace(lead, std::move(row));
    derivative = derive(derivative);
  }
  return {};
}

std::vector<SolvedFlow::Summand> SolvedFlow::taylor_series(Polynomial polynomial) const {
  std::vector<Summand> summands;
  for (int order = 0; !polynomial.is_zero(); ++order) {
    summands.push_back({expansion_.to_term(polynomial), order});
    polynomial = derive(polynomial).scaled(Rational(1, order + 1));
  }
  return summands;
}

// Lagrange's projector, the product of (L - s) / (r - s) over the other roots s, leaves the part with rate r.
std::vector<SolvedFlow::Summand> SolvedFlow::exponential_sum(const Polynomial& polynomial,
                                                             std::span<const Rational> roots) const {
  std::vector<Summand> summands;
  for (const Rational& root : roots) {
    Polynomial part = polynomial;
    for (const Rational& other : roots) {
      if (other != root) part = derive(part, other).scaled(1 / (root - other));
    }
    summands.push_back({expansion_.to_term(part), root / unit_});
    if (abs(summands.back().power) > max_integer_exponent) {
      throw ExportError("the eigenvalues are not small multiples of one number");
    }
  }
  return summands;
}

std::vector<Term> SolvedFlow::state_at(std::span<const Term> start, const Term& parameter) const {
  Substitution at_start({start.begin(), start.end()});
  std::vector<Term> state;
  for (const std::vector<Summand>& solution : solutions_) {
    Term sum;
    for (const auto& [coefficient, power] : solution) {
      sum = sum + at_start(coefficient) * pow(parameter, static_cast<int>(power.get_num().get_si()));
    }
    state.push_back(sum);
  }
  return state;
}

std::vector<SolvedFlow::Derivative> SolvedFlow::derivatives(const Term& term) {
  std::optional<Polynomial> polynomial = expand(term);
  if (!polynomial) throw ExportError("the invariant is not a polynomial in the variables that move");
  const auto roots = roots_of(*polynomial);
  if (!roots) throw ExportError("the degree of the invariant along the flow is too high");
  std::vector<Derivative> chain;
  for (std::size_t j = 0; j + 1 < roots->size(); ++j) {
    const Polynomial next = derive(*polynomial, (*roots)[j]);
    polynomial = next.scaled(1 / next.leading_coefficient());
    chain.push_back({expansion_.to_term(*polynomial), next.leading_coefficient() > 0});
  }
  return chain;
}

}  // namespace quasar::delta
