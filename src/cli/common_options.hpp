// Options that several commands share, and readers for values.
#pragma once

#include <algorithm>
#include <set>

#include "command.hpp"
#include "quasar/decide/watchdog.hpp"
#include "quasar/formats/load.hpp"

namespace quasar::cli {

/// The most that `bmc` and `simulate` take for -k.
inline constexpr std::size_t max_jumps = 1'000'000;

[[nodiscard]] inline Rational default_delta() { return {1, 1000}; }

/// Dividing rounds to the nearest double, which prints as the decimal itself. `get_d` would truncate.
[[nodiscard]] inline double for_printing(const Rational& value) {
  return value.get_num().get_d() / value.get_den().get_d();
}

/// These throw `UsageError`.
[[nodiscard]] Rational positive_number(const std::string& text);
[[nodiscard]] Rational nonnegative_number(const std::string& text);
[[nodiscard]] std::size_t whole_number(const std::string& text, std::size_t least, std::size_t most);
/// The place of the text among the choices.
[[nodiscard]] std::size_t one_of(std::string_view text, std::span<const std::string_view> choices);

/// The enumerators that a list with commas names. `names` are in the order of the enumeration.
template <class Enumeration>
[[nodiscard]] std::set<Enumeration> some_of(std::string_view list, std::span<const std::string_view> names) {
  std::set<Enumeration> chosen;
  for (std::size_t start = 0; start <= list.size();) {
    const std::size_t end = std::min(list.find(',', start), list.size());
    chosen.insert(static_cast<Enumeration>(one_of(list.substr(start, end - start), names)));
    start = end + 1;
  }
  return chosen;
}

/// On standard error.
void print_warnings(std::span<const ModelWarning> warnings);

struct ModelSettings {
  std::string path;
  LoadOptions options;

  /// The options refer to this object.
  void declare(Options& table);
  [[nodiscard]] LoadedModel load() const { return load_model(path, options); }
};

struct RunSettings {
  ResourceLimits limits;
  std::optional<std::size_t> threads;
  bool json = false;

  void declare(Options& table);
};

/// A file that a command writes after a long run, which is checked before it.
struct OutputSetting {
  std::optional<std::string> path;

  void declare(Options& table, const std::string& name, const std::string& value, const std::string& help);
  /// Refuses a path that cannot be written, that is the model, or that would mix with the JSON answer.
  void require_usable(const ModelSettings& model, const RunSettings& run) const;
};

}  // namespace quasar::cli
