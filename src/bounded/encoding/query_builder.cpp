#include "query_builder.hpp"

#include "quasar/formats/export_error.hpp"
#include "quasar/logic/traversal.hpp"

namespace quasar::delta {
namespace {

bool is_short_fraction(const Term& term) {
  return term.is_rational() && abs(term.value().get_num()) <= max_integer_exponent &&
         term.value().get_den() <= max_integer_exponent;
}

}  // namespace

std::size_t QueryBuilder::declare(std::string name) {
  query_->names.push_back(std::move(name));
  return query_->circuit.add_unknown({Sort::real});
}

Circuit::Id QueryBuilder::is_not_zero(const Term& term) {
  return query_->circuit.any_of({atom(term, Relation::less), atom(-term, Relation::less)});
}

/// Some value always satisfies the assertion made here, so it loses no solution.
Term QueryBuilder::root(const Term& radicand, int degree) {
  Term value = Term::variable(declare("root." + std::to_string(++roots_)));
  Circuit& circuit = query_->circuit;
  const Circuit::Id is_root = circuit.all_of(
      {atom(-value, Relation::less_equal), atom(pow(value, degree) - radicand, Relation::equal)});
  query_->assertions.push_back(circuit.any_of({atom(radicand, Relation::less), is_root}));
  return value;
}

QueryBuilder::Algebraic QueryBuilder::translate(const Term& term) {
  std::vector<Term> operands;
  std::vector<Circuit::Id> conditions;
  for (const Term& operand : term.operands()) {
    operands.push_back(translated_.at(operand).value);
    conditions.push_back(translated_.at(operand).defined);
  }
  Term value = term.with_operands(operands);
  if (term.op() == Op::divide || (term.op() == Op::integer_power && term.exponent() < 0)) {
    conditions.push_back(is_not_zero(operands.back()));
  } else if (term.op() == Op::sqrt || (term.op() == Op::real_power && is_short_fraction(operands[1]))) {
    const Rational exponent = term.op() == Op::sqrt ? Rational(1, 2) : operands[1].value();
    conditions.push_back(atom(-operands[0], exponent > 0 ? Relation::less_equal : Relation::less));
    value = pow(root(operands[0], static_cast<int>(exponent.get_den().get_si())),
                static_cast<int>(exponent.get_num().get_si()));
  } else if (term.op() == Op::pi || term.op() == Op::real_power) {
    throw ExportError(std::string(term.op() == Op::pi ? "pi" : "a power with this exponent") +
                      " is not algebraic");
  } else if (!function_name(term.op()).empty() && !has_kink(term.op())) {
    throw ExportError(std::string(function_name(term.op())) + " is not algebraic");
  }
  return {value, query_->circuit.all_of(std::move(conditions))};
}

Circuit::Id QueryBuilder::node(const Formula& formula) {
  if (formula.kind() != Formula::Kind::atom) {
    std::vector<Circuit::Id> parts;
    for (const Formula& part : formula.parts()) parts.push_back(node(part));
    return query_->circuit.add(Circuit::Gate{formula.kind() == Formula::Kind::conjunction, std::move(parts)});
  }
  const auto& [term, relation] = formula.atom();
  if (!query_->state_names.empty()) return atom(term, relation);
  for (const Term& part : subterms(term)) {
    if (!translated_.contains(part)) translated_.emplace(part, translate(part));
  }
  return query_->circuit.all_of({translated_.at(term).defined, atom(translated_.at(term).value, relation)});
}

}  // namespace quasar::delta
