// The signs and spaces that text gains when it is pasted from a paper, and their ASCII forms. Each reader
// applies these only where its language allows no such character, so that they never change a valid file.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace quasar::syntax {

struct Spelling {
  /// The bytes that are replaced.
  std::size_t length;
  std::string_view ascii;
};

/// The ASCII form of the character that starts the text, if it needs and has one. Any line end becomes `\n`.
[[nodiscard]] std::optional<Spelling> ascii_spelling(std::string_view text);

/// The bytes of the first character; 1 if it is not UTF-8.
[[nodiscard]] std::size_t character_length(std::string_view text);

/// The text with U+FFFD for each byte that is not UTF-8.
[[nodiscard]] std::string valid_utf8(std::string_view text);

}  // namespace quasar::syntax
