#include "z3_script.hpp"

#include <z3.h>

#include <cstdlib>
#include <future>
#include <thread>

#include "quasar/logic/open_relaxation.hpp"
#include "quasar/logic/z3_setup.hpp"
#include "quasar/numeric/rounding.hpp"

namespace quasar::delta {
namespace {

using Context = std::shared_ptr<std::remove_pointer_t<Z3_context>>;

std::vector<double> values_in(Z3_context z3, Z3_model model, std::span<const std::string> names) {
  constexpr unsigned digits = 30;
  Z3_model_inc_ref(z3, model);
  std::vector<double> values;
  for (const std::string& name : names) {
    Z3_ast value = Z3_mk_const(z3, Z3_mk_string_symbol(z3, name.c_str()), Z3_mk_real_sort(z3));
    if (!Z3_model_eval(z3, model, value, true, &value)) break;
    values.push_back(std::strtod(Z3_get_numeral_decimal_string(z3, value, digits), nullptr));
  }
  Z3_model_dec_ref(z3, model);
  return values;
}

ScriptAnswer run_script(Z3_context z3, const std::string& script, std::span<const std::string> names) {
  const NearestRounding rounding;
  Z3_solver solver = Z3_mk_solver_for_logic(z3, Z3_mk_string_symbol(z3, "QF_NRA"));
  Z3_solver_inc_ref(z3, solver);
  limit_solver(z3, solver, 0);

  ScriptAnswer answer;
  Z3_solver_from_string(z3, solver, script.c_str());
  const Z3_lbool found = Z3_get_error_code(z3) == Z3_OK ? Z3_solver_check(z3, solver) : Z3_L_UNDEF;
  // Z3's own refutation is only a reason to try the one that can be trusted.
  if (found == Z3_L_FALSE && refutes_open_relaxation(z3, solver, 0)) answer.verdict = Satisfiability::unsat;
  if (Z3_model model = found == Z3_L_TRUE ? Z3_solver_get_model(z3, solver) : nullptr) {
    answer.values = values_in(z3, model, names);
    if (answer.values.size() == names.size()) answer.verdict = Satisfiability::sat;
  }
  Z3_solver_dec_ref(z3, solver);
  return answer;
}

}  // namespace

ScriptAnswer check_script(const smt2::Query& query, std::chrono::milliseconds time, const StopFlag& stop) {
  using namespace std::chrono_literals;
  const Context z3(make_z3_context(), Z3_del_context);
  std::string script = smt2::write_script(query);
  script.erase(script.rfind("(check-sat)"));

  // Z3 can be deaf to an interrupt for long, so it gets a thread that owns all it uses and can be left
  // behind.
  std::packaged_task<ScriptAnswer()> task(
      [z3, text = std::move(script), names = query.names] { return run_script(z3.get(), text, names); });
  std::future<ScriptAnswer> answer = task.get_future();
  std::thread worker(std::move(task));
  const auto deadline = std::chrono::steady_clock::now() + time;
  for (int interrupts = 0; answer.wait_for(10ms) != std::future_status::ready;) {
    if (!stop.raised() && std::chrono::steady_clock::now() < deadline) continue;
    Z3_interrupt(z3.get());
    if (stop.raised() && ++interrupts > 10) {
      worker.detach();
      return {};
    }
  }
  worker.join();
  // An interrupt that comes while the script is being read might leave part of it out.
  ScriptAnswer result = answer.get();
  const bool in_time = !stop.raised() && std::chrono::steady_clock::now() < deadline;
  result.gave_up = in_time && result.verdict == Satisfiability::unknown;
  return in_time || result.verdict == Satisfiability::unsat ? result : ScriptAnswer{};
}

}  // namespace quasar::delta
