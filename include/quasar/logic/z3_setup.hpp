// The settings without which Z3 must not be used.
#pragma once

#include <z3.h>

#include <mutex>

namespace quasar {

/// Reports errors by their code alone. The caller deletes the context.
[[nodiscard]] inline Z3_context make_z3_context() {
  // Z3 4.8.12 can misorder close roots of a polynomial that it gave up factoring, and so refute a formula
  // that has solutions. These limits on factoring can only be lifted for the whole process.
  static std::once_flag once;
  std::call_once(once, [] {
    Z3_global_param_set("algebraic.factor_max_prime", "4294967295");
    Z3_global_param_set("algebraic.factor_search_size", "4294967295");
  });
  Z3_context z3 = Z3_mk_context(nullptr);
  Z3_set_error_handler(z3, nullptr);
  return z3;
}

/// `resources` bounds each check, unless it is 0. Also keeps the solver from replacing the handler of SIGINT.
inline void limit_solver(Z3_context z3, Z3_solver solver, unsigned resources) {
  Z3_params parameters = Z3_mk_params(z3);
  Z3_params_inc_ref(z3, parameters);
  Z3_params_set_uint(z3, parameters, Z3_mk_string_symbol(z3, "rlimit"), resources);
  Z3_params_set_bool(z3, parameters, Z3_mk_string_symbol(z3, "ctrl_c"), false);
  Z3_solver_set_params(z3, solver, parameters);
  Z3_params_dec_ref(z3, parameters);
}

}  // namespace quasar
