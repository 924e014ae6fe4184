#include "answering.hpp"

#include <fmt/core.h>

#include "quasar/falsify/vacuity.hpp"

namespace quasar::commands {
namespace {

// The simulations that a picture gets when the answer has no run.
constexpr std::size_t drawn_runs = 3;
constexpr std::size_t drawn_jumps = 40;
constexpr std::size_t drawn_steps = 5000;

}  // namespace

std::shared_ptr<const Picture> picture_of(PageText text, const System& model, const System& asked,
                                          const std::optional<Proof>& proof, const StopFlag& stop,
                                          SimulationOptions bounds) {
  Scene scene{model};
  scene.add_regions(asked);
  if (const SafetyProof* const parts = proof ? std::get_if<SafetyProof>(&*proof) : nullptr)
    scene.add_proof(asked, *parts, stop);
  scene.witness = text.answer.trace;
  if (scene.witness.empty()) {
    // After a timeout they are all there is to see, so they get a moment of their own.
    const Watchdog moment({.seconds = stop.raised() ? 0.1 : 1, .mebibytes = {}});
    bounds.runs = drawn_runs;
    bounds.jumps = std::min<std::size_t>(bounds.jumps, drawn_jumps);
    bounds.steps = drawn_steps;
    for (SimulatedRun& run : quasar::simulate(asked, bounds, moment.flag()))
      scene.simulations.push_back(std::move(run.trace));
  }
  return std::make_shared<const Picture>(Picture{std::move(text), std::move(scene)});
}

std::string status_text(const Findings& findings) {
  std::string text =
      fmt::format("round {}, {} cells of size 2^-{}", findings.round, findings.cells, findings.level);
  if (const std::optional<BoundedSafety>& bounded = findings.bounded)
    text += fmt::format(", safe to depth {}, time {}", bounded->jumps, to_string(bounded->longest_flow));
  return text;
}

void add_warnings(Answer& answer, const LoadedModel& model, const System& asked, const JumpBounds& jumps) {
  std::vector<ModelWarning>& warnings = answer.warnings.emplace(model.warnings);
  if (answer.trace.empty())
    std::ranges::move(vacuity_warnings(model.system, asked, jumps), std::back_inserter(warnings));
}

}  // namespace quasar::commands
