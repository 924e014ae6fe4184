#include "term_spread.hpp"

#include <stdexcept>

#include "quasar/logic/evaluator.hpp"
#include "quasar/logic/traversal.hpp"

namespace quasar {
namespace {

Term smaller(const Term& a, const Term& b) { return Term::apply(Op::min, a, b); }
Term larger(const Term& a, const Term& b) { return Term::apply(Op::max, a, b); }

void require(bool regular, std::string_view what) {
  if (!regular) throw std::domain_error("moving its operands may make " + std::string(what) + " undefined");
}

TermSpread increasing(Op op, const TermSpread& a) {
  return {Term::apply(op, a.low), Term::apply(op, a.high), apply_operation(op, a.values, a.values, 0)};
}

TermSpread negated(const TermSpread& a) { return {-a.high, -a.low, -a.values}; }

TermSpread magnitude(const TermSpread& a) {
  if (a.values.lower() >= 0) return a;
  if (a.values.upper() <= 0) return negated(a);
  return {larger(larger(a.low, -a.high), 0), larger(-a.low, a.high), Interval(0, a.values.magnitude())};
}

/// Known signs spare the result its kinks, which keeps flows smooth.
TermSpread product(const TermSpread& a, const TermSpread& b) {
  if (a.values.upper() < 0) return negated(product(negated(a), b));
  if (b.values.upper() < 0) return negated(product(a, negated(b)));
  const Interval values = a.values * b.values;
  if (a.values.lower() >= 0 && b.values.lower() >= 0) return {a.low * b.low, a.high * b.high, values};
  if (a.values.lower() >= 0)
    return {smaller(a.low * b.low, a.high * b.low), larger(a.low * b.high, a.high * b.high), values};
  if (b.values.lower() >= 0) return product(b, a);
  const std::array corners{a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high};
  return {smaller(smaller(corners[0], corners[1]), smaller(corners[2], corners[3])),
          larger(larger(corners[0], corners[1]), larger(corners[2], corners[3])), values};
}

TermSpread reciprocal(const TermSpread& a) {
  require(!a.values.contains(0.0), "a quotient");
  return {1 / a.high, 1 / a.low, Interval(1.0) / a.values};
}

TermSpread power(const TermSpread& base, int exponent) {
  if (exponent < 0) return reciprocal(power(base, -exponent));
  const TermSpread a = exponent % 2 == 0 ? magnitude(base) : base;
  return {pow(a.low, exponent), pow(a.high, exponent),
          apply_operation(Op::integer_power, a.values, a.values, exponent)};
}

TermSpread logarithm(const TermSpread& a) {
  require(a.values.lower() > 0, "a logarithm or a power");
  return increasing(Op::log, a);
}

/// The arc cosine of the wave's value is the distance from the centre to the nearest crest.
TermSpread wave(Op op, const TermSpread& a) {
  const Term value = Term::apply(op, (a.low + a.high) / 2);
  const auto highest = [radius = (a.high - a.low) / 2](const Term& at_centre) {
    return Term::apply(Op::cos, larger(Term::apply(Op::acos, at_centre) - radius, 0));
  };
  return {-highest(-value), highest(value), Interval(-1, 1)};
}

TermSpread root(const TermSpread& a) {
  if (a.values.lower() >= 0) return increasing(Op::sqrt, a);
  TermSpread result = increasing(Op::sqrt, {larger(a.low, 0), a.high, hull(a.values, Interval())});
  result.sometimes_defined = at_most(0, a.high);
  result.always_defined = at_most(0, a.low);
  return result;
}

TermSpread of_unary(const Term& term, const TermSpread& a) {
  switch (const Op op = term.op()) {
    case Op::negate: return negated(a);
    case Op::integer_power: return power(a, term.exponent());
    case Op::abs: return magnitude(a);
    case Op::cosh: return increasing(op, magnitude(a));
    case Op::sqrt: return root(a);
    case Op::log: return logarithm(a);
    case Op::sin:
    case Op::cos: return wave(op, a);
    case Op::tan:
      require(apply_operation(op, a.values, a.values, 0).is_bounded(), "tan");
      return increasing(op, a);
    case Op::asin:
    case Op::acos:
      require(a.values.magnitude() <= 1, function_name(op));
      return increasing(op, op == Op::asin ? a : TermSpread{a.high, a.low, a.values});
    default: return increasing(op, a);
  }
}

TermSpread of_binary(Op op, const TermSpread& a, const TermSpread& b) {
  switch (op) {
    case Op::subtract: return {a.low - b.high, a.high - b.low, a.values - b.values};
    case Op::multiply: return product(a, b);
    case Op::divide: return product(a, reciprocal(b));
    case Op::real_power: return increasing(Op::exp, product(b, logarithm(a)));
    case Op::atan2:
      require(b.values.lower() > 0, "atan2");
      return increasing(Op::atan, product(a, reciprocal(b)));
    default:
      return {Term::apply(op, a.low, b.low), Term::apply(op, a.high, b.high),
              apply_operation(op, a.values, b.values, 0)};
  }
}

/// Without repeats, since shared subterms would double the formula at each level.
Formula both(const Formula& first, const Formula& second) {
  std::vector<Formula> parts = first.conjuncts();
  for (const Formula& part : second.conjuncts()) {
    if (std::ranges::find(parts, part) == parts.end()) parts.push_back(part);
  }
  return Formula::all_of(parts);
}

}  // namespace

const TermSpread& TermSpreader::operator()(const Term& term) {
  for (const Term& part : subterms(term)) {
    if (!known_.contains(part))
      known_.emplace(part, arity(part.op()) == 0 ? of_leaf(part) : of_operation(part));
  }
  return known_.at(term);
}

TermSpread TermSpreader::of_leaf(const Term& term) const {
  const Interval values = term.op() == Op::variable ? ranges_[term.index()] : range_of(term);
  return {term - size_, term + size_, values + Interval::around_zero(range_of(size_).upper())};
}

TermSpread TermSpreader::of_operation(const Term& term) const {
  const std::span<const Term> operands = term.operands();
  const TermSpread& first = known_.at(operands.front());
  const TermSpread& last = known_.at(operands.back());
  TermSpread result = operands.size() == 1 ? of_unary(term, first) : of_binary(term.op(), first, last);
  for (const TermSpread* operand : {&first, &last}) {
    result.sometimes_defined = both(result.sometimes_defined, operand->sometimes_defined);
    result.always_defined = both(result.always_defined, operand->always_defined);
  }
  return result;
}

}  // namespace quasar
