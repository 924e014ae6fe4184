// A command's answer, as text for people and as JSON for scripts.
#pragma once

#include <array>
#include <optional>
#include <variant>

#include "quasar/model/trace.hpp"
#include "quasar/model/warning.hpp"

namespace quasar {

struct System;

struct Answer {
  /// Exact decimals for people, and doubles around them for scripts.
  struct Range {
    std::string text;
    std::array<double, 2> ends{};
  };
  /// A phrase for people. Scripts get an object of the fields, with the phrase as `text`.
  struct Record {
    std::string text;
    std::vector<std::pair<std::string, std::variant<std::string, double>>> fields;
  };
  using Value = std::variant<std::string, std::size_t, double, std::vector<double>, std::vector<std::string>,
                             Range, Record>;

  std::string verdict;
  /// What the verdict means or, for `unknown`, its reason. One sentence with no full stop.
  std::string meaning;
  /// Further fields, in order. The text shows each on a line.
  std::vector<std::pair<std::string, Value>> details;
  /// Empty, rather than missing, for a command that looks for them and found none.
  std::optional<std::vector<ModelWarning>> warnings;
  Trace trace;
  /// The names that the trace uses. Variables past these, such as an added clock, are not shown.
  std::vector<std::string> variables;
  std::vector<std::string> inputs;
  std::vector<std::string> modes;

  void set_trace(Trace run, const System& system);
};

[[nodiscard]] std::string answer_text(const Answer& answer, double seconds);
[[nodiscard]] std::string answer_json(const Answer& answer, double seconds);

/// The trace in the form of dReach's `--visualize`. Each enclosure spans two neighbouring points.
[[nodiscard]] std::string dreach_trace_json(const Answer& answer);

}  // namespace quasar
