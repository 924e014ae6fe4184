// Reading a model in any format. Every failure is an `InputError`.
#pragma once

#include <array>
#include <optional>
#include <utility>

#include "quasar/formats/input_error.hpp"
#include "quasar/model/flow_clock.hpp"

namespace quasar {

enum class ModelFormat : std::uint8_t { ha, drh, hs };

/// "ha", "drh" or "hs".
[[nodiscard]] std::optional<ModelFormat> model_format_named(std::string_view name);

/// How a `.drh` macro's body and arguments are put in: as dReach does by default, or as the C preprocessor
/// does.
enum class MacroReading : std::uint8_t { brackets, text };
inline constexpr std::array<std::string_view, 2> macro_reading_names{"brackets", "text"};

struct LoadOptions {
  /// By default the extension decides, and any other name is read as `.ha`.
  std::optional<ModelFormat> format{};
  /// Names of constants, each with a term that replaces its value. An unknown name is an error.
  std::vector<std::pair<std::string, std::string>> constants{};
  /// By default `brackets`, unless the file needs the preprocessor.
  std::optional<MacroReading> macros{};
};

struct ReachTask;

struct LoadedModel {
  System system;
  ModelFormat format = ModelFormat::ha;
  /// The `time` of a `.drh` file. It is not part of `system`: see `with_flow_clock`.
  std::optional<FlowTime> flow_time{};
  /// Whether the file states an unsafe set, even an empty one.
  bool has_unsafe = true;
  /// The text of the error that `require_unsafe` raises.
  std::string missing_unsafe_error{};
  /// Only for a `.ha` file with a goal.
  std::shared_ptr<const ReachTask> task{};
  /// How the macros were read, if that makes a difference.
  std::optional<MacroReading> macros{};
  /// The model under the other reading of its macros, if it has one and the options chose none.
  std::shared_ptr<const LoadedModel> with_other_macros{};
  std::vector<ModelWarning> warnings{};

  void require_unsafe() const {
    if (!has_unsafe) throw InputError(missing_unsafe_error);
  }
};

/// `-` is standard input.
[[nodiscard]] LoadedModel load_model(const std::string& path, const LoadOptions& options = {});
[[nodiscard]] LoadedModel parse_model(std::string_view text, const std::string& name,
                                      const LoadOptions& options = {});

}  // namespace quasar
