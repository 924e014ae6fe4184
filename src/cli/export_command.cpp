#include <array>

#include "encoding_options.hpp"
#include "quasar/formats/description.hpp"
#include "quasar/formats/drh/writer.hpp"
#include "quasar/formats/ha/writer.hpp"
#include "quasar/formats/limits.hpp"
#include "quasar/formats/output_file.hpp"
#include "quasar/formats/reading.hpp"
#include "quasar/model/flow_constraint.hpp"
#include "quasar/numeric/rounding.hpp"
#include "quasar/verify/abstraction.hpp"

namespace quasar::cli {
namespace {

enum class Target : std::uint8_t { ha, drh, smt2, dot };
constexpr std::array<std::string_view, 4> target_names{"ha", "drh", "smt2", "dot"};

struct Settings {
  ModelSettings model;
  std::optional<Target> target;
  std::optional<Rational> cell_size;
  std::optional<Rational> time;
  UnrollingSettings unrolling;
};

System abstracted(const System& system, const Rational& cell_size) {
  const UpwardRounding rounding;
  try {
    return abstraction(system, cell_size, max_flow_branches);
  } catch (const std::length_error& error) {
    throw UsageError(std::string("--abstract: ") + error.what() +
                     ", which could not be read back; give a larger size");
  }
}

std::string as_ha(const LoadedModel& model, const Settings& settings) {
  const System system = system_under(model, {false, settings.time});
  return to_ha(settings.cell_size ? abstracted(system, *settings.cell_size) : system, model.has_unsafe);
}

std::string as_drh(const LoadedModel& model, const Settings& settings) {
  if (!settings.time && !model.flow_time)
    throw UsageError("a .drh file bounds the time of each flow; give that bound with --time M");
  const FlowTime time = flow_time_under(model, {false, settings.time}).value();
  return to_drh(model.system, time,
                model.format == ModelFormat::drh ? RangesBind::at_ends : RangesBind::throughout);
}

int export_model(const Settings& settings) {
  if (!settings.target) throw UsageError("say what to write with --to");
  if (settings.cell_size && settings.target != Target::ha)
    throw UsageError("an abstraction can be written only with --to ha");
  if (settings.unrolling.is_used() && settings.target != Target::smt2)
    throw UsageError("-k, -l, --ode and --lemmas go only with --to smt2");
  const LoadedModel model = settings.model.load();
  print_warnings(model.warnings);
  if (settings.target == Target::dot) {
    write_file("-", to_dot(settings.time ? system_under(model, {false, settings.time}) : model.system));
    return exit_holds;
  }
  if (settings.target == Target::smt2) {
    write_file("-", settings.unrolling.script_for(model, settings.time));
    return exit_holds;
  }
  write_file("-", settings.target == Target::ha ? as_ha(model, settings) : as_drh(model, settings));
  return exit_holds;
}

}  // namespace

Command export_command() {
  const auto settings = std::make_shared<Settings>();
  Options table;
  settings->model.declare(table);
  table.push_back({"--to", "ha|drh|smt2|dot", "The format to write", [settings](const std::string& text) {
                     settings->target = static_cast<Target>(one_of(text, target_names));
                   }});
  table.push_back({"--abstract", "DELTA", "Writes the abstraction on a grid of cells of this size",
                   [settings](const std::string& text) { settings->cell_size = positive_number(text); }});
  table.push_back({"--time", "M", "Bounds the time of each flow",
                   [settings](const std::string& text) { settings->time = nonnegative_number(text); }});
  settings->unrolling.declare(table);
  return {"export", "Writes the model, its abstraction or its unrolling on standard output",
          "quasar export models/theory/example1.ha --to ha --abstract 0.25", table,
          [settings] { return export_model(*settings); }};
}

}  // namespace quasar::cli
