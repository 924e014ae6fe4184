#include "z3_script.hpp"

#include <cstdlib>

#include "quasar/logic/open_relaxation.hpp"
#include "quasar/numeric/rounding.hpp"

namespace quasar::delta {
namespace {

std::vector<double> values_in(const Z3Context& z3, Z3_solver solver, std::span<const std::string> names) {
  constexpr unsigned digits = 30;
  const auto model = z3.hold(z3(Z3_solver_get_model, solver), Z3_model_inc_ref, Z3_model_dec_ref);
  std::vector<double> values;
  for (const std::string& name : names) {
    Z3_ast value = z3(Z3_mk_const, z3(Z3_mk_string_symbol, name.c_str()), z3(Z3_mk_real_sort));
    if (!z3(Z3_model_eval, model.get(), value, true, &value)) throw Z3Error("no value for " + name);
    values.push_back(std::strtod(z3(Z3_get_numeral_decimal_string, value, digits), nullptr));
  }
  return values;
}

ScriptAnswer run_script(const Z3Context& z3, const std::string& script, std::span<const std::string> names) {
  const NearestRounding rounding;
  const auto solver = z3.limited(z3(Z3_mk_solver_for_logic, z3(Z3_mk_string_symbol, "QF_NRA")), 0);
  z3(Z3_solver_from_string, solver.get(), script.c_str());
  const Z3_lbool found = z3(Z3_solver_check, solver.get());
  if (found == Z3_L_TRUE) return {Satisfiability::sat, values_in(z3, solver.get(), names)};
  // Z3's own refutation is only a reason to try the one that can be trusted.
  if (found == Z3_L_FALSE && refutes_open_relaxation(z3, solver.get(), 0)) return {Satisfiability::unsat};
  return {};
}

}  // namespace

ScriptAnswer check_script(const smt2::Query& query, std::chrono::milliseconds time, const StopFlag& stop) {
  const Z3Context z3;
  std::string script = smt2::write_script(query);
  script.erase(script.rfind("(check-sat)"));

  const auto answer = std::make_shared<ScriptAnswer>();
  const Z3Context::Ending ending = z3.supervise(
      [z3, answer, text = std::move(script), names = query.names] { *answer = run_script(z3, text, names); },
      {.stop = &stop, .deadline = std::chrono::steady_clock::now() + time, .waits_past_deadline = true});
  if (ending == Z3Context::Ending::left_behind) return {};
  // An interrupt that comes while the script is being read might leave part of it out.
  const bool in_time = ending == Z3Context::Ending::undisturbed;
  answer->gave_up = in_time && answer->verdict == Satisfiability::unknown;
  return in_time || answer->verdict == Satisfiability::unsat ? *answer : ScriptAnswer{};
}

}  // namespace quasar::delta
