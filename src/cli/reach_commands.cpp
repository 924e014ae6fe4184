// `prove` and `synth`, which differ only in the number of modes and in what they write.
#include <algorithm>

#include "limited_run.hpp"
#include "quasar/certificate/certificate_file.hpp"
#include "quasar/formats/ha/writer.hpp"
#include "quasar/formats/output_file.hpp"
#include "quasar/numeric/rounding.hpp"
#include "quasar/synth/synthesis.hpp"

namespace quasar::cli {
namespace {

struct Settings {
  ModelSettings model;
  RunSettings run;
  OutputSetting certificate;
  OutputSetting output;
};

LoadedModel load_task(const Settings& settings) {
  settings.certificate.require_usable(settings.model, settings.run);
  require_working_rounding();
  LoadedModel model = settings.model.load();
  if (!model.task) {
    throw InputError(settings.model.path, "the model has no 'goal' statement",
                     "say in a .ha model which states must be reached, as in: goal x >= 9;");
  }
  if (!model.system.jumps.empty()) {
    throw InputError(settings.model.path, "a model with a goal cannot have jumps",
                     "remove them: `quasar synth` finds when to switch");
  }
  return model;
}

Answer failure_answer(const synth::Outcome& outcome, const System& system, const LimitedRun& run,
                      bool may_refute) {
  Answer answer;
  answer.verdict = "unknown";
  answer.meaning = run.reason_or(outcome.reason);
  if (!outcome.objection) return answer;
  const auto& [obligation, statement, state, refutes] = *outcome.objection;
  if (refutes && may_refute) {
    answer.verdict = "refuted";
    answer.meaning =
        "the given functions break an obligation at the state below; this refutes them, not the property";
  }
  answer.details.emplace_back("obligation", obligation);
  answer.details.emplace_back("requires", statement);
  std::vector<std::string> values;
  values.reserve(state.size());
  for (const Rational& value : state)
    values.push_back(system.variables[values.size()].name + " = " + to_string(value));
  if (!values.empty()) answer.details.emplace_back(refutes ? "state" : "near", std::move(values));
  return answer;
}

Answer success_answer(const synth::Outcome& outcome, const ReachProof& proof, const LoadedModel& model) {
  Answer answer;
  answer.meaning = model.task->stays ? "every run reaches the goal, stays in it and is safe throughout"
                                     : "every run reaches the goal and is safe until then";
  answer.details.emplace_back("ranking", to_text(proof.ranking, model.system));
  std::vector<std::string> values;
  values.reserve(outcome.coefficients.size());
  for (const auto& [name, value] : outcome.coefficients) values.push_back(name + " = " + to_string(value));
  answer.details.emplace_back("unknowns", std::move(values));
  if (synth::has_exits(proof)) answer.details.emplace_back("dwell", for_printing(proof.dwell));
  return answer;
}

/// Writes the closed loop if there is a path for it.
[[noreturn]] void solve(const Settings& settings, const LoadedModel& model, LimitedRun& run) {
  const synth::Outcome outcome = synth::solve(model.system, *model.task, run.stop());
  run.end_work();
  if (!outcome.proof) run.finish(failure_answer(outcome, model.system, run, !settings.output.path));
  const ReachProof& proof = *outcome.proof;
  Answer answer = success_answer(outcome, proof, model);
  answer.verdict = "proved";
  if (settings.output.path) {
    write_file(*settings.output.path, to_ha(synth::closed_loop(model.system, *model.task, proof)));
    answer.verdict = "found";
    answer.meaning = "under this switching logic, " + answer.meaning;
  }
  if (settings.certificate.path)
    write_file(*settings.certificate.path, certificate_text(proof, model.system));
  run.finish(answer);
}

void prove(const Settings& settings, LimitedRun& run) {
  const LoadedModel model = load_task(settings);
  if (model.system.modes.size() > 1) {
    throw InputError(settings.model.path, "`quasar prove` takes a model with one mode",
                     "use `quasar synth` to find when to switch between several");
  }
  solve(settings, model, run);
}

void synthesise(const Settings& settings, LimitedRun& run) {
  if (!settings.output.path) throw UsageError("--output is required: name a .ha file for the closed loop");
  if (settings.output.path == settings.certificate.path)
    throw UsageError("--output and --certificate name the same file; give each its own");
  settings.output.require_usable(settings.model, settings.run);
  solve(settings, load_task(settings), run);
}

void declare_certificate_and_limits(Settings& settings, Options& table) {
  settings.certificate.declare(table, "--certificate", "FILE", "Writes the proof");
  settings.run.declare(table);
}

}  // namespace

Command prove_command() {
  const auto settings = std::make_shared<Settings>();
  Options table;
  settings->model.declare(table);
  declare_certificate_and_limits(*settings, table);
  return {"prove", "Does every run of a one-mode model reach the goal, safely?",
          "quasar prove models/synthesis/ball.ha --certificate ball.json", table,
          under_limits(settings, prove)};
}

Command synth_command() {
  const auto settings = std::make_shared<Settings>();
  Options table;
  settings->model.declare(table);
  settings->output.declare(table, "--output", "FILE.ha", "Writes the closed loop (required)");
  declare_certificate_and_limits(*settings, table);
  return {"synth", "Which switching logic reaches the goal and avoids the unsafe set?",
          "quasar synth models/synthesis/robot.ha --output controlled.ha --timeout 60", table,
          under_limits(settings, synthesise)};
}

}  // namespace quasar::cli
