#include "z3_translation.hpp"

#include <array>
#include <unordered_map>

namespace quasar {
namespace {

class Translation {
 public:
  Translation(Z3Context z3, Z3_solver solver)
      : z3_(std::move(z3)), real_(z3_(Z3_mk_real_sort)), solver_(solver) {}

  void add(const Formula& formula, std::span<const Term> ordered_subterms) {
    for (const Term& term : ordered_subterms) values_.emplace(term, translate(term));
    require(translate(formula));
  }
  [[nodiscard]] bool is_exact() const { return exact_; }

 private:
  /// Where `defined` is false, `value` is arbitrary.
  struct Value {
    Z3_ast value;
    Z3_ast defined;
  };

  Z3_ast number(const Rational& value) { return z3_(Z3_mk_numeral, value.get_str().c_str(), real_); }
  Z3_ast fresh() { return z3_(Z3_mk_fresh_const, "v", real_); }
  Z3_ast both(Z3_ast a, Z3_ast b) { return z3_(Z3_mk_and, 2, std::array{a, b}.data()); }
  Z3_ast times(Z3_ast a, Z3_ast b) { return z3_(Z3_mk_mul, 2, std::array{a, b}.data()); }
  Z3_ast within(Z3_ast a, const Rational& low, const Rational& high) {
    return both(z3_(Z3_mk_le, number(low), a), z3_(Z3_mk_le, a, number(high)));
  }
  void require(Z3_ast fact) { z3_(Z3_solver_assert, solver_, fact); }
  Value total(Z3_ast value) { return {value, z3_(Z3_mk_true)}; }

  Value divided(Z3_ast a, Z3_ast b);
  Value root(Z3_ast a);
  Value extreme(decltype(&Z3_mk_le) beyond, Z3_ast a, Z3_ast b);
  Value power(Z3_ast base, int exponent);
  Value abstracted(Op op, Z3_ast a);
  Value operation(const Term& term, Z3_ast a, Z3_ast b);
  Value translate(const Term& term);
  Z3_ast translate(const Formula& formula);

  Z3Context z3_;
  Z3_sort real_;
  Z3_solver solver_;
  std::unordered_map<Term, Value> values_;
  bool exact_ = true;
};

Translation::Value Translation::divided(Z3_ast a, Z3_ast b) {
  const Value result{fresh(), z3_(Z3_mk_not, z3_(Z3_mk_eq, b, number(0)))};
  require(z3_(Z3_mk_implies, result.defined, z3_(Z3_mk_eq, times(result.value, b), a)));
  return result;
}

Translation::Value Translation::root(Z3_ast a) {
  const Value result{fresh(), z3_(Z3_mk_ge, a, number(0))};
  require(z3_(Z3_mk_ge, result.value, number(0)));
  require(z3_(Z3_mk_implies, result.defined, z3_(Z3_mk_eq, times(result.value, result.value), a)));
  return result;
}

/// Unlike `ite`, this still ties the value down once its relations are relaxed.
Translation::Value Translation::extreme(decltype(&Z3_mk_le) beyond, Z3_ast a, Z3_ast b) {
  Z3_ast value = fresh();
  require(both(z3_(beyond, value, a), z3_(beyond, value, b)));
  require(z3_(Z3_mk_or, 2, std::array{z3_(beyond, a, value), z3_(beyond, b, value)}.data()));
  return total(value);
}

Translation::Value Translation::power(Z3_ast base, int exponent) {
  Z3_ast result = number(1);
  for (int k = 0; k < std::abs(exponent); ++k) result = times(result, base);
  return exponent < 0 ? divided(number(1), result) : total(result);
}

// The true value is among those allowed, and `defined` holds at least where the function is defined. With
// no negation above an atom, that can only add solutions.
Translation::Value Translation::abstracted(Op op, Z3_ast a) {
  exact_ = false;
  Value result = total(fresh());
  switch (op) {
    case Op::pi: require(within(result.value, Rational(333, 106), Rational(355, 113))); break;
    case Op::sin:
    case Op::cos:
    case Op::tanh: require(within(result.value, -1, 1)); break;
    case Op::exp: require(z3_(Z3_mk_gt, result.value, number(0))); break;
    case Op::cosh: require(z3_(Z3_mk_ge, result.value, number(1))); break;
    case Op::real_power: require(z3_(Z3_mk_ge, result.value, number(0))); break;
    case Op::log: result.defined = z3_(Z3_mk_gt, a, number(0)); break;
    case Op::asin:
    case Op::acos: result.defined = within(a, -1, 1); break;
    default: break;
  }
  return result;
}

Translation::Value Translation::operation(const Term& term, Z3_ast a, Z3_ast b) {
  switch (term.op()) {
    case Op::negate: return total(z3_(Z3_mk_unary_minus, a));
    case Op::add: return total(z3_(Z3_mk_add, 2, std::array{a, b}.data()));
    case Op::subtract: return total(z3_(Z3_mk_sub, 2, std::array{a, b}.data()));
    case Op::multiply: return total(times(a, b));
    case Op::divide:
      return term.is_total() ? total(times(a, number(1 / term.operands()[1].value()))) : divided(a, b);
    case Op::integer_power: return power(a, term.exponent());
    case Op::sqrt: return root(a);
    case Op::abs: return extreme(Z3_mk_ge, a, z3_(Z3_mk_unary_minus, a));
    case Op::min: return extreme(Z3_mk_le, a, b);
    case Op::max: return extreme(Z3_mk_ge, a, b);
    default: return abstracted(term.op(), a);
  }
}

Translation::Value Translation::translate(const Term& term) {
  if (term.is_rational()) return total(number(term.value()));
  if (term.op() == Op::variable) return total(fresh());
  if (term.op() == Op::pi) return abstracted(Op::pi, nullptr);
  const Value a = values_.at(term.operands().front());
  const Value b = values_.at(term.operands().back());
  Value result = operation(term, a.value, b.value);
  if (!term.is_total()) result.defined = both(result.defined, both(a.defined, b.defined));
  return result;
}

Z3_ast Translation::translate(const Formula& formula) {
  if (formula.kind() == Formula::Kind::atom) {
    const auto [value, defined] = values_.at(formula.atom().term);
    const Relation relation = formula.atom().relation;
    if (relation == Relation::equal) return both(defined, z3_(Z3_mk_eq, value, number(0)));
    return both(defined, z3_(relation == Relation::less ? Z3_mk_lt : Z3_mk_le, value, number(0)));
  }
  const bool conjunction = formula.kind() == Formula::Kind::conjunction;
  std::vector<Z3_ast> parts{conjunction ? z3_(Z3_mk_true) : z3_(Z3_mk_false)};
  for (const Formula& part : formula.parts()) parts.push_back(translate(part));
  return z3_(conjunction ? Z3_mk_and : Z3_mk_or, static_cast<unsigned>(parts.size()), parts.data());
}

}  // namespace

bool assert_in_z3(const Z3Context& z3, Z3_solver solver, const Formula& formula,
                  std::span<const Term> ordered_subterms) {
  Translation translation(z3, solver);
  translation.add(formula, ordered_subterms);
  return translation.is_exact();
}

}  // namespace quasar
