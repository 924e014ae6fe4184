#include "quasar/report/answer.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "quasar/model/system.hpp"
#include "quasar/numeric/rounding.hpp"

namespace quasar {
namespace {

using Json = nlohmann::ordered_json;

/// Longer runs show this many flows from each end in the text.
constexpr std::size_t flows_at_each_end = 4;
/// A flow shows this many of the moments at which its inputs change.
constexpr std::size_t input_changes_shown = 24;

struct ValueText {
  std::string operator()(const std::string& text) const { return text; }
  std::string operator()(std::size_t count) const { return std::to_string(count); }
  std::string operator()(double number) const { return fmt::format("{:g}", number); }
  std::string operator()(const std::vector<double>& numbers) const {
    return fmt::format("[{:g}]", fmt::join(numbers, ", "));
  }
  std::string operator()(const std::vector<std::string>& lines) const {
    return fmt::format("{}", fmt::join(lines, "\n           "));
  }
  std::string operator()(const Answer::Range& range) const { return range.text; }
  std::string operator()(const Answer::Record& record) const { return record.text; }
};

struct ValueJson {
  template <class Plain>
  Json operator()(const Plain& value) const {
    return Json(value);
  }
  Json operator()(const Answer::Range& range) const { return Json(range.ends); }
  Json operator()(const Answer::Record& record) const {
    Json object = Json::object();
    for (const auto& [name, value] : record.fields) object[name] = std::visit(*this, value);
    object["text"] = record.text;
    return object;
  }
};

std::string point_text(const Answer& answer, const TracePoint& point) {
  std::string text = fmt::format("at {:g}:", point.time);
  for (std::size_t i = 0; i < answer.variables.size(); ++i) {
    text += fmt::format("{} {} = {:g}", i == 0 ? "" : ",", answer.variables[i], point.state[i]);
  }
  return text;
}

/// One line for each stretch of constant inputs, with enough digits to replay the run.
std::string inputs_text(const Answer& answer, const TraceFlow& flow) {
  std::string text;
  std::size_t changes = 0;
  std::string held;
  for (const TracePoint& point : flow.points) {
    std::string values;
    for (std::size_t j = 0; j < answer.inputs.size(); ++j)
      values += fmt::format("{} {} = {:.10g}", j == 0 ? "" : ",", answer.inputs[j], point.inputs[j]);
    if (values == held) continue;
    held = std::move(values);
    if (++changes <= input_changes_shown)
      text += fmt::format("    from {:.10g}: input{}\n", point.time, held);
  }
  if (changes <= input_changes_shown) return text;
  return text + fmt::format("    ... {} more changes of the inputs, which --json lists\n",
                            changes - input_changes_shown);
}

std::string trace_text(const Answer& answer) {
  std::string text;
  const std::size_t flows = answer.trace.size();
  for (std::size_t k = 0; k < flows; ++k) {
    const TraceFlow& flow = answer.trace[k];
    if (k < flows_at_each_end || k + flows_at_each_end >= flows) {
      text += fmt::format("  in {}\n    {}\n{}    {}\n", answer.modes[flow.mode],
                          point_text(answer, flow.points.front()), inputs_text(answer, flow),
                          point_text(answer, flow.points.back()));
    } else if (k == flows_at_each_end) {
      text += fmt::format("  ... {} more flows, which --json lists\n", flows - (2 * flows_at_each_end));
    }
  }
  return text;
}

Json named_values(const std::vector<std::string>& names, const std::vector<double>& values) {
  Json object = Json::object();
  for (std::size_t i = 0; i < names.size(); ++i) object[names[i]] = values[i];
  return object;
}

Json trace_json(const Answer& answer) {
  Json flows = Json::array();
  for (const TraceFlow& flow : answer.trace) {
    Json points = Json::array();
    for (const TracePoint& point : flow.points) {
      points.push_back({{"time", point.time},
                        {"state", named_values(answer.variables, point.state)},
                        {"inputs", named_values(answer.inputs, point.inputs)}});
    }
    flows.push_back({{"mode", answer.modes[flow.mode]}, {"points", std::move(points)}});
  }
  return flows;
}

std::string line_of(const Json& value) {
  return value.dump(-1, ' ', false, Json::error_handler_t::replace) + "\n";
}

}  // namespace

void Answer::set_trace(Trace run, const System& system) {
  trace = std::move(run);
  for (const Variable& variable : system.variables) variables.push_back(variable.name);
  for (const Variable& input : system.inputs) inputs.push_back(input.name);
  for (const Mode& mode : system.modes) modes.push_back(mode.name);
}

std::string answer_text(const Answer& answer, double seconds) {
  const NearestRounding rounding;
  std::string text = fmt::format("{}: {}\n", answer.verdict, answer.meaning);
  for (const auto& [name, value] : answer.details) {
    if (const std::string shown = std::visit(ValueText(), value); !shown.empty())
      text += fmt::format("  {:<8} {}\n", name, shown);
  }
  return text + fmt::format("  {:<8} {:.3f} s\n", "time", seconds) + trace_text(answer);
}

std::string answer_json(const Answer& answer, double seconds) {
  const NearestRounding rounding;
  Json object{{"verdict", answer.verdict}};
  if (answer.verdict == "unknown" || answer.verdict == "invalid") object["reason"] = answer.meaning;
  for (const auto& [name, value] : answer.details) object[name] = std::visit(ValueJson(), value);
  if (answer.warnings) {
    Json& warnings = object["warnings"] = Json::array();
    for (const auto& [kind, text] : *answer.warnings) warnings.push_back({{"kind", kind}, {"text", text}});
  }
  object["seconds"] = std::round(seconds * 1e6) / 1e6;
  if (!answer.trace.empty()) object["trace"] = trace_json(answer);
  return line_of(object);
}

std::string dreach_trace_json(const Answer& answer) {
  const NearestRounding rounding;
  Json traces = Json::array();
  for (const TraceFlow& flow : answer.trace) {
    const std::size_t step = traces.size();
    const double start = flow.points.front().time;
    Json variables = Json::array();
    for (std::size_t i = 0; i < answer.variables.size(); ++i) {
      Json values = Json::array();
      for (std::size_t k = 0; k == 0 || k + 1 < flow.points.size(); ++k) {
        const TracePoint& from = flow.points[k];
        const TracePoint& to = flow.points[std::min(k + 1, flow.points.size() - 1)];
        const auto [low, high] = std::minmax(from.state[i], to.state[i]);
        values.push_back({{"time", {from.time - start, to.time - start}}, {"enclosure", {low, high}}});
      }
      variables.push_back({{"key", fmt::format("{}_{}_0", answer.variables[i], step)},
                           {"mode", flow.mode + 1},
                           {"step", step},
                           {"values", std::move(values)}});
    }
    traces.push_back(std::move(variables));
  }
  return line_of({{"traces", std::move(traces)}});
}

}  // namespace quasar
