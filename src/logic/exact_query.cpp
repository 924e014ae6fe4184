#include "quasar/logic/exact_query.hpp"

#include <z3.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <future>
#include <thread>
#include <utility>

#include "quasar/logic/open_relaxation.hpp"
#include "quasar/logic/traversal.hpp"
#include "quasar/logic/z3_setup.hpp"
#include "quasar/numeric/rounding.hpp"

namespace quasar {
namespace {

// Past these, one step of the solver can run for minutes without looking at its limits.
constexpr std::int64_t max_degree = 20;
constexpr std::size_t max_subterms = 1500;

/// One of the solver's resource counts takes about as long as one of our units.
constexpr std::int64_t max_units = 1'000'000'000;
/// Z3's refutations are nearly always right, so confirming one is worth going into debt for.
constexpr std::int64_t least_confirming_units = 300'000;

std::int64_t degree_from_operands(const Term& term, const std::unordered_map<Term, std::int64_t>& degrees) {
  if (term.operands().empty()) return term.is_rational() ? 0 : 1;
  const std::int64_t a = degrees.at(term.operands().front());
  const std::int64_t b = degrees.at(term.operands().back());
  if (term.op() == Op::integer_power) return std::max<std::int64_t>(a, 1) * std::abs(term.exponent());
  return term.op() == Op::multiply || term.op() == Op::divide ? a + b : std::max(a, b);
}

bool is_tractable(std::span<const Term> ordered) {
  if (ordered.size() > max_subterms) return false;
  std::unordered_map<Term, std::int64_t> degrees;
  return std::ranges::all_of(ordered, [&](const Term& term) {
    return degrees.emplace(term, degree_from_operands(term, degrees)).first->second <= max_degree;
  });
}

/// One formula in a context of its own, so that no answer depends on earlier queries.
class Query {
 public:
  Query(const Formula& formula, std::span<const Term> ordered_subterms);
  Query(const Query&) = delete;
  Query& operator=(const Query&) = delete;
  ~Query() {
    Z3_solver_dec_ref(z3_, solver_);
    Z3_del_context(z3_);
  }

  /// Z3's own answer, of which `unsat` is not to be trusted.
  [[nodiscard]] Satisfiability guess(unsigned resources);
  [[nodiscard]] Satisfiability confirm(unsigned resources) {
    return refutes_open_relaxation(z3_, solver_, resources) ? Satisfiability::unsat : Satisfiability::unknown;
  }
  void interrupt() { Z3_interrupt(z3_); }
  /// The resources used since the last call.
  [[nodiscard]] std::int64_t take_cost();

 private:
  /// Where `defined` is false, `value` is arbitrary.
  struct Value {
    Z3_ast value;
    Z3_ast defined;
  };

  Z3_ast number(const Rational& value) { return Z3_mk_numeral(z3_, value.get_str().c_str(), real_); }
  Z3_ast fresh() { return Z3_mk_fresh_const(z3_, "v", real_); }
  Z3_ast both(Z3_ast a, Z3_ast b) { return Z3_mk_and(z3_, 2, std::array{a, b}.data()); }
  Z3_ast times(Z3_ast a, Z3_ast b) { return Z3_mk_mul(z3_, 2, std::array{a, b}.data()); }
  Z3_ast within(Z3_ast a, const Rational& low, const Rational& high) {
    return both(Z3_mk_le(z3_, number(low), a), Z3_mk_le(z3_, a, number(high)));
  }
  void require(Z3_ast fact) { Z3_solver_assert(z3_, solver_, fact); }
  Value total(Z3_ast value) { return {value, Z3_mk_true(z3_)}; }

  Value divided(Z3_ast a, Z3_ast b);
  Value root(Z3_ast a);
  Value extreme(decltype(&Z3_mk_le) beyond, Z3_ast a, Z3_ast b);
  Value power(Z3_ast base, int exponent);
  Value abstracted(Op op, Z3_ast a);
  Value operation(const Term& term, Z3_ast a, Z3_ast b);
  Value translate(const Term& term);
  Z3_ast translate(const Formula& formula);

