#include "quasar/flow/series/series_program.hpp"

#include <map>

#include "quasar/logic/derivative.hpp"
#include "quasar/logic/evaluator.hpp"
#include "quasar/logic/stack_room.hpp"
#include "quasar/logic/traversal.hpp"

namespace quasar {
namespace {

using Rule = SeriesInstruction::Rule;
using Register = std::uint32_t;

constexpr int unbounded_degree = max_series_order + 1;

SeriesTerm series_term(Register source, const Interval& coefficient) {
  return {source, coefficient, to_ball(coefficient)};
}

SeriesSum only(Register source, const Interval& coefficient = Interval(1.0)) {
  return {{}, {series_term(source, coefficient)}};
}

SeriesSum combine(SeriesSum sum, const SeriesSum& other, const Interval& factor) {
  sum.constant += factor * other.constant;
  for (const SeriesTerm& term : other.terms) {
    const auto same = std::ranges::find(sum.terms, term.source, &SeriesTerm::source);
    if (same == sum.terms.end()) {
      sum.terms.push_back(series_term(term.source, factor * term.coefficient));
    } else {
      *same = series_term(term.source, same->coefficient + factor * term.coefficient);
    }
  }
  return sum;
}

/// Sums stay symbolic until a nonlinear operation needs them, so an affine field needs no instruction.
class Compiler {
 public:
  explicit Compiler(SeriesProgram& program) : program_(&program) {}

  SeriesSum sum_of(const Term& root) {
    if (const auto known = sums_.find(root); known != sums_.end()) return known->second;
    // The order of this walk fixes the rounding, which certificates replay. No limit bounds its depth, since
    // derivatives and perturbations deepen a term.
    SeriesSum sum = with_stack_room(stack_for_a_level, [&] { return translate(root); });
    sums_.emplace(root, sum);
    return sum;
  }

 private:
  SeriesSum translate(const Term& term) {
    if (term.is_ground()) return {range_of(term), {}};
    if (term.op() == Op::variable) return only(static_cast<Register>(term.index()));
    const Term& a = term.operands().front();
    const Term& b = term.operands().back();
    switch (term.op()) {
      case Op::negate: return combine({}, sum_of(a), Interval(-1.0));
      case Op::add: return combine(sum_of(a), sum_of(b), Interval(1.0));
      case Op::subtract: return combine(sum_of(a), sum_of(b), Interval(-1.0));
      case Op::multiply: return multiply(a, b);
      case Op::divide: return multiply(a, pow(b, -1));
      case Op::integer_power: return power(a, term.exponent());
      case Op::real_power: return sum_of(Term::apply(Op::exp, b * Term::apply(Op::log, a)));
      case Op::abs: return sum_of(Term::apply(Op::max, a, -a));
      case Op::min:
      case Op::max: return only(emit_binary(Rule::choice, term.op(), register_of(a), register_of(b)));
      default: return function(term);
    }
  }

  SeriesSum multiply(const Term& a, const Term& b) {
    if (a.is_ground()) return combine({}, sum_of(b), range_of(a));
    if (b.is_ground()) return combine({}, sum_of(a), range_of(b));
    const SeriesTerm left = scaled_register(a);
    const SeriesTerm right = scaled_register(b);
    return only(product_of(left.source, right.source), left.coefficient * right.coefficient);
  }

  SeriesSum power(const Term& base, int exponent) {
    if (exponent == 0) return {Interval(1.0), {}};
    if (exponent == -1) return only(reciprocal_of(register_of(base)));
    if (exponent < 0) return power(pow(base, -1), -exponent);
    // The base comes first, so that the halvings of nested powers do not pile up on the stack.
    const Register source = register_of(base);
    const Register result =
        product_of(register_of(pow(base, exponent / 2)), register_of(pow(base, exponent - (exponent / 2))));
    instruction(result).value = {Op::integer_power, source, source, exponent};
    return only(result);
  }

