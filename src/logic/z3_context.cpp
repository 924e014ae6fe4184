#include "quasar/logic/z3_context.hpp"

#include <future>
#include <mutex>
#include <thread>

#include "quasar/logic/stack_room.hpp"

namespace quasar {
namespace {

/// Z3 can miss an interrupt, so it gets several. Together they take half of the time that a stop may.
constexpr std::chrono::milliseconds poll_interval(5);
constexpr int interrupts_before_leaving = 10;

Z3_context new_context() {
  // Z3 4.8.12 can misorder close roots of a polynomial that it gave up factoring, and so refute a formula
  // that has solutions. These limits on factoring can only be lifted for the whole process.
  static std::once_flag once;
  std::call_once(once, [] {
    Z3_global_param_set("algebraic.factor_max_prime", "4294967295");
    Z3_global_param_set("algebraic.factor_search_size", "4294967295");
  });
  Z3_context context = Z3_mk_context(nullptr);
  if (context == nullptr) throw std::bad_alloc();
  // The default handler prints and ends the process.
  Z3_set_error_handler(context, nullptr);
  return context;
}

}  // namespace

Z3Context::Z3Context() : context_(new_context(), Z3_del_context) {}

void Z3Context::require_no_error() const {
  const Z3_error_code code = Z3_get_error_code(context_.get());
  if (code != Z3_OK) throw Z3Error(Z3_get_error_msg(context_.get(), code));
}

Z3Held<Z3_solver> Z3Context::limited(Z3_solver solver, unsigned resources) const {
  Z3Held<Z3_solver> held = hold(solver, Z3_solver_inc_ref, Z3_solver_dec_ref);
  limit(solver, resources);
  return held;
}

void Z3Context::limit(Z3_solver solver, unsigned resources) const {
  const Z3Context& z3 = *this;
  const auto parameters = hold(z3(Z3_mk_params), Z3_params_inc_ref, Z3_params_dec_ref);
  z3(Z3_params_set_uint, parameters.get(), z3(Z3_mk_string_symbol, "rlimit"), resources);
  z3(Z3_params_set_bool, parameters.get(), z3(Z3_mk_string_symbol, "ctrl_c"), false);
  z3(Z3_solver_set_params, solver, parameters.get());
}

Z3Context::Ending Z3Context::supervise(std::function<void()> work, const Limits& limits) const {
  std::packaged_task<void()> task([own = std::move(work)] {
    try {
      with_stack_room(stack_for_a_command, own);
    } catch (const Z3Error&) {
      return;
    }
  });
  std::future<void> done = task.get_future();
  std::thread worker(std::move(task));
  Ending ending = Ending::undisturbed;
  for (int ignored = 0; done.wait_for(poll_interval) != std::future_status::ready;) {
    const bool stopped = limits.stop->raised();
    if (!stopped && std::chrono::steady_clock::now() < limits.deadline) continue;
    if ((stopped || !limits.waits_past_deadline) && ignored++ == interrupts_before_leaving) {
      worker.detach();
      return Ending::left_behind;
    }
    // The error code belongs to the worker, whose own calls show the interrupt.
    Z3_interrupt(context_.get());
    ending = Ending::interrupted;
  }
  worker.join();
  done.get();
  return ending;
}

}  // namespace quasar
