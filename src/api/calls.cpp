#include "calls.hpp"

#include <cfenv>

#include "quasar/formats/export_error.hpp"
#include "quasar/logic/stack_room.hpp"

namespace quasar {
inline namespace api {
namespace {

/// A rounding scope sets only the unit that computes with doubles. The C library reads another when it
/// parses and prints them.
class FloatEnvironment {
 public:
  explicit FloatEnvironment(const std::fenv_t* wanted) {
    std::fegetenv(&saved_);
    std::fesetenv(wanted);
  }
  FloatEnvironment(const FloatEnvironment&) = delete;
  FloatEnvironment& operator=(const FloatEnvironment&) = delete;
  ~FloatEnvironment() { std::fesetenv(&saved_); }

 private:
  std::fenv_t saved_{};
};

}  // namespace

void call_layers(const std::function<void()>& call) {
  const FloatEnvironment environment(FE_DFL_ENV);
  try {
    with_stack_room(stack_for_a_command, call);
  } catch (const InputError& error) {
    throw Error(error.what());
  } catch (const commands::UsageError& error) {
    throw Error(error.what());
  } catch (const ExportError& error) {
    throw Error(error.what());
  }
}

void call_within(const Limits& limits, const std::function<void(const commands::Job&)>& call) {
  if (limits.threads.value_or(1) < 1)
    throw Error("Limits::threads must be at least 1, or empty for all cores");
  if (!(limits.seconds.value_or(0) >= 0))
    throw Error("Limits::seconds must be at least 0, or empty for no limit");
  std::fenv_t callers{};
  std::fegetenv(&callers);
  call_layers([&] {
    StopFlag cancelled;
    const std::stop_callback forward(limits.cancel, [&cancelled] { cancelled.raise(); });
    commands::Job job({{limits.seconds, limits.mebibytes}, limits.threads}, &cancelled);
    if (limits.on_progress) {
      job.listen([&](const commands::Status& status) {
        const FloatEnvironment environment(&callers);
        limits.on_progress({job.seconds(), status.text});
      });
    }
    job.perform([&] { call(job); });
  });
}

}  // namespace api
}  // namespace quasar
