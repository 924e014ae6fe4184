#include "quasar/logic/open_relaxation.hpp"

#include <array>
#include <map>
#include <memory>
#include <string>
#include <vector>

namespace quasar {
namespace {

/// These keep satisfiability. They come first because they add equalities, for `ite` and for division.
constexpr std::array simplifying{"simplify",  "purify-arith",     "propagate-values",
                                 "solve-eqs", "elim-uncnstr",     "elim-term-ite",
                                 "simplify",  "propagate-values", "solve-eqs"};
/// These add no real variable, so the solutions stay open.
constexpr std::array refuting{"simplify", "factor", "simplify", "tseitin-cnf", "simplify", "nlsat"};

/// With a new variable 0 < t < 1, `p < 0` becomes `p + t < 0`, and `p <= 0` becomes `p < factor * t^power`.
/// Any solution is kept, with t small enough. By Łojasiewicz's inequality, a formula with bounded variables
/// and no solution gains none once the power is high and the factor small. A power of 0 needs no t.
struct Slack {
  /// The factor is 10^-digits.
  std::size_t digits;
  int power;
};
constexpr std::array slacks{Slack{12, 0}, Slack{6, 1}, Slack{6, 2}, Slack{60, 0}, Slack{2, 4}};

/// Holds one reference to an object of Z3's, which may be null after an error.
template <class Object>
std::shared_ptr<Object> held(Z3_context z3, Object* object, void (*retain)(Z3_context, Object*),
                             void (*release)(Z3_context, Object*)) {
  if (object == nullptr) return nullptr;
  retain(z3, object);
  return {object, [z3, release](Object* own) { release(z3, own); }};
}

template <std::size_t count>
auto tactic_of(Z3_context z3, const std::array<const char*, count>& names) {
  const auto hold = [z3](Z3_tactic tactic) { return held(z3, tactic, Z3_tactic_inc_ref, Z3_tactic_dec_ref); };
  auto all = hold(Z3_tactic_skip(z3));
  for (const char* name : names) {
    const auto next = hold(Z3_mk_tactic(z3, name));
    all = hold(Z3_tactic_and_then(z3, all.get(), next.get()));
  }
  return all;
}

template <std::size_t count>
Z3_lbool check(Z3_context z3, const std::array<const char*, count>& tactics, Z3_ast formula,
               unsigned resources) {
  const auto tactic = tactic_of(z3, tactics);
  const auto solver =
      held(z3, Z3_mk_solver_from_tactic(z3, tactic.get()), Z3_solver_inc_ref, Z3_solver_dec_ref);
  if (!solver) return Z3_L_UNDEF;
  limit_solver(z3, solver.get(), resources);
  Z3_solver_assert(z3, solver.get(), formula);
  return Z3_solver_check(z3, solver.get());
}

class Relaxation {
 public:
  Relaxation(Z3_context z3, const Slack& slack)
      : z3_(z3),
        real_(Z3_mk_real_sort(z3)),
        slack_(Z3_mk_numeral(z3, std::string("1/1").append(slack.digits, '0').c_str(), real_)),
        gap_(number(0)) {
    if (slack.power > 0) gap_ = Z3_mk_fresh_const(z3, "t", real_);
    for (int k = 0; k < slack.power; ++k) slack_ = Z3_mk_mul(z3, 2, std::array{slack_, gap_}.data());
  }

  Z3_ast of(Z3_ast formula) {
    Z3_ast body = relaxed(formula, true);
    if (Z3_is_numeral_ast(z3_, gap_)) return body;
    return all({body, Z3_mk_lt(z3_, number(0), gap_), Z3_mk_lt(z3_, gap_, number(1))});
  }

 private:
  Z3_ast number(int value) { return Z3_mk_int(z3_, value, real_); }
  Z3_ast all(const std::vector<Z3_ast>& parts) { return Z3_mk_and(z3_, parts.size(), parts.data()); }
  Z3_ast any(const std::vector<Z3_ast>& parts) { return Z3_mk_or(z3_, parts.size(), parts.data()); }

  Z3_ast below(Z3_ast a, Z3_ast b, bool strict) {
    if (strict) return Z3_mk_lt(z3_, Z3_mk_add(z3_, 2, std::array{a, gap_}.data()), b);
    return Z3_mk_lt(z3_, a, Z3_mk_add(z3_, 2, std::array{b, slack_}.data()));
  }

  Z3_ast choice(Z3_ast condition, Z3_ast then, Z3_ast otherwise) {
    return any({all({relaxed(condition, true), then}), all({relaxed(condition, false), otherwise})});
  }

  /// Of the formula or, if not `holds`, of its negation.
  Z3_ast relaxed(Z3_ast formula, bool holds) {
    Z3_ast& known = known_[{formula, holds}];
    if (known == nullptr) known = Z3_is_app(z3_, formula) ? rewritten(formula, holds) : Z3_mk_true(z3_);
    return known;
  }

