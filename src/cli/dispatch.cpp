#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include "command.hpp"

namespace quasar::cli {
namespace {

void add_option(CLI::App& parser, const Option& option) {
  const auto take = [&option](const CLI::results_t& values) {
    try {
      for (const std::string& value : values) option.take(option.value.empty() ? "" : value);
    } catch (const UsageError& error) {
      throw UsageError(option.names + ": " + error.what());
    }
    return true;
  };
  if (option.value.empty()) {
    parser.add_flag_callback(
              option.names, [&option] { option.take(""); }, option.help)
        ->disable_flag_override();
    return;
  }
  CLI::Option* const added = parser.add_option(option.names, take, option.help)->type_name(option.value);
  if (option.repeatable) added->take_all();
  if (!option.names.starts_with('-')) added->required();
}

/// The parser takes the value of an unknown option for a file, and would then blame the real file as well.
std::string complaint(const CLI::App& parser, const CLI::ParseError& error) {
  for (const std::string& word : parser.remaining(true)) {
    if (word.size() > 1 && word[0] == '-' && word != "--")
      return "unknown option " + word.substr(0, word.find('='));
  }
  return error.what();
}

}  // namespace

int dispatch(const std::vector<Command>& commands, int argc, const char* const* argv) {
  CLI::App parser("Decides whether a nonlinear hybrid system can reach an unsafe state, and proves it.",
                  "quasar");
  parser.set_version_flag("--version", "quasar " QUASAR_VERSION);
  parser.require_subcommand(0, 1);
  for (const Command& command : commands) {
    CLI::App* const subparser = parser.add_subcommand(command.name, command.summary);
    subparser->footer("Example:\n  " + command.example);
    // Setting up every command's options would take longer than deciding a small model.
    if (std::find(argv, argv + argc, command.name) == argv + argc) continue;
    for (const Option& option : command.options) add_option(*subparser, option);
  }
  try {
    parser.parse(argc, argv);
  } catch (const CLI::Success& request) {
    return parser.exit(request);
  } catch (const CLI::ParseError& error) {
    const std::string command =
        parser.get_subcommands().empty() ? "" : parser.get_subcommands()[0]->get_name() + " ";
    throw UsageError(complaint(parser, error) + "\n  see `quasar " + command + "--help`");
  }
  for (const Command& command : commands) {
    if (parser.got_subcommand(command.name)) return command.run();
  }
  throw UsageError("no command was given\n  try `quasar verify MODEL`, or see `quasar --help`");
}

}  // namespace quasar::cli
