// Chooses between the two readings of a file's macros, and warns where they differ.
#pragma once

#include <functional>

#include "../readers.hpp"
#include "../text/lexer.hpp"

namespace quasar::syntax {

using ExpandedReader = std::function<LoadedModel(std::vector<Token>)>;

/// Without a `wanted` reading, macros get brackets unless only the C preprocessor can read the file.
[[nodiscard]] LoadedModel read_with_macros(const SourceText& source, std::span<const Token> tokens,
                                           Overrides& overrides, std::optional<MacroReading> wanted,
                                           const ExpandedReader& read);

}  // namespace quasar::syntax
