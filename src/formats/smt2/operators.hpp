// The meaning of SMT-LIB's built-in operators, and of dReal's.
#pragma once

#include "syntax.hpp"

namespace quasar::smt2 {

[[nodiscard]] Value number_value(const Rational& number);
[[nodiscard]] inline Value formula_value(Circuit::Id holds, Circuit::Id fails) {
  return {Sort::boolean, {}, holds, fails};
}

class Operators {
 public:
  Operators(const Syntax& syntax, Circuit& circuit) : syntax_(syntax), circuit_(circuit) {}

  /// The value of `call`, whose operands have the given values.
  [[nodiscard]] Value apply(const Expression& call, std::span<const Value> operands);

  [[nodiscard]] Value unknown(Sort sort);
  [[nodiscard]] Value at_most(const Value& a, const Value& b) { return negation(less(b, a)); }
  /// The same value as a single variable.
  [[nodiscard]] Value as_variable(const Value& value);

  /// Fails unless the value is a formula, or unless it is not.
  void require(bool formula, const Value& value, const Expression& place) const;

 private:
  using Operands = std::span<const Value>;

  static Value negation(const Value& value) { return formula_value(value.fails, value.holds); }
  Value conjunction(Operands parts);
  Value disjunction(Operands parts);
  Value choice(const Value& condition, const Value& first, const Value& second);
  Value less(const Value& a, const Value& b);
  Value equal(const Value& a, const Value& b);
  Value power(const Value& base, const Value& exponent);
  Value combined(Term term, Operands operands, bool keeps_whole);

  std::optional<Value> connective(const Expression& call, Operands operands);
  std::optional<Value> relation(const Expression& call, Operands operands);
  std::optional<Value> arithmetic(const Expression& call, Operands operands);
  std::optional<Value> function(const Expression& call, Operands operands);
  void check(const Expression& call, Operands operands, bool formulas, std::size_t least,
             std::size_t most) const;

  const Syntax& syntax_;
  Circuit& circuit_;
};

}  // namespace quasar::smt2