  Z3_ast rewritten(Z3_ast formula, bool holds) {
    Z3_app app = Z3_to_app(z3_, formula);
    std::vector<Z3_ast> parts(Z3_get_app_num_args(z3_, app));
    for (unsigned k = 0; k < parts.size(); ++k) parts[k] = Z3_get_app_arg(z3_, app, k);
    if (parts.empty()) return holds ? formula : Z3_mk_not(z3_, formula);
    Z3_ast a = parts.front();
    Z3_ast b = parts.back();
    switch (const Z3_decl_kind kind = Z3_get_decl_kind(z3_, Z3_get_app_decl(z3_, app))) {
      case Z3_OP_NOT: return relaxed(a, !holds);
      case Z3_OP_AND:
      case Z3_OP_OR:
        for (Z3_ast& part : parts) part = relaxed(part, holds);
        return (kind == Z3_OP_AND) == holds ? all(parts) : any(parts);
      case Z3_OP_ITE: return choice(a, relaxed(parts[1], holds), relaxed(b, holds));
      case Z3_OP_EQ:
        if (Z3_get_sort_kind(z3_, Z3_get_sort(z3_, a)) == Z3_BOOL_SORT)
          return choice(a, relaxed(b, holds), relaxed(b, !holds));
        return holds ? all({below(a, b, false), below(b, a, false)})
                     : any({below(a, b, true), below(b, a, true)});
      case Z3_OP_LE:
      case Z3_OP_LT: return holds ? below(a, b, kind == Z3_OP_LT) : below(b, a, kind == Z3_OP_LE);
      case Z3_OP_GE:
      case Z3_OP_GT: return holds ? below(b, a, kind == Z3_OP_GT) : below(a, b, kind == Z3_OP_GE);
      // Leaving a condition out only adds solutions.
      default: return Z3_mk_true(z3_);
    }
  }

  Z3_context z3_;
  Z3_sort real_;
  Z3_ast slack_;
  Z3_ast gap_;
  std::map<std::pair<Z3_ast, bool>, Z3_ast> known_;
};

/// Null if Z3 fails or is interrupted.
auto simplified_assertions(Z3_context z3, Z3_solver solver) {
  const auto hold = [z3](Z3_goal goal) { return held(z3, goal, Z3_goal_inc_ref, Z3_goal_dec_ref); };
  const auto goal = hold(Z3_mk_goal(z3, false, false, false));
  const auto assertions =
      held(z3, Z3_solver_get_assertions(z3, solver), Z3_ast_vector_inc_ref, Z3_ast_vector_dec_ref);
  if (!goal || !assertions) return hold(nullptr);
  for (unsigned k = 0; k < Z3_ast_vector_size(z3, assertions.get()); ++k)
    Z3_goal_assert(z3, goal.get(), Z3_ast_vector_get(z3, assertions.get(), k));
  const auto tactic = tactic_of(z3, simplifying);
  const auto result = held(z3, Z3_tactic_apply(z3, tactic.get(), goal.get()), Z3_apply_result_inc_ref,
                           Z3_apply_result_dec_ref);
  const bool is_whole = result && Z3_apply_result_get_num_subgoals(z3, result.get()) == 1;
  return hold(is_whole ? Z3_apply_result_get_subgoal(z3, result.get(), 0) : nullptr);
}

}  // namespace

void limit_solver(Z3_context z3, Z3_solver solver, unsigned resources) {
  const auto parameters = held(z3, Z3_mk_params(z3), Z3_params_inc_ref, Z3_params_dec_ref);
  Z3_params_set_uint(z3, parameters.get(), Z3_mk_string_symbol(z3, "rlimit"), resources);
  Z3_params_set_bool(z3, parameters.get(), Z3_mk_string_symbol(z3, "ctrl_c"), false);
  Z3_solver_set_params(z3, solver, parameters.get());
}

bool refutes_open_relaxation(Z3_context z3, Z3_solver solver, unsigned resources) {
  const auto goal = simplified_assertions(z3, solver);
  if (!goal) return false;
  if (Z3_goal_is_decided_unsat(z3, goal.get())) return true;
  std::vector<Z3_ast> parts{Z3_mk_true(z3)};
  for (unsigned k = 0; k < Z3_goal_size(z3, goal.get()); ++k)
    parts.push_back(Z3_goal_formula(z3, goal.get(), k));
  Z3_ast formula = Z3_mk_and(z3, parts.size(), parts.data());

  const auto linear = held(z3, Z3_mk_probe(z3, "is-qflra"), Z3_probe_inc_ref, Z3_probe_dec_ref);
  if (Z3_probe_apply(z3, linear.get(), goal.get()) != 0)
    return check(z3, std::array{"smt"}, formula, resources) == Z3_L_FALSE;
  for (const Slack& slack : slacks) {
    const Z3_lbool answer = check(z3, refuting, Relaxation(z3, slack).of(formula), resources);
    if (answer != Z3_L_TRUE) return answer == Z3_L_FALSE;
  }
  return false;
}

}  // namespace quasar
