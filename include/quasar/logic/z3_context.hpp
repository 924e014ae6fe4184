// The only way into Z3: with the settings that it needs, and with its error code checked after every call.
#pragma once

#include <z3.h>

#include <chrono>
#include <functional>
#include <memory>
#include <stdexcept>

#include "quasar/numeric/budget.hpp"

namespace quasar {

/// Z3 refused a call, ran out of memory or was interrupted. The query proves nothing.
class Z3Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// One reference to an object of Z3's, which keeps its context alive.
template <class Handle>
using Z3Held = std::shared_ptr<std::remove_pointer_t<Handle>>;

/// Copies share one context.
class Z3Context {
 public:
  Z3Context();

  /// Calls a function of Z3's on this context. Throws `Z3Error`, since after an error the result is
  /// meaningless and the next call would clear the code.
  template <class Result, class... Parameters>
  Result operator()(Result (*function)(Z3_context, Parameters...),
                    std::type_identity_t<Parameters>... arguments) const {
    if constexpr (std::is_void_v<Result>) {
      function(context_.get(), arguments...);
      require_no_error();
    } else {
      Result result = function(context_.get(), arguments...);
      require_no_error();
      return result;
    }
  }

  template <class Handle>
  [[nodiscard]] Z3Held<Handle> hold(Handle object, void (*retain)(Z3_context, Handle),
                                    void (*release)(Z3_context, Handle)) const {
    if (object == nullptr) throw Z3Error("no object");
    (*this)(retain, object);
    return {object, [context = context_, release](Handle own) { release(context.get(), own); }};
  }

  /// `resources` bounds each check, unless it is 0. Also keeps the solver from replacing the handler of
  /// SIGINT.
  [[nodiscard]] Z3Held<Z3_solver> limited(Z3_solver solver, unsigned resources) const;
  void limit(Z3_solver solver, unsigned resources) const;

  struct Limits {
    const StopFlag* stop;
    std::chrono::steady_clock::time_point deadline;
    /// Whether to wait for work that ignores interrupts, for as long as the flag is not raised.
    bool waits_past_deadline = false;
  };
  enum class Ending : std::uint8_t { undisturbed, interrupted, left_behind };

  /// Z3 does not poll everywhere, so `work` runs on a thread that can be left behind, and must own all that
  /// it uses. A `Z3Error` only ends it. Returns within 100 ms of the flag being raised.
  [[nodiscard]] Ending supervise(std::function<void()> work, const Limits& limits) const;

 private:
  void require_no_error() const;

  Z3Held<Z3_context> context_;
};

}  // namespace quasar
