// Input text, and errors that point into it.
#pragma once

#include <functional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "quasar/model/warning.hpp"

namespace quasar {

/// `what()` is the complete text for the user, with no final newline: `FILE:LINE:COLUMN: error: ...`, the
/// line, a caret and a remedy. An error about a whole file has only `FILE: error: ...` and the remedy.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
  InputError(std::string_view file, std::string_view message, std::string_view remedy);
};

/// A text as UTF-8, with every character as it was written.
class SourceText {
 public:
  /// The length of the comment that starts a text, or 0.
  using CommentLength = std::function<std::size_t(std::string_view)>;

  /// Decodes UTF-8, UTF-16 or UTF-32, and drops a byte-order mark. Bytes of a legacy code page stay as they
  /// are.
  SourceText(std::string_view bytes, std::string name);
  /// Reads a file, or standard input for `-`.
  [[nodiscard]] static SourceText read(const std::string& path);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] std::string_view text() const { return text_; }

  /// A copy in which, outside comments, line ends are `\n` and typographic signs and spaces are ASCII.
  [[nodiscard]] SourceText tidied(const CommentLength& comment_length) const;

  /// `offset` counts bytes of `text()`.
  [[nodiscard]] InputError error(std::size_t offset, std::string_view message, std::string_view remedy) const;
  [[noreturn]] void fail(std::size_t offset, std::string_view message, std::string_view remedy) const;
  [[nodiscard]] ModelWarning warning(std::size_t offset, std::string kind, std::string_view message) const;

 private:
  /// `FILE:LINE:COLUMN`
  [[nodiscard]] std::string place(std::size_t offset) const;

  std::string name_;
  std::string text_;
  /// The offsets of characters that have no column of their own, like the `=` that `≤` turns into.
  std::vector<std::size_t> inserted_;
};

}  // namespace quasar
