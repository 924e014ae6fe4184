#include "common_options.hpp"

#include <sys/stat.h>

#include <algorithm>
#include <cstdio>

#include "quasar/formats/output_file.hpp"

namespace quasar::cli {
namespace {

constexpr std::size_t max_threads = 1024;
constexpr std::size_t max_mebibytes = std::size_t{1} << 30U;

bool is_same_file(const std::string& first, const std::string& second) {
  struct stat a{};
  struct stat b{};
  return stat(first.c_str(), &a) == 0 && stat(second.c_str(), &b) == 0 && S_ISREG(a.st_mode) &&
         a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

}  // namespace

Rational nonnegative_number(const std::string& text) {
  const std::optional<Rational> number = parse_rational(text);
  if (!number || *number < 0 || *number > 1e100)
    throw UsageError("'" + text + "' is not a number from 0 to 1e100, such as 2.5 or 1e-3");
  return *number;
}

Rational positive_number(const std::string& text) {
  const std::optional<Rational> number = parse_rational(text);
  if (!number || *number < 1e-100 || *number > 1e100)
    throw UsageError("'" + text + "' is not a positive number such as 2.5 or 1e-3");
  return *number;
}

std::size_t whole_number(const std::string& text, std::size_t least, std::size_t most) {
  const std::optional<Rational> number = parse_rational(text);
  if (!number || number->get_den() != 1 || *number < least || *number > most) {
    throw UsageError("'" + text + "' is not a whole number from " + std::to_string(least) + " to " +
                     std::to_string(most));
  }
  return number->get_num().get_ui();
}

std::size_t one_of(std::string_view text, std::span<const std::string_view> choices) {
  const auto found = std::ranges::find(choices, text);
  if (found != choices.end()) return static_cast<std::size_t>(found - choices.begin());
  std::string list;
  for (const std::string_view choice : choices) list += (list.empty() ? "" : ", ") + std::string(choice);
  throw UsageError("'" + std::string(text) + "' is not one of " + list);
}

void print_warnings(std::span<const ModelWarning> warnings) {
  for (const ModelWarning& warning : warnings) std::fprintf(stderr, "warning: %s\n", warning.text.c_str());
}

void ModelSettings::declare(Options& table) {
  table.push_back({"model", "FILE", "A .ha, .drh or .hs model, or - for standard input",
                   [this](const std::string& text) { path = text; }});
  table.push_back({"--format", "ha|drh|hs", "The model's format, whatever its extension",
                   [this](const std::string& text) {
                     options.format = model_format_named(text);
                     if (!options.format) throw UsageError("'" + text + "' is not one of ha, drh, hs");
                   }});
  const auto set = [this](const std::string& text) {
    const std::size_t sign = text.find('=');
    if (sign == 0 || sign == std::string::npos)
      throw UsageError("'" + text + "' is not of the form NAME=VALUE");
    options.constants.emplace_back(text.substr(0, sign), text.substr(sign + 1));
  };
  table.push_back({"--set", "NAME=VALUE", "Replaces a constant; may be repeated", set, true});
  table.push_back({"--macros", "brackets|text",
                   "How a .drh macro's body is put in (default: as dReach would)",
                   [this](const std::string& text) {
                     options.macros = static_cast<MacroReading>(one_of(text, macro_reading_names));
                   }});
}

void RunSettings::declare(Options& table) {
  table.push_back({"--timeout", "SECONDS", "Wall-clock limit (default: none)",
                   [this](const std::string& text) { limits.seconds = nonnegative_number(text).get_d(); }});
  table.push_back(
      {"--memory", "MIB", "Memory limit (default: half of the machine's)",
       [this](const std::string& text) { limits.mebibytes = whole_number(text, 1, max_mebibytes); }});
  table.push_back({"--threads", "N", "Threads to use (default: all cores)",
                   [this](const std::string& text) { threads = whole_number(text, 1, max_threads); }});
  table.push_back({"--json", "", "Print one JSON object and nothing else",
                   [this](const std::string& /*none*/) { json = true; }});
}

void OutputSetting::declare(Options& table, const std::string& name, const std::string& value,
                            const std::string& help) {
  table.push_back({name, value, help, [this](const std::string& text) { path = text; }});
}

void OutputSetting::require_usable(const ModelSettings& model, const RunSettings& run) const {
  if (!path) return;
  if (is_same_file(*path, model.path))
    throw UsageError("writing '" + *path + "' would overwrite the model; choose another file");
  if (run.json && (*path == "-" || *path == "/dev/stdout"))
    throw UsageError("--json needs standard output to itself; name a file");
  require_writable(*path);
}

}  // namespace quasar::cli
