#include <tbb/task_arena.h>

#include "model_access.hpp"
#include "quasar/certificate/certificate_file.hpp"
#include "quasar/decide/decider.hpp"
#include "quasar/decide/watchdog.hpp"
#include "quasar/falsify/vacuity.hpp"

namespace quasar {
inline namespace api {
namespace {

/// Calls `work` with a watchdog for the limits, on at most their number of threads.
template <class Work>
auto within(const Limits& limits, const Work& work) {
  if (limits.threads.value_or(1) < 1)
    throw Error("Limits::threads must be at least 1, or empty for all cores");
  if (!(limits.seconds.value_or(0) >= 0))
    throw Error("Limits::seconds must be at least 0, or empty for no limit");
  return call_layers([&] {
    require_working_rounding();
    StopFlag cancelled;
    const std::stop_callback forward(limits.cancel, [&cancelled] { cancelled.raise(); });
    const Watchdog watchdog({limits.seconds, limits.mebibytes}, &cancelled);
    // TBB prints a warning if it is asked for more threads than there are cores.
    const int cores = tbb::this_task_arena::max_concurrency();
    return tbb::task_arena(std::min(limits.threads.value_or(cores), cores)).execute([&] {
      return work(watchdog);
    });
  });
}

std::vector<Flow> flows_of(const Trace& trace, const System& system) {
  std::vector<Flow> flows;
  for (const TraceFlow& flow : trace) {
    std::vector<Point>& points = flows.emplace_back(Flow{system.modes[flow.mode].name, {}}).points;
    for (const TracePoint& point : flow.points)
      points.push_back({point.time,
                        {point.state.begin(), point.state.begin() + std::ssize(system.variables)},
                        point.inputs});
  }
  return flows;
}

}  // namespace

Result verify(const Model& model, const Limits& limits) {
  return within(limits, [&loaded = ModelAccess::of(model)](const Watchdog& watchdog) {
    const System system = system_under(loaded, {});
    Decision decision = Decider(system, {}, watchdog.flag()).run();
    Result result;
    for (const auto& [kind, text] : loaded.warnings) result.warnings.push_back({kind, text});
    if (decision.verdict != Verdict::unsafe) {
      for (const auto& [kind, text] : vacuity_warnings(loaded.system, system))
        result.warnings.push_back({kind, text});
    }
    if (!decision.proof) {
      result.reason = watchdog.reason().value_or("the engines have nothing left to try");
      return result;
    }
    result.verdict = decision.verdict == Verdict::safe ? Result::safe : Result::unsafe;
    result.certificate = certificate_text({{}, *std::move(decision.proof), loaded.macros}, system);
    result.trace = flows_of(decision.trace, loaded.system);
    return result;
  });
}

Check check(const Model& model, const std::string& certificate, const Limits& limits) {
  return within(limits, [&](const Watchdog& watchdog) {
    const CheckResult result =
        check_certificate(ModelAccess::of(model), certificate, "certificate", watchdog.flag());
    if (!result.flaw) return Check{Check::valid, result.claim, ""};
    const std::optional<std::string> stopped = watchdog.reason();
    return Check{stopped ? Check::unknown : Check::invalid, result.claim, stopped.value_or(*result.flaw)};
  });
}

}  // namespace api
}  // namespace quasar
