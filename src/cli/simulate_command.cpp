#include <fmt/core.h>

#include <cstdio>

#include "picture_options.hpp"
#include "quasar/formats/output_file.hpp"
#include "quasar/formats/reading.hpp"
#include "quasar/report/simulation_table.hpp"

namespace quasar::cli {
namespace {

constexpr std::size_t max_runs = 10'000;

struct Settings {
  ModelSettings model;
  RunSettings run;
  PictureSettings pictures;
  SimulationOptions simulation;
};

void draw(const Settings& settings, const System& system, const std::vector<SimulatedRun>& runs) {
  Answer answer;
  answer.verdict = "simulated";
  answer.meaning = fmt::format("{} of {} random runs met the unsafe set, which proves nothing",
                               std::ranges::count_if(runs, &SimulatedRun::meets_unsafe), runs.size());
  answer.details = {{"seed", std::to_string(settings.simulation.seed)},
                    {"time", to_string(settings.simulation.time)}};
  Scene scene{system};
  scene.add_regions(system);
  for (const SimulatedRun& run : runs) scene.simulations.push_back(run.trace);
  settings.pictures.write({"simulate", settings.model.path, answer}, scene);
}

int simulate_model(const Settings& settings) {
  const Watchdog watchdog(settings.run.limits);
  const LoadedModel model = settings.model.load();
  print_warnings(model.warnings);
  settings.pictures.require_usable(settings.model, settings.run, model.system, "-");
  const std::vector<SimulatedRun> runs =
      simulate(system_under(model, {}), settings.simulation, watchdog.flag());
  const std::optional<std::string> stopped = watchdog.reason();
  const bool complete = runs.size() == settings.simulation.runs && runs.back().end != RunEnd::stopped;
  if (settings.pictures.is_wanted()) draw(settings, model.system, runs);
  write_file("-", settings.run.json ? simulation_json(runs, model.system, settings.simulation.seed)
                                    : simulation_csv(runs, model.system));
  if (!complete) {
    std::fprintf(stderr, "note: stopped in or after run %zu of %zu: %s\n", runs.size(),
                 settings.simulation.runs,
                 stopped.value_or("no state was found that is initial and can flow").c_str());
  }
  return complete ? exit_holds : exit_unknown;
}

}  // namespace

Command simulate_command() {
  const auto settings = std::make_shared<Settings>();
  Options table;
  settings->model.declare(table);
  table.push_back({"--runs", "N", "The number of runs (default: 5)", [settings](const std::string& text) {
                     settings->simulation.runs = whole_number(text, 1, max_runs);
                   }});
  table.push_back(
      {"--time", "T", "The length of each run (default: 10)",
       [settings](const std::string& text) { settings->simulation.time = positive_number(text); }});
  table.push_back({"-k", "K", "The most jumps in a run (default: 1000)", [settings](const std::string& text) {
                     settings->simulation.jumps = whole_number(text, 0, max_jumps);
                   }});
  table.push_back(
      {"--seed", "S", "The same seed gives the same runs (default: 1)", [settings](const std::string& text) {
         settings->simulation.seed = whole_number(text, 0, std::numeric_limits<std::size_t>::max());
       }});
  settings->pictures.declare(table);
  settings->run.declare(table);
  return {"simulate", "What do some random runs look like? Writes CSV, and proves nothing",
          "quasar simulate models/theory/ball.ha --runs 3 --time 5 --plot ball.svg", table,
          [settings] { return simulate_model(*settings); }};
}

}  // namespace quasar::cli
