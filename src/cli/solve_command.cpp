// Unlike the other commands, this one answers as it reads, and always exits with 0 after an answer.
#include <fmt/core.h>

#include <csignal>
#include <cstdio>
#include <mutex>

#include "common_options.hpp"
#include "quasar/formats/limits.hpp"
#include "quasar/formats/output_file.hpp"
#include "quasar/numeric/rounding.hpp"
#include "quasar/report/answer.hpp"
#include "solve_model.hpp"

namespace quasar::cli {
namespace {

using Verdict = delta::SmtResult::Verdict;
using Kind = smt2::Command::Kind;

constexpr std::array verdict_names{"unsat", "delta-sat", "sat", "unknown"};

StopFlag cancelled;

extern "C" void cancel_solving(int /*signal*/) { cancelled.raise(); }

struct Settings {
  std::string path;
  RunSettings run;
  std::optional<Rational> delta;
  bool model = false;
};

/// Stops just past the size limit, so that an endless line is refused too.
std::optional<std::string> next_input_line() {
  std::string line;
  for (int byte = 0; byte != '\n' && line.size() <= limits::file_bytes && (byte = std::getchar()) != EOF;) {
    line.push_back(static_cast<char>(byte));
  }
  return line.empty() ? std::nullopt : std::optional(line);
}

/// On standard error, since programs read the answers.
void explain_unknown(const std::string& reason) { std::fprintf(stderr, "unknown: %s\n", reason.c_str()); }

class Session {
 public:
  explicit Session(const Settings& settings)
      : settings_(settings),
        watchdog_(settings.run.limits, &cancelled, [this] { give_up(watchdog_.reason().value_or("")); }) {
    std::signal(SIGINT, cancel_solving);
    std::signal(SIGTERM, cancel_solving);
  }

  [[noreturn]] void run() {
    try {
      if (settings_.path == "-") {
        reader_.emplace("<stdin>", next_input_line);
      } else {
        reader_.emplace(SourceText::read(settings_.path));
      }
      while (const std::optional<smt2::Command> command = reader_->next()) respond(*command);
    } catch (const std::bad_alloc&) {
      give_up("the machine's memory ran out");
    }
    const std::lock_guard lock(mutex_);
    if (verdicts_.empty() && (settings_.run.json || settings_.path != "-")) {
      throw InputError(settings_.path == "-" ? "<stdin>" : settings_.path, "the script asks nothing",
                       "end it with (check-sat)");
    }
    finish();
  }

 private:
  void print(const std::string& text) {
    const std::lock_guard lock(mutex_);
    if (!settings_.run.json) write_file("-", text);
  }

  /// Needs the lock. It does not wait for memory to be freed.
  [[noreturn]] void finish() {
    if (settings_.run.json) {
      answer_.details.emplace_back("answers", verdicts_);
      if (!warnings_.empty()) answer_.warnings = warnings_;
      write_file("-", answer_json(answer_, watchdog_.seconds()));
    }
    std::_Exit(exit_holds);
  }

  /// The script cannot be read or answered to its end.
  [[noreturn]] void give_up(const std::string& reason) {
    const std::lock_guard lock(mutex_);
    answer_ = {};
    answer_.verdict = verdicts_.emplace_back("unknown");
    answer_.meaning = reason;
    explain_unknown(reason);
    try {
      if (!settings_.run.json) write_file("-", "unknown\n");
      finish();
    } catch (const OutputError& error) {
      std::fprintf(stderr, "%s\n", error.what());
      std::_Exit(exit_bad_input);
    }
  }

  [[nodiscard]] Rational delta() const {
    return settings_.delta.value_or(reader_->settings().precision.value_or(default_delta()));
  }
  [[nodiscard]] bool has_model() const {
    return result_.verdict == Verdict::sat || result_.verdict == Verdict::delta_sat;
  }

  void respond(const smt2::Command& command) {
    if (command.kind == Kind::check_sat) {
      check(command);
    } else if (command.kind == Kind::reply) {
      print(command.text + "\n");
    } else if (command.kind == Kind::get_precision) {
      print(to_string(delta()) + "\n");
    } else if (command.kind == Kind::get_version) {
      print("(:version \"" QUASAR_VERSION "\")\n");
    } else if (command.kind == Kind::get_reason) {
      print(fmt::format("(:reason-unknown \"{}\")\n", result_.reason));
    } else if (!has_model() || reader_->changed_since_check()) {
      print("(error \"model is not available\")\n");
    } else {
      ModelText model(*reader_, result_);
      print(command.kind == Kind::get_model ? model.definitions() : model.values(command));
    }
  }

  void check(const smt2::Command& command) {
    print_warnings(command.warnings);
    {
      const std::lock_guard lock(mutex_);
      warnings_.insert(warnings_.end(), command.warnings.begin(), command.warnings.end());
    }
    Budget budget(watchdog_.flag(), Budget::unlimited);
    result_ = delta::solve(reader_->circuit(), command.assertions, delta(), budget);
    if (result_.verdict == Verdict::unknown) result_.reason = watchdog_.reason().value_or(result_.reason);

    Answer answer;
    answer.verdict = verdict_names.at(static_cast<std::size_t>(result_.verdict));
    answer.meaning = result_.reason;
    answer.details.emplace_back("delta", for_printing(delta()));
    if (settings_.model && has_model()) add_model(answer);
    if (!has_model()) {
      print(answer.verdict + "\n");
      if (result_.verdict == Verdict::unknown) explain_unknown(result_.reason);
    } else {
      print(reader_->settings().smtlib2_compliant
                ? "delta-sat\n"
                : fmt::format("delta-sat with delta = {}\n", to_string(delta())));
    }
    const std::lock_guard lock(mutex_);
    verdicts_.push_back(answer.verdict);
    answer_ = std::move(answer);
  }

  void add_model(Answer& answer) {
    const ModelText model(*reader_, result_);
    print(model.solution());
    std::vector<std::string> names;
    for (const smt2::Declaration& declaration : reader_->declarations()) names.push_back(declaration.name);
    answer.details.emplace_back("names", std::move(names));
    answer.details.emplace_back("values", model.numbers());
  }

  const Settings& settings_;
  std::optional<smt2::Reader> reader_;
  delta::SmtResult result_;
  /// Guards the output and the three members after it, which the watchdog's thread also uses.
  std::mutex mutex_;
  Answer answer_;
  std::vector<std::string> verdicts_;
  std::vector<ModelWarning> warnings_;
  Watchdog watchdog_;
};

}  // namespace

Command solve_command() {
  const auto settings = std::make_shared<Settings>();
  Options table{
      {"script", "FILE", "An SMT-LIB script, or - for standard input",
       [settings](const std::string& text) { settings->path = text; }},
      {"--delta,--precision", "D",
       "How far relations may miss (default: the script's :precision, otherwise 0.001)",
       [settings](const std::string& text) { settings->delta = positive_number(text); }},
      {"--model", "", "Prints the values found",
       [settings](const std::string& /*none*/) { settings->model = true; }},
  };
  settings->run.declare(table);
  return {"solve", "Is an SMT-LIB formula delta-satisfiable?",
          "quasar solve formula.smt2 --precision 0.0001 --model", table, [settings]() -> int {
            require_working_rounding();
            Session(*settings).run();
          }};
}

}  // namespace quasar::cli
