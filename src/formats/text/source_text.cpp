// The one place that reads and decodes input.
#include <fmt/core.h>

#include <array>
#include <boost/locale/utf.hpp>
#include <cerrno>
#include <cstdio>
#include <iterator>
#include <memory>
#include <optional>
#include <system_error>

#include "quasar/formats/input_error.hpp"
#include "quasar/formats/limits.hpp"

namespace quasar {
namespace {

using namespace std::string_view_literals;
namespace utf = boost::locale::utf;

constexpr char32_t replacement_character = 0xFFFD;

struct Encoding {
  std::size_t unit_bytes = 1;
  bool big_endian = false;
};

/// Without a byte-order mark, wide text shows in the zero bytes of its first character, which is ASCII.
Encoding detect_encoding(std::string_view bytes) {
  if (bytes.size() < 2) return {};
  if (bytes.starts_with("\0\0"sv)) return {4, true};
  if (bytes.starts_with("\xFE\xFF") || bytes[0] == 0) return {2, true};
  if (!bytes.starts_with("\xFF\xFE") && bytes[1] != 0) return {};
  return {bytes.substr(2).starts_with("\0\0"sv) ? 4U : 2U, false};
}

template <class Unit>
std::u32string decode_wide(std::string_view bytes, bool big_endian) {
  std::basic_string<Unit> units;
  for (; bytes.size() >= sizeof(Unit); bytes.remove_prefix(sizeof(Unit))) {
    char32_t unit = 0;
    for (std::size_t i = 0; i < sizeof(Unit); ++i) {
      unit = (unit << 8U) | static_cast<unsigned char>(bytes[big_endian ? i : sizeof(Unit) - 1 - i]);
    }
    units.push_back(static_cast<Unit>(unit));
  }
  std::u32string characters;
  for (auto next = units.begin(); next != units.end();) {
    const utf::code_point character = utf::utf_traits<Unit>::decode(next, units.end());
    characters.push_back(utf::is_valid_codepoint(character) ? character : replacement_character);
  }
  if (!bytes.empty()) characters.push_back(replacement_character);
  return characters;
}

std::u32string decode_narrow(std::string_view bytes) {
  constexpr char32_t no_break_space = 0xA0;  // the same byte in all ISO 8859 and Windows code pages
  std::u32string characters;
  characters.reserve(bytes.size());
  for (const auto* next = bytes.begin(); next != bytes.end();) {
    const auto* const start = next;
    utf::code_point character = utf::utf_traits<char>::decode(next, bytes.end());
    if (!utf::is_valid_codepoint(character)) {
      character =
          static_cast<unsigned char>(*start) == no_break_space ? no_break_space : replacement_character;
      next = start + 1;
    }
    characters.push_back(character);
  }
  return characters;
}

std::u32string decode(std::string_view bytes) {
  const auto [unit_bytes, big_endian] = detect_encoding(bytes);
  if (unit_bytes == 1) return decode_narrow(bytes);
  return unit_bytes == 2 ? decode_wide<char16_t>(bytes, big_endian)
                         : decode_wide<char32_t>(bytes, big_endian);
}

std::optional<std::string_view> ascii_spelling(char32_t character) {
  static constexpr std::array<std::pair<std::u32string_view, std::string_view>, 13> spellings{{
      {U"\r\x85\u2028\u2029", "\n"},
      {U"\f\v\x1A\u00A0\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200A\u202F\u205F\u3000",
       " "},
      {U"\uFEFF\u200B\u2060", ""},
      {U"−‐‑‒–", "-"},
      {U"≤⩽≦", "<="},
      {U"≥⩾≧", ">="},
      {U"′’ʹ", "'"},
      {U"×⋅∗", "*"},
      {U"∕", "/"},
      {U"ˆ", "^"},
      {U"→", "->"},
      {U"ﬁ", "fi"},
      {U"ﬂ", "fl"},
  }};
  for (const auto& [characters, spelling] : spellings) {
    if (characters.find(character) != std::u32string_view::npos) return spelling;
  }
  return {};
}

[[noreturn]] void fail_to_read(const std::string& name, int code) {
  throw InputError(
      name, "cannot read the file: " + std::generic_category().message(code),
      code == EISDIR ? "name a file inside this directory" : "check the path and its permissions");
}

/// Stops just past the size limit, so that an endless stream is refused too.
std::string read_bytes(std::FILE* file, const std::string& name) {
  std::string bytes;
  std::array<char, 16384> block{};
  while (bytes.size() <= limits::file_bytes && std::feof(file) == 0) {
    const std::size_t count = std::fread(block.data(), 1, block.size(), file);
    if (std::ferror(file) != 0) fail_to_read(name, errno);
    bytes.append(block.data(), count);
  }
  return bytes;
}

}  // namespace

SourceText::SourceText(std::string_view bytes, std::string name) : name_(std::move(name)) {
  if (bytes.size() > limits::file_bytes) {
    throw InputError(name_,
                     fmt::format("the file is larger than the limit of {} MiB", limits::file_bytes >> 20U),
                     "check that this is the file you meant");
  }
  char32_t previous = 0;
  for (const char32_t character : decode(bytes)) {
    if (character == 0)
      fail(text_.size(), "this is not a text file: it holds a zero byte", "save it as UTF-8 text");
    if (character != '\n' || previous != '\r') append(character);
    previous = character;
  }
}

void SourceText::append(char32_t character) {
  if ((character >= ' ' && character <= '~') || character == '\n') {
    text_.push_back(static_cast<char>(character));
  } else if (const auto spelling = ascii_spelling(character)) {
    if (spelling->size() > 1) inserted_.push_back(text_.size() + 1);
    text_ += *spelling;
  } else {
    utf::utf_traits<char>::encode(character, std::back_inserter(text_));
  }
}

SourceText SourceText::read(const std::string& path) {
  if (path == "-") return {read_bytes(stdin, "<stdin>"), "<stdin>"};
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"), &std::fclose);
  if (!file) fail_to_read(path, errno);
  return {read_bytes(file.get(), path), path};
}

}  // namespace quasar
