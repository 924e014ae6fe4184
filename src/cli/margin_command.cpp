#include <fmt/core.h>

#include "limited_run.hpp"
#include "picture_options.hpp"
#include "progress.hpp"
#include "quasar/falsify/vacuity.hpp"
#include "quasar/formats/reading.hpp"
#include "quasar/report/margin_answer.hpp"

namespace quasar::cli {
namespace {

constexpr std::array<std::string_view, 2> measure_names{"relations", "terms"};

struct ConstantRange {
  std::string name;
  Rational low;
  Rational high;
};

struct Settings {
  ModelSettings model;
  RunSettings run;
  PictureSettings pictures;
  MarginOptions margin;
  bool perturbation_given = false;
  std::optional<ConstantRange> over;
};

ConstantRange constant_range(const std::string& text) {
  const std::size_t sign = text.find('=');
  const std::size_t colon = text.find(':', sign);
  if (sign == 0 || colon == std::string::npos)
    throw UsageError("'" + text + "' is not of the form NAME=LOW:HIGH");
  const std::optional<Rational> low = parse_rational(text.substr(sign + 1, colon - sign - 1));
  const std::optional<Rational> high = parse_rational(text.substr(colon + 1));
  if (!low || !high || *low >= *high || *low < -1e100 || *high > 1e100)
    throw UsageError("'" + text + "' needs two numbers within 1e100, the lower first, as in gap=0.01:2");
  return {text.substr(0, sign), *low, *high};
}

Margin search_with(MarginSearch& search, const Settings& settings, const SourceText& source) {
  if (!settings.over) {
    try {
      return search.by_perturbation(
          [&] { return parse_model(source.text(), source.name(), settings.model.options); });
    } catch (const std::domain_error& error) {
      throw UsageError(
          fmt::format("--measure terms does not fit this model: within the ranges, {}\n"
                      "  narrow the ranges, or use --measure relations",
                      error.what()));
    }
  }
  const auto family = [&](const Rational& value) {
    LoadOptions options = settings.model.options;
    std::erase_if(options.constants,
                  [&](const auto& constant) { return constant.first == settings.over->name; });
    options.constants.emplace_back(settings.over->name, to_string(value));
    return system_under(parse_model(source.text(), source.name(), options), {});
  };
  return search.over(family, settings.over->low, settings.over->high);
}

/// Shows the proof from the bracket's safe end and the run from its unsafe end.
void draw(const Settings& settings, const LoadedModel& model, const Margin& margin, const Answer& answer,
          const StopFlag& stop) {
  PageText text{"margin", settings.model.path, answer};
  if (!margin.bracket)
    return settings.pictures.write(text, model, system_under(model, {}), margin.decision.proof, stop);
  const Bracket& bracket = *margin.bracket;
  text.probes = bracket.probes;
  if (!bracket.high) {
    text.note = "The plots are for the value " + exact_text(bracket.low.value) + ".";
    text.answer.trace = bracket.low.decision.trace;
    return settings.pictures.write(text, model, bracket.low.system, bracket.low.decision.proof, stop);
  }
  const bool low_is_safe = bracket.low.decision.verdict == Verdict::safe;
  const DecidedSystem& safe = low_is_safe ? bracket.low : *bracket.high;
  const DecidedSystem& unsafe = low_is_safe ? *bracket.high : bracket.low;
  text.refinement = safe.decision.findings.refinement;
  text.note = fmt::format("The proof is for the value {}; Init, Unsafe and the run are for {}.",
                          exact_text(safe.value), exact_text(unsafe.value));
  Scene scene{model.system};
  scene.add_regions(unsafe.system);
  scene.add_proof(safe.system, std::get<SafetyProof>(safe.decision.proof.value()), stop);
  scene.witness = unsafe.decision.trace;
  settings.pictures.write(text, scene);
}

void find_margin(const Settings& settings, LimitedRun& run) {
  if (settings.over && settings.perturbation_given)
    throw UsageError("--over varies a constant and perturbs nothing; leave out --perturb and --measure");
  const SourceText source = SourceText::read(settings.model.path);
  const LoadedModel model =
      run.with_warnings(parse_model(source.text(), source.name(), settings.model.options));
  model.require_unsafe();
  settings.pictures.require_usable(settings.model, settings.run, model.system);

  ProgressLine progress(run.stop());
  MarginOptions options = settings.margin;
  options.on_round = [&](const Bracket* bracket, const Findings& findings) {
    progress.show(findings, bracket != nullptr ? bracket_text(*bracket) + ", " : "");
    Answer fallback;
    if (bracket != nullptr) fallback.details.push_back(bracket_detail(*bracket, settings.run.json));
    run.set_fallback(fallback);
  };
  MarginSearch search(model, options, run.stop());
  const Margin margin = search_with(search, settings, source);
  run.end_work();
  progress.end();
  const MarginQuestion question{&model.system, options.parts, settings.over ? settings.over->name : "",
                                settings.run.json};
  Answer answer = answer_for(margin, question, run.reason_or("the probes that are left cannot be decided"));
  answer.warnings.emplace();
  if (answer.trace.empty()) answer.warnings = vacuity_warnings(model.system, system_under(model, {}));
  if (settings.pictures.is_wanted()) draw(settings, model, margin, answer, run.stop());
  run.finish(answer);
}

}  // namespace

Command margin_command() {
  const auto settings = std::make_shared<Settings>();
  Options table;
  settings->model.declare(table);
  table.push_back(
      {"--tolerance", "R", "The bracket's relative width (default: 0.01)",
       [settings](const std::string& text) { settings->margin.tolerance = positive_number(text); }});
  table.push_back({"--perturb", "A,B", "Some of init, flow, inv, jump, unsafe (default: all)",
                   [settings](const std::string& text) {
                     settings->margin.parts = some_of<ModelPart>(text, model_part_names);
                     settings->perturbation_given = true;
                   }});
  table.push_back({"--measure", "relations|terms",
                   "Moves each relation (default), or each variable and constant in it",
                   [settings](const std::string& text) {
                     settings->margin.measure = static_cast<Measure>(one_of(text, measure_names));
                     settings->perturbation_given = true;
                   }});
  table.push_back({"--over", "NAME=LOW:HIGH", "Brackets the value of a constant at which the verdict flips",
                   [settings](const std::string& text) { settings->over = constant_range(text); }});
  settings->pictures.declare(table);
  settings->run.declare(table);
  return {"margin", "How large a perturbation does the verdict survive?",
          "quasar margin models/theory/thermostat.ha --perturb inv,unsafe --timeout 60", table,
          under_limits(settings, find_margin)};
}

}  // namespace quasar::cli
