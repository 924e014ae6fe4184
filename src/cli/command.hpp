// Commands declare their options in a table, from which the parser and the help are derived.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "quasar/commands/usage.hpp"

namespace quasar::cli {

using commands::UsageError;

enum ExitCode : unsigned char { exit_holds = 0, exit_fails = 1, exit_bad_input = 2, exit_unknown = 3 };

struct Option {
  /// Such as "-k,--jumps". A name without a dash is a required positional argument.
  std::string names;
  /// The value's name in the help. A flag has none.
  std::string value;
  std::string help;
  /// Gets the value, which is empty for a flag. May throw `UsageError`.
  std::function<void(const std::string&)> take;
  bool repeatable = false;
};

using Options = std::vector<Option>;

struct Command {
  std::string name;
  std::string summary;
  std::string example;
  Options options;
  /// Called after the options were taken. Returns the exit code.
  std::function<int()> run;
};

[[nodiscard]] Command verify_command();
[[nodiscard]] Command check_command();
[[nodiscard]] Command bmc_command();
[[nodiscard]] Command solve_command();
[[nodiscard]] Command margin_command();
[[nodiscard]] Command bound_command();
[[nodiscard]] Command prove_command();
[[nodiscard]] Command synth_command();
[[nodiscard]] Command simulate_command();
[[nodiscard]] Command export_command();

/// Parses the arguments and runs the command that they name.
[[nodiscard]] int dispatch(const std::vector<Command>& commands, int argc, const char* const* argv);

}  // namespace quasar::cli