  /// The result exists before its derivatives are compiled, since those may mention it, as for exp.
  SeriesSum function(const Term& term) {
    const auto operands = term.operands();
    const Register first = register_of(operands.front());
    const Register last = register_of(operands.back());
    std::vector<Register> chains{emit_chain(first)};
    Register result = chains[0];
    if (operands.size() == 2) {
      chains.push_back(emit_chain(last));
      result = emit_sum(combine(only(chains[0]), only(chains[1]), Interval(1.0)));
    }
    instruction(result).value = {term.op(), first, last, 0};
    sums_.emplace(term, only(result));

    const std::vector<Term> placeholders{Term::variable(0), Term::variable(1)};
    const Term generic = term.with_operands(std::span(placeholders).first(operands.size()));
    Substitution instantiate({operands.begin(), operands.end()});
    for (std::size_t i = 0; i < chains.size(); ++i) {
      const Register slope = register_of(instantiate(partial_derivative(generic, i)));
      instruction(chains[i]).b = slope;
    }
    return only(result);
  }

  SeriesTerm scaled_register(const Term& term) {
    const SeriesSum sum = sum_of(term);
    if (sum.terms.size() == 1 && sum.constant == Interval()) return sum.terms[0];
    return series_term(register_of(term), Interval(1.0));
  }

  Register register_of(const Term& term) {
    const SeriesSum sum = sum_of(term);
    if (sum.terms.size() == 1 && sum.constant == Interval() && sum.terms[0].coefficient == Interval(1.0)) {
      return sum.terms[0].source;
    }
    const auto known = registers_.find(term);
    return known != registers_.end() ? known->second : registers_.emplace(term, emit_sum(sum)).first->second;
  }

  Register product_of(Register a, Register b) {
    const auto [entry, fresh] = products_.try_emplace(std::minmax(a, b));
    if (fresh) {
      entry->second = emit_binary(Rule::product, a == b ? Op::integer_power : Op::multiply, a, b);
      instruction(entry->second).value.exponent = 2;
    }
    return entry->second;
  }

  Register reciprocal_of(Register u) {
    const auto tail = static_cast<Register>(program_->registers());
    emit(Rule::tail, u, tail + 1, function_degree(u));
    const Register result = emit(Rule::reciprocal, tail, tail, function_degree(u));
    instruction(result).argument = u;
    instruction(result).value = {Op::integer_power, u, u, -1};
    return result;
  }

  Register emit_chain(Register u) {
    const Register weighted = emit(Rule::weighted, u, u, degree(u));
    const Register result = emit(Rule::chain, weighted, weighted, function_degree(u));
    instruction(result).argument = u;
    return result;
  }

  Register emit_binary(Rule rule, Op op, Register a, Register b) {
    const Register result = emit(rule, a, b, std::min(degree(a) + degree(b), unbounded_degree));
    instruction(result).value = {op, a, b, 0};
    return result;
  }

  Register emit_sum(const SeriesSum& sum) {
    int highest = 0;
    for (const SeriesTerm& term : sum.terms) highest = std::max(highest, degree(term.source));
    const Register result = emit(Rule::sum, 0, 0, highest);
    instruction(result).sum = sum;
    return result;
  }

  Register emit(Rule rule, Register a, Register b, int result_degree) {
    program_->code.push_back({.rule = rule, .a = a, .b = b, .value = {}, .sum = {}});
    program_->degrees.push_back(result_degree);
    return static_cast<Register>(program_->registers() - 1);
  }

  SeriesInstruction& instruction(Register result) { return program_->code[result - program_->first_result]; }
  [[nodiscard]] int degree(Register source) const { return program_->degrees[source]; }
  [[nodiscard]] int function_degree(Register u) const { return degree(u) == 0 ? 0 : unbounded_degree; }

  SeriesProgram* program_;
  std::unordered_map<Term, SeriesSum> sums_;
  std::unordered_map<Term, Register> registers_;
  std::map<std::pair<Register, Register>, Register> products_;
};

}  // namespace

SeriesProgram::SeriesProgram(std::span<const Term> rates, std::size_t controls)
    : first_result(rates.size() + controls), degrees(first_result, 0) {
  for (std::size_t i = 0; i < rates.size(); ++i) {
    if (rates[i] != Term(0)) degrees[i] = rates[i].is_ground() ? 1 : unbounded_degree;
  }
  Compiler compiler(*this);
  for (const Term& rate : rates) state_rates.push_back(compiler.sum_of(rate));
}

}  // namespace quasar
