#include <cstdio>

#include "limited_run.hpp"
#include "picture_options.hpp"
#include "progress.hpp"
#include "quasar/certificate/certificate_file.hpp"
#include "quasar/falsify/vacuity.hpp"
#include "quasar/formats/ha/writer.hpp"
#include "quasar/formats/output_file.hpp"
#include "quasar/report/decision_answer.hpp"

namespace quasar::cli {
namespace {

struct Settings {
  ModelSettings model;
  RunSettings run;
  OutputSetting certificate;
  PictureSettings pictures;
  DecideOptions decide;
  std::vector<std::string> invariants;
};

void verify(const Settings& settings, LimitedRun& run) {
  settings.certificate.require_usable(settings.model, settings.run);
  if (!settings.invariants.empty() && !settings.decide.engines.contains(Engine::invariant)) {
    throw UsageError("--invariant needs the invariant engine to prove it; add that to --engines");
  }
  const LoadedModel model = run.with_warnings(settings.model.load());
  model.require_unsafe();
  settings.pictures.require_usable(settings.model, settings.run, model.system, settings.certificate.path);
  const System system = system_under(model, {});
  if (model.format == ModelFormat::drh) {
    std::fputs("note: verify takes the ranges as the state space and keeps the bound on each flow's time\n",
               stderr);
  }
  DecideOptions options = settings.decide;
  for (const std::string& text : settings.invariants)
    options.hints.push_back(parse_formula(text, system, "--invariant"));
  ProgressLine progress(run.stop());
  options.on_round = [&](const Findings& findings) {
    progress.show(findings);
    Decision undecided;
    undecided.findings = findings;
    run.set_fallback(answer_for(undecided, model.system, ""));
  };

  Decider decider(system, std::move(options), run.stop());
  Decision decision = decider.run();
  run.end_work();
  progress.end();
  if (decision.proof && settings.certificate.path) {
    write_file(*settings.certificate.path, certificate_text({{}, *decision.proof, model.macros}, system));
  }
  Answer answer =
      answer_for(decision, model.system, run.reason_or("the chosen engines have nothing left to try"));
  answer.warnings.emplace();
  if (decision.verdict != Verdict::unsafe) answer.warnings = vacuity_warnings(model.system, system);
  settings.pictures.write({"verify", settings.model.path, answer, decision.findings.refinement}, model,
                          system, decision.proof, run.stop());
  run.finish(answer);
}

}  // namespace

Command verify_command() {
  const auto settings = std::make_shared<Settings>();
  Options table;
  settings->model.declare(table);
  table.push_back({"--engines", "A,B", "Some of rectangular, flowpipe, invariant, sample, bmc (default: all)",
                   [settings](const std::string& text) {
                     settings->decide.engines = some_of<Engine>(text, engine_names);
                   }});
  table.push_back({"--invariant", "FORMULA", "A formula to prove invariant and then use; may be repeated",
                   [settings](const std::string& text) { settings->invariants.push_back(text); }, true});
  settings->certificate.declare(table, "--certificate", "FILE", "Writes the proof of safe or unsafe");
  settings->pictures.declare(table);
  settings->run.declare(table);
  return {"verify", "Can any run, of any length, reach the unsafe set?",
          "quasar verify models/theory/ball.ha --timeout 10 --certificate ball.json", table,
          under_limits(settings, verify)};
}

}  // namespace quasar::cli
