// Adds formulas to a query. In standard arithmetic every term has a value, so an atom must say itself where
// it is defined; and a root becomes an unknown.
#pragma once

#include "quasar/formats/smt2/writer.hpp"

namespace quasar::delta {

class QueryBuilder {
 public:
  explicit QueryBuilder(smt2::Query& query) : query_(&query) {}

  std::size_t declare(std::string name);
  /// Throws an `ExportError` if the query is standard and the formula needs more than algebraic functions.
  [[nodiscard]] Circuit::Id node(const Formula& formula);

 private:
  struct Algebraic {
    Term value;
    Circuit::Id defined = Circuit::yes;
  };

  [[nodiscard]] Circuit::Id atom(const Term& term, Relation relation) {
    return query_->circuit.add(Atom{term, relation});
  }
  [[nodiscard]] Circuit::Id is_not_zero(const Term& term);
  [[nodiscard]] Term root(const Term& radicand, int degree);
  [[nodiscard]] Algebraic translate(const Term& term);

  smt2::Query* query_;
  std::unordered_map<Term, Algebraic> translated_;
  int roots_ = 0;
};

}  // namespace quasar::delta
