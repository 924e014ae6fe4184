// Real-valued terms. Equal terms share one node, so a term is a graph and comparing two is instant.
// Building a term folds constants exactly or not at all, and never changes where it is defined.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "quasar/numeric/rational.hpp"

namespace quasar {

// clang-format off
enum class Op : std::uint8_t {
  constant, pi, variable,
  negate, integer_power, sqrt, exp, log, sin, cos, tan, asin, acos, atan, sinh, cosh, tanh, abs,
  add, subtract, multiply, divide, real_power, atan2, min, max,
};
// clang-format on

[[nodiscard]] constexpr int arity(Op op) {
  if (op < Op::negate) return 0;
  return op < Op::add ? 1 : 2;
}

/// Whether the operation is continuous everywhere but not smooth.
[[nodiscard]] constexpr bool has_kink(Op op) { return op == Op::abs || op == Op::min || op == Op::max; }

/// The name of an operation that is written as a call, such as "sin"; empty for the others.
[[nodiscard]] std::string_view function_name(Op op);
[[nodiscard]] std::optional<Op> function_named(std::string_view name);

/// The largest magnitude of a constant integer exponent.
inline constexpr int max_integer_exponent = 1'000'000;

class Term {
 public:
  Term() : Term(0) {}
  Term(int value) : Term(Rational(value)) {}  // NOLINT(google-explicit-constructor): reads as arithmetic
  Term(const Rational& value);                // NOLINT(google-explicit-constructor)
  Term(double) = delete;

  static Term pi();
  static Term variable(std::size_t index);
  /// Any unary operation but `integer_power`, which `pow` builds.
  static Term apply(Op op, const Term& operand);
  /// A `real_power` with a constant integer exponent becomes an `integer_power`; past
  /// `max_integer_exponent` that throws std::length_error.
  static Term apply(Op op, const Term& left, const Term& right);
  friend Term pow(const Term& base, int exponent);

  [[nodiscard]] Op op() const;
  [[nodiscard]] std::span<const Term> operands() const;
  [[nodiscard]] const Rational& value() const;  ///< of a constant
  [[nodiscard]] std::size_t index() const;      ///< of a variable
  [[nodiscard]] int exponent() const;           ///< of an integer power

  [[nodiscard]] bool is_rational() const { return op() == Op::constant; }
  /// Whether it mentions no variable.
  [[nodiscard]] bool is_ground() const;
  /// Whether its form alone shows it to be defined and continuous everywhere.
  [[nodiscard]] bool is_total() const;
  /// The longest chain of operations. Readers limit it.
  [[nodiscard]] std::size_t depth() const;
  /// Depends on the structure alone, so it is the same in every run.
  [[nodiscard]] std::size_t hash() const;

  /// The same operation on other operands.
  [[nodiscard]] Term with_operands(std::span<const Term> replaced) const;

  friend bool operator==(const Term& a, const Term& b) { return a.node_ == b.node_; }

 private:
  struct Node;
  class Pool;
  explicit Term(std::shared_ptr<const Node> node) : node_(std::move(node)) {}
  static Term make(Op op, std::vector<Term> operands, long parameter = 0, const Rational& value = 0);

  std::shared_ptr<const Node> node_;
};

Term pow(const Term& base, int exponent);
inline Term operator-(const Term& a) { return Term::apply(Op::negate, a); }
inline Term operator+(const Term& a, const Term& b) { return Term::apply(Op::add, a, b); }
inline Term operator-(const Term& a, const Term& b) { return Term::apply(Op::subtract, a, b); }
inline Term operator*(const Term& a, const Term& b) { return Term::apply(Op::multiply, a, b); }
inline Term operator/(const Term& a, const Term& b) { return Term::apply(Op::divide, a, b); }

}  // namespace quasar

template <>
struct std::hash<quasar::Term> {
  std::size_t operator()(const quasar::Term& term) const { return term.hash(); }
};
