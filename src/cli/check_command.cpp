#include <cerrno>
#include <cstring>
#include <fstream>
#include <iostream>
#include <sstream>

#include "limited_run.hpp"
#include "quasar/certificate/certificate_file.hpp"
#include "quasar/numeric/rounding.hpp"

namespace quasar::cli {
namespace {

struct Settings {
  ModelSettings model;
  RunSettings run;
  std::string certificate;
};

/// Certificates can be far larger than models, and are read without their limit. An editor may have saved
/// one in UTF-16, which has a zero byte early on.
std::string read_certificate(const std::string& path) {
  std::ifstream file;
  if (path != "-") file.open(path, std::ios::binary);
  std::ostringstream contents;
  errno = file.fail() ? errno : 0;
  if (file.fail() || !(contents << (path == "-" ? std::cin.rdbuf() : file.rdbuf()))) {
    throw InputError(path,
                     errno != 0 ? std::string("cannot read it: ") + std::strerror(errno) : "it is empty",
                     "give a file that `quasar verify --certificate` wrote");
  }
  std::string text = std::move(contents).str();
  return text.substr(0, 4).find('\0') == std::string::npos ? text
                                                           : std::string(SourceText(text, path).text());
}

void check(const Settings& settings, LimitedRun& run) {
  if (settings.model.path == "-" && settings.certificate == "-")
    throw UsageError("only one of the two files can be standard input");
  require_working_rounding();
  // The certificate says how macros are read, so a warning about the default would mislead.
  const LoadedModel model = settings.model.load();
  if (!model.task) model.require_unsafe();
  const CheckResult result =
      check_certificate(model, read_certificate(settings.certificate), settings.certificate, run.stop());

  Answer answer;
  answer.details.emplace_back("claim", result.claim);
  if (result.macros)
    answer.details.emplace_back(
        "macros", std::string(macro_reading_names.at(static_cast<std::size_t>(*result.macros))));
  if (!result.flaw) {
    answer.verdict = "valid";
    answer.meaning = "the certificate proves its claim about this model";
  } else {
    answer.verdict = run.stop().raised() ? "unknown" : "invalid";
    answer.meaning = run.reason_or(*result.flaw);
  }
  run.finish(answer);
}

}  // namespace

Command check_command() {
  const auto settings = std::make_shared<Settings>();
  Options table;
  settings->model.declare(table);
  table.push_back({"certificate", "FILE", "A certificate, or - for standard input",
                   [settings](const std::string& text) { settings->certificate = text; }});
  settings->run.declare(table);
  return {"check", "Does a certificate prove its claim about this model?",
          "quasar check models/theory/ball.ha ball.json", table, under_limits(settings, check)};
}

}  // namespace quasar::cli
