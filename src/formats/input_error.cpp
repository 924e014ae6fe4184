#include "quasar/formats/input_error.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "text/pasted_text.hpp"

namespace quasar {
namespace {

constexpr std::size_t shown_before = 80;
constexpr std::size_t shown_after = 40;

bool starts_character(char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) != 0x80U; }

std::size_t count_characters(std::string_view text) {
  return static_cast<std::size_t>(std::ranges::count_if(text, starts_character));
}

/// Control characters would move the caret, or reach the terminal.
std::string printable(std::string_view text) {
  std::string shown(text);
  std::ranges::replace_if(shown, [](char byte) { return static_cast<unsigned char>(byte) < ' '; }, ' ');
  return shown;
}

std::string clip_start(std::string_view text) {
  if (text.size() <= shown_before) return printable(text);
  text.remove_prefix(text.size() - shown_before);
  while (!starts_character(text.front())) text.remove_prefix(1);
  return "..." + printable(text);
}

std::string clip_end(std::string_view text) {
  if (text.size() <= shown_after) return printable(text);
  std::size_t length = shown_after;
  while (!starts_character(text[length])) --length;
  return printable(text.substr(0, length)) + "...";
}

constexpr std::string_view line_ends = "\r\n";

/// What stands before the end of a text on its last line.
std::string_view last_line(std::string_view text) { return text.substr(text.find_last_of(line_ends) + 1); }

std::size_t count_line_ends(std::string_view text) {
  std::size_t count = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '\r' || (text[i] == '\n' && (i == 0 || text[i - 1] != '\r'))) ++count;
  }
  return count;
}

std::string remedy_line(std::string_view remedy) {
  return remedy.empty() ? "" : fmt::format("\n  help: {}", remedy);
}

}  // namespace

InputError::InputError(std::string_view file, std::string_view message, std::string_view remedy)
    : std::runtime_error(fmt::format("{}: error: {}{}", file, message, remedy_line(remedy))) {}

std::string SourceText::place(std::size_t offset) const {
  const std::string_view before = text().substr(0, offset);
  const std::string_view line = last_line(before);
  const auto inserted = std::ranges::lower_bound(inserted_, before.size()) -
                        std::ranges::lower_bound(inserted_, before.size() - line.size());
  return fmt::format("{}:{}:{}", name_, count_line_ends(before) + 1,
                     count_characters(syntax::valid_utf8(line)) + 1 - static_cast<std::size_t>(inserted));
}

InputError SourceText::error(std::size_t offset, std::string_view message, std::string_view remedy) const {
  offset = std::min(offset, text_.size());
  const std::string_view after = text().substr(offset);
  const std::string left = clip_start(syntax::valid_utf8(last_line(text().substr(0, offset))));
  const std::string right = clip_end(syntax::valid_utf8(after.substr(0, after.find_first_of(line_ends))));
  return InputError(fmt::format("{}: error: {}\n  {}{}\n  {}^{}", place(offset), syntax::valid_utf8(message),
                                left, right, std::string(count_characters(left), ' '),
                                remedy_line(syntax::valid_utf8(remedy))));
}

ModelWarning SourceText::warning(std::size_t offset, std::string kind, std::string_view message) const {
  return {std::move(kind), fmt::format("{}: {}", place(offset), syntax::valid_utf8(message))};
}

void SourceText::fail(std::size_t offset, std::string_view message, std::string_view remedy) const {
  throw error(offset, message, remedy);
}

}  // namespace quasar