  Z3_context z3_;
  Z3_sort real_;
  Z3_solver solver_;
  std::unordered_map<Term, Value> values_;
  std::int64_t charged_ = 0;
  bool exact_ = true;
  bool failed_ = false;
};

Z3_solver make_solver(Z3_context z3) {
  Z3_tactic tactic = Z3_mk_tactic(z3, "qfnra-nlsat");
  Z3_tactic_inc_ref(z3, tactic);
  Z3_solver solver = Z3_mk_solver_from_tactic(z3, tactic);
  Z3_solver_inc_ref(z3, solver);
  Z3_tactic_dec_ref(z3, tactic);
  return solver;
}

Query::Query(const Formula& formula, std::span<const Term> ordered_subterms)
    : z3_(make_z3_context()), real_(Z3_mk_real_sort(z3_)), solver_(make_solver(z3_)) {
  for (const Term& term : ordered_subterms) values_.emplace(term, translate(term));
  require(translate(formula));
  failed_ = Z3_get_error_code(z3_) != Z3_OK;
}

Query::Value Query::divided(Z3_ast a, Z3_ast b) {
  const Value result{fresh(), Z3_mk_not(z3_, Z3_mk_eq(z3_, b, number(0)))};
  require(Z3_mk_implies(z3_, result.defined, Z3_mk_eq(z3_, times(result.value, b), a)));
  return result;
}

Query::Value Query::root(Z3_ast a) {
  const Value result{fresh(), Z3_mk_ge(z3_, a, number(0))};
  require(Z3_mk_ge(z3_, result.value, number(0)));
  require(Z3_mk_implies(z3_, result.defined, Z3_mk_eq(z3_, times(result.value, result.value), a)));
  return result;
}

/// Unlike `ite`, this still ties the value down once its relations are relaxed.
Query::Value Query::extreme(decltype(&Z3_mk_le) beyond, Z3_ast a, Z3_ast b) {
  Z3_ast value = fresh();
  require(both(beyond(z3_, value, a), beyond(z3_, value, b)));
  require(Z3_mk_or(z3_, 2, std::array{beyond(z3_, a, value), beyond(z3_, b, value)}.data()));
  return total(value);
}

Query::Value Query::power(Z3_ast base, int exponent) {
  Z3_ast result = number(1);
  for (int k = 0; k < std::abs(exponent); ++k) result = times(result, base);
  return exponent < 0 ? divided(number(1), result) : total(result);
}

// The true value is among those allowed, and `defined` holds at least where the function is defined. With
// no negation above an atom, that can only add solutions.
Query::Value Query::abstracted(Op op, Z3_ast a) {
  exact_ = false;
  Value result = total(fresh());
  switch (op) {
    case Op::pi: require(within(result.value, Rational(333, 106), Rational(355, 113))); break;
    case Op::sin:
    case Op::cos:
    case Op::tanh: require(within(result.value, -1, 1)); break;
    case Op::exp: require(Z3_mk_gt(z3_, result.value, number(0))); break;
    case Op::cosh: require(Z3_mk_ge(z3_, result.value, number(1))); break;
    case Op::real_power: require(Z3_mk_ge(z3_, result.value, number(0))); break;
    case Op::log: result.defined = Z3_mk_gt(z3_, a, number(0)); break;
    case Op::asin:
    case Op::acos: result.defined = within(a, -1, 1); break;
    default: break;
  }
  return result;
}

Query::Value Query::operation(const Term& term, Z3_ast a, Z3_ast b) {
  switch (term.op()) {
    case Op::negate: return total(Z3_mk_unary_minus(z3_, a));
    case Op::add: return total(Z3_mk_add(z3_, 2, std::array{a, b}.data()));
    case Op::subtract: return total(Z3_mk_sub(z3_, 2, std::array{a, b}.data()));
    case Op::multiply: return total(times(a, b));
    case Op::divide:
      return term.is_total() ? total(times(a, number(1 / term.operands()[1].value()))) : divided(a, b);
    case Op::integer_power: return power(a, term.exponent());
    case Op::sqrt: return root(a);
    case Op::abs: return extreme(Z3_mk_ge, a, Z3_mk_unary_minus(z3_, a));
    case Op::min: return extreme(Z3_mk_le, a, b);
    case Op::max: return extreme(Z3_mk_ge, a, b);
    default: return abstracted(term.op(), a);
  }
}

Query::Value Query::translate(const Term& term) {
  if (term.is_rational()) return total(number(term.value()));
  if (term.op() == Op::variable) return total(fresh());
  if (term.op() == Op::pi) return abstracted(Op::pi, nullptr);
  const Value a = values_.at(term.operands().front());
  const Value b = values_.at(term.operands().back());
  Value result = operation(term, a.value, b.value);
  if (!term.is_total()) result.defined = both(result.defined, both(a.defined, b.defined));
  return result;
}

Z3_ast Query::translate(const Formula& formula) {
  if (formula.kind() == Formula::Kind::atom) {
    const auto [value, defined] = values_.at(formula.atom().term);
    const Relation relation = formula.atom().relation;
    if (relation == Relation::equal) return both(defined, Z3_mk_eq(z3_, value, number(0)));
    return both(defined, (relation == Relation::less ? Z3_mk_lt : Z3_mk_le)(z3_, value, number(0)));
  }
  const bool conjunction = formula.kind() == Formula::Kind::conjunction;
  std::vector<Z3_ast> parts{conjunction ? Z3_mk_true(z3_) : Z3_mk_false(z3_)};
  for (const Formula& part : formula.parts()) parts.push_back(translate(part));
  return (conjunction ? Z3_mk_and : Z3_mk_or)(z3_, static_cast<unsigned>(parts.size()), parts.data());
}

Satisfiability Query::guess(unsigned resources) {
  limit_solver(z3_, solver_, resources);
  const Z3_lbool answer = failed_ ? Z3_L_UNDEF : Z3_solver_check(z3_, solver_);
  if (answer == Z3_L_FALSE) return Satisfiability::unsat;
  return answer == Z3_L_TRUE && exact_ ? Satisfiability::sat : Satisfiability::unknown;
}

std::int64_t Query::take_cost() {
  Z3_stats statistics = Z3_solver_get_statistics(z3_, solver_);
  if (statistics == nullptr) return 0;
  Z3_stats_inc_ref(z3_, statistics);
  std::int64_t used = 0;
  for (unsigned i = 0; i < Z3_stats_size(z3_, statistics); ++i) {
    const bool wanted = std::string_view(Z3_stats_get_key(z3_, statistics, i)) == "rlimit count";
    if (wanted && Z3_stats_is_uint(z3_, statistics, i)) used = Z3_stats_get_uint_value(z3_, statistics, i);
  }
  Z3_stats_dec_ref(z3_, statistics);
  return std::max<std::int64_t>(0, used - std::exchange(charged_, used));
}

/// The solver does not count or poll everywhere, so it runs on a thread that can be left behind. The
/// clock is only a backstop for when its count falls far behind the work done.
Satisfiability supervise(const std::shared_ptr<Query>& query, Satisfiability (Query::*work)(unsigned),
                         std::int64_t units, Budget& budget) {
  using Clock = std::chrono::steady_clock;
  using std::chrono::microseconds;
  using std::chrono::milliseconds;
  const Clock::time_point start = Clock::now();
  const Clock::time_point backstop = start + microseconds(3 * units) + milliseconds(50);

  std::packaged_task<Satisfiability()> task([=] { return ((*query).*work)(units); });
  std::future<Satisfiability> answer = task.get_future();
  std::thread worker(std::move(task));
  const auto ends_soon = [&] { return answer.wait_for(milliseconds(5)) == std::future_status::ready; };
  while (!budget.stop().raised() && Clock::now() < backstop) {
    if (!ends_soon()) continue;
    worker.join();
    budget.spend(query->take_cost());
    return answer.get();
  }
  bool ended = false;
  for (int attempt = 0; attempt < 10 && !ended; ++attempt) {
    query->interrupt();
    ended = ends_soon();
  }
  ended ? worker.join() : worker.detach();
  budget.spend(std::chrono::duration_cast<microseconds>(Clock::now() - start).count());
  return Satisfiability::unknown;
}

}  // namespace

Satisfiability decide_exactly(const Formula& formula, Budget& budget) {
  if (budget.exhausted() || budget.left() <= exact_query_overhead) return Satisfiability::unknown;
  const std::vector<Term> terms = subterms(formula.terms());
  if (!is_tractable(terms)) return Satisfiability::unknown;

  const NearestRounding rounding;
  budget.spend(exact_query_overhead);
  const std::int64_t units = std::min(budget.left(), max_units);
  const auto query = std::make_shared<Query>(formula, terms);
  const Satisfiability guess = supervise(query, &Query::guess, units, budget);
  if (guess != Satisfiability::unsat) return guess;
  return supervise(query, &Query::confirm, std::max(units, least_confirming_units), budget);
}

}  // namespace quasar
