#include "picture_options.hpp"

#include "quasar/formats/output_file.hpp"

namespace quasar::cli {
namespace {

// The simulations that a picture gets when the answer has no run.
constexpr std::size_t drawn_runs = 3;
constexpr std::size_t drawn_jumps = 40;
constexpr std::size_t drawn_steps = 5000;

std::array<Axis, 2> axes_named(const std::optional<std::string>& list, const System& system) {
  if (!list) return default_axes(system);
  const std::size_t comma = list->find(',');
  if (comma == std::string::npos) throw UsageError("--axes takes two names, as in x,y");
  std::vector<std::string_view> names;
  names.reserve(system.dimension() + 1);
  for (const Variable& variable : system.variables) names.push_back(variable.name);
  names.emplace_back("time");
  const auto axis = [&names](const std::string& name) {
    const std::size_t place = one_of(name, names);
    return place + 1 < names.size() ? Axis(place) : Axis();
  };
  try {
    return {axis(list->substr(0, comma)), axis(list->substr(comma + 1))};
  } catch (const UsageError& error) {
    throw UsageError(std::string("--axes: ") + error.what());
  }
}

}  // namespace

void PictureSettings::declare(Options& table) {
  report.declare(table, "--report", "FILE.html", "Writes one self-contained page with plots");
  plot.declare(table, "--plot", "FILE.svg", "Writes a figure of the state space");
  table.push_back({"--axes", "X,Y", "The figure's two variables, or time (default: those of Unsafe)",
                   [this](const std::string& text) { axes = text; }});
}

void PictureSettings::require_usable(const ModelSettings& model, const RunSettings& run, const System& system,
                                     const std::optional<std::string>& other) const {
  report.require_usable(model, run);
  plot.require_usable(model, run);
  if ((report.path && (report.path == plot.path || report.path == other)) ||
      (plot.path && plot.path == other))
    throw UsageError("two outputs would go to one file; give each its own");
  if (axes && !plot.path) throw UsageError("--axes goes only with --plot");
  static_cast<void>(axes_named(axes, system));
}

void PictureSettings::write(const PageText& text, const Scene& scene) const {
  if (report.path) write_file(*report.path, page_html(text, scene));
  if (plot.path) write_file(*plot.path, figure_svg(scene, axes_named(axes, scene.system)));
}

void PictureSettings::write(const PageText& text, const LoadedModel& model, const System& system,
                            const std::optional<Proof>& proof, const StopFlag& stop,
                            SimulationOptions bounds) const {
  if (!is_wanted()) return;
  Scene scene{model.system};
  scene.add_regions(system);
  if (const SafetyProof* const parts = proof ? std::get_if<SafetyProof>(&*proof) : nullptr)
    scene.add_proof(system, *parts, stop);
  scene.witness = text.answer.trace;
  if (scene.witness.empty()) {
    // After a timeout they are all there is to see, so they get a moment of their own.
    const Watchdog moment({.seconds = stop.raised() ? 0.1 : 1, .mebibytes = {}});
    bounds.runs = drawn_runs;
    bounds.jumps = std::min<std::size_t>(bounds.jumps, drawn_jumps);
    bounds.steps = drawn_steps;
    for (SimulatedRun& run : simulate(system, bounds, moment.flag()))
      scene.simulations.push_back(std::move(run.trace));
  }
  write(text, scene);
}

}  // namespace quasar::cli
