#include <fmt/format.h>

#include "encoding_options.hpp"
#include "limited_run.hpp"
#include "picture_options.hpp"
#include "progress.hpp"
#include "quasar/bounded/bounded_check.hpp"
#include "quasar/certificate/certificate_file.hpp"
#include "quasar/falsify/vacuity.hpp"
#include "quasar/formats/output_file.hpp"
#include "quasar/numeric/rounding.hpp"

namespace quasar::cli {
namespace {

/// The bound on each flow of a model that has none of its own.
constexpr int default_time = 10;

struct Settings {
  ModelSettings model;
  RunSettings run;
  OutputSetting certificate;
  PictureSettings pictures;
  JumpBounds jumps{0, 3};
  Rational delta = default_delta();
  std::optional<Rational> time;
  bool visualize = false;
  bool exact = false;
};

Answer answer_for(BoundedVerdict verdict, const Settings& settings, const Reading& reading) {
  const auto [fewest, most] = settings.jumps;
  const std::string runs = fmt::format(
      "run with {} jump{}{}", fewest == most ? std::to_string(most) : fmt::format("{} to {}", fewest, most),
      fewest == 1 && most == 1 ? "" : "s",
      reading.longest_flow ? " and flows of at most " + to_string(*reading.longest_flow) : "");
  Answer answer;
  switch (verdict) {
    case BoundedVerdict::unsat:
      answer.verdict = "unsat";
      answer.meaning = "no " + runs + " reaches the unsafe set";
      break;
    case BoundedVerdict::sat:
      answer.verdict = "sat";
      answer.meaning = "a " + runs + " reaches the unsafe set";
      break;
    case BoundedVerdict::delta_sat:
      answer.verdict = "delta-sat";
      answer.meaning = "a " + runs + " reaches the unsafe set if relations may miss by delta";
      break;
    default: answer.verdict = "unknown";
  }
  answer.details = {{"engine", "bmc"}, {"delta", for_printing(settings.delta)}};
  return answer;
}

/// dReach's name for it: the model's, the number of jumps and the number of the path.
std::string trace_file_name(const std::string& model, std::size_t jumps) {
  const std::size_t dot = model.find_last_of("./");
  const std::string stem = dot != std::string::npos && model[dot] == '.' ? model.substr(0, dot) : model;
  return fmt::format("{}_{}_0.smt2.json", model == "-" ? "stdin" : stem, jumps);
}

void visualize(const Answer& answer, const Settings& settings) {
  if (!settings.visualize) return;
  write_file(trace_file_name(settings.model.path, answer.trace.size() - 1), dreach_trace_json(answer));
}

void draw(const Settings& settings, const LoadedModel& model, const System& system, const Answer& answer,
          const std::vector<RoundSummary>& rounds, const StopFlag& stop) {
  SimulationOptions bounds;
  bounds.jumps = settings.jumps.most;
  if (settings.time > 0) bounds.time = *settings.time * (system.jumps.empty() ? 1 : bounds.jumps + 1);
  settings.pictures.write({"bmc", settings.model.path, answer, rounds}, model, system, {}, stop, bounds);
}

BoundedVerdict decide(std::optional<BoundedCheck>& check, const System& system, const Settings& settings,
                      const StopFlag& stop) {
  require_working_rounding();
  const std::string question = fmt::format("runs with up to {} jumps", settings.jumps.most);
  ProgressLine progress(stop, question);
  int round = 0;
  const auto show_progress = [&] {
    Findings findings;
    findings.round = ++round;
    if (const std::vector<RoundSummary>& rounds = check.value().rounds(); !rounds.empty()) {
      findings.cells = rounds.back().nodes;
      findings.level = -std::ilogb(rounds.back().grain);
    }
    progress.show(findings, question + ": ");
  };
  const UpwardRounding rounding;
  return check.emplace(system, settings.jumps, settings.delta).run(stop, show_progress);
}

[[noreturn]] void bmc_exactly(const Settings& settings, const LoadedModel& model, LimitedRun& run) {
  if (settings.certificate.path) throw UsageError("--exact writes no certificate; leave out one of the two");
  const Reading reading{true, settings.time};
  const System system = system_under(model, reading);
  const delta::ExactBmcResult result = exact_bmc(system, settings.jumps, run.stop());
  run.end_work();
  const bool found = result.verdict == Satisfiability::sat;
  Answer answer = answer_for(found ? BoundedVerdict::sat : BoundedVerdict::unsat, settings, reading);
  answer.details = {{"engine", "exact"}};
  if (found) {
    answer.set_trace(result.run, model.system);
    answer.details.emplace_back("jumps", result.run.size() - 1);
    visualize(answer, settings);
  } else if (result.verdict == Satisfiability::unknown) {
    answer.verdict = "unknown";
    answer.meaning =
        fmt::format("{} at runs with {} jumps", run.reason_or("Z3 gave up"), result.refuted_below);
  }
  answer.warnings.emplace();
  if (!found) answer.warnings = vacuity_warnings(model.system, system, settings.jumps);
  draw(settings, model, system, answer, {}, run.stop());
  run.finish(answer);
}

void bmc(const Settings& settings, LimitedRun& run) {
  if (settings.jumps.fewest > settings.jumps.most) {
    throw UsageError(
        fmt::format("-l {} is more than -k {}; raise -k", settings.jumps.fewest, settings.jumps.most));
  }
  settings.certificate.require_usable(settings.model, settings.run);
  if (settings.visualize) require_writable(trace_file_name(settings.model.path, 0));
  const LoadedModel model = run.with_warnings(settings.model.load());
  model.require_unsafe();
  settings.pictures.require_usable(settings.model, settings.run, model.system, settings.certificate.path);
  if (settings.exact) bmc_exactly(settings, model, run);
  Reading reading{true, settings.time};
  if (!reading.longest_flow && !model.flow_time) reading.longest_flow = default_time;
  const System system = system_under(model, reading);

  std::optional<BoundedCheck> check;
  const BoundedVerdict verdict = decide(check, system, settings, run.stop());
  run.end_work();
  Answer answer = answer_for(verdict, settings, reading);
  if (verdict == BoundedVerdict::unknown) answer.meaning = run.reason_or("the run was interrupted");
  if (verdict == BoundedVerdict::sat || verdict == BoundedVerdict::delta_sat) {
    const Witness& witness = check.value().finding().value().witness;
    answer.set_trace(witness.trace, model.system);
    answer.details.emplace_back("jumps", witness.trace.size() - 1);
    if (verdict == BoundedVerdict::sat && settings.certificate.path) {
      write_file(*settings.certificate.path, certificate_text({reading, witness.run, model.macros}, system));
    }
    visualize(answer, settings);
  }
  answer.warnings.emplace();
  if (answer.trace.empty()) answer.warnings = vacuity_warnings(model.system, system, settings.jumps);
  draw(settings, model, system, answer, check.value().rounds(), run.stop());
  run.finish(answer);
}

}  // namespace

Command bmc_command() {
  const auto settings = std::make_shared<Settings>();
  Options table;
  settings->model.declare(table);
  table.push_back({"-k,-u", "K", "The most jumps (default: 3)", [settings](const std::string& text) {
                     settings->jumps.most = whole_number(text, 0, max_jumps);
                   }});
  table.push_back({"-l", "L", "The fewest jumps (default: 0)", [settings](const std::string& text) {
                     settings->jumps.fewest = whole_number(text, 0, max_jumps);
                   }});
  table.push_back({"--delta,--precision", "D",
                   "How far relations may miss in a delta-sat answer (default: 0.001)",
                   [settings](const std::string& text) { settings->delta = positive_number(text); }});
  table.push_back({"--time", "M", "The longest flow (default: a .drh file's own bound, otherwise 10)",
                   [settings](const std::string& text) { settings->time = nonnegative_number(text); }});
  table.push_back({"--visualize", "", "Writes the run beside the model, as dReach does",
                   [settings](const std::string& /*none*/) { settings->visualize = true; }});
  table.push_back({"--exact", "",
                   "Decides polynomial and linear flows with Z3: no delta, and no default --time",
                   [settings](const std::string& /*none*/) { settings->exact = true; }});
  settings->certificate.declare(table, "--certificate", "FILE", "Writes the proof of sat");
  settings->pictures.declare(table);
  settings->run.declare(table);
  return {"bmc", "Is the unsafe set delta-reachable within bounds on jumps and time?",
          "quasar bmc models/theory/ball-high.ha -k 2 --time 5", table, under_limits(settings, bmc)};
}

}  // namespace quasar::cli
