#include "quasar/report/simulation_table.hpp"

#include <fmt/core.h>

#include "json_text.hpp"
#include "quasar/numeric/rounding.hpp"

namespace quasar {
namespace {

std::string csv_field(const std::string& text) {
  if (text.find_first_of(",\"\r\n") == std::string::npos) return text;
  std::string quoted = "\"";
  for (const char letter : text) quoted.append(letter == '"' ? 2 : 1, letter);
  return quoted + '"';
}

/// Ten digits are more than the integrator gets right. Adding 0 turns -0 into 0.
std::string number(double value) { return fmt::format("{:.10g}", value + 0.0); }

/// Writes values as an object, each under the name of its variable.
class NamedValues {
 public:
  explicit NamedValues(std::span<const Variable> variables) {
    for (const Variable& variable : variables) keys_.push_back(json_string(variable.name) + ':');
  }

  std::string operator()(const std::vector<double>& values) const {
    std::string text = "{";
    for (std::size_t i = 0; i < keys_.size(); ++i) text += (i == 0 ? "" : ",") + keys_[i] + number(values[i]);
    return text + '}';
  }

 private:
  std::vector<std::string> keys_;
};

}  // namespace

std::string simulation_csv(std::span<const SimulatedRun> runs, const System& system) {
  const NearestRounding rounding;
  std::string text = "run,flow,mode,time";
  for (const Variable& variable : system.variables) text += ',' + csv_field(variable.name);
  for (const Variable& input : system.inputs) text += ',' + csv_field(input.name);
  text += '\n';
  for (std::size_t run = 0; run < runs.size(); ++run) {
    for (std::size_t k = 0; k < runs[run].trace.size(); ++k) {
      const TraceFlow& flow = runs[run].trace[k];
      const std::string lead = fmt::format("{},{},{},", run, k, csv_field(system.modes[flow.mode].name));
      for (const TracePoint& point : flow.points) {
        text += lead + number(point.time);
        for (std::size_t i = 0; i < system.dimension(); ++i) text += ',' + number(point.state[i]);
        for (const double value : point.inputs) text += ',' + number(value);
        text += '\n';
      }
    }
  }
  return text;
}

std::string simulation_json(std::span<const SimulatedRun> runs, const System& system, std::uint64_t seed) {
  const NearestRounding rounding;
  const NamedValues state(system.variables);
  const NamedValues inputs(system.inputs);
  const auto point_json = [&](const TracePoint& point) {
    return fmt::format(R"({{"time":{},"state":{},"inputs":{}}})", number(point.time), state(point.state),
                       inputs(point.inputs));
  };
  const auto flow_json = [&](const TraceFlow& flow) {
    return fmt::format(R"({{"mode":{},"points":{}}})", json_string(system.modes[flow.mode].name),
                       json_array(flow.points, point_json));
  };
  const auto run_json = [&](const SimulatedRun& run) {
    return fmt::format(R"({{"end":"{}","meets_unsafe":{},"trace":{}}})",
                       run_end_names[static_cast<std::size_t>(run.end)], run.meets_unsafe,
                       json_array(run.trace, flow_json));
  };
  return fmt::format(R"({{"version":{},"seed":{},"runs":{}}})", simulation_version, seed,
                     json_array(runs, run_json)) +
         '\n';
}

}  // namespace quasar
