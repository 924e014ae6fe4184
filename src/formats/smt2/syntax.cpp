#include "syntax.hpp"

#include <fmt/core.h>

#include "../text/pasted_text.hpp"
#include "quasar/formats/limits.hpp"

namespace quasar::smt2 {
namespace {

using Kind = Expression::Kind;

bool is_one_of(char character, std::string_view characters) {
  return characters.find(character) != std::string_view::npos;
}

bool looks_like_number(std::string_view text) {
  if (text.starts_with('-') || text.starts_with('+')) text.remove_prefix(1);
  if (text.starts_with('.')) text.remove_prefix(1);
  return !text.empty() && is_one_of(text.front(), "0123456789");
}

/// The part after `0x`, such as `AB.CDp+12`.
std::optional<Rational> parse_hexadecimal(std::string_view text) {
  const std::size_t mark = std::min(text.find_first_of("pP"), text.size());
  std::string_view power = mark < text.size() ? text.substr(mark + 1) : "0";
  if (power.starts_with('+')) power.remove_prefix(1);
  const auto exponent = parse_rational(power);
  if (!exponent || exponent->get_den() != 1 || abs(*exponent) > max_decimal_exponent) return {};

  std::string digits(text.substr(0, mark));
  long shift = exponent->get_num().get_si();
  if (const std::size_t point = digits.find('.'); point != std::string::npos) {
    digits.erase(point, 1);
    shift -= 4 * static_cast<long>(digits.size() - point);
  }
  if (digits.empty() || digits.find_first_not_of("0123456789abcdefABCDEF") != std::string::npos) return {};
  const Rational whole(mpz_class(digits, 16));
  const auto bits = static_cast<mp_bitcnt_t>(std::abs(shift));
  return shift < 0 ? Rational(whole >> bits) : Rational(whole << bits);
}

}  // namespace

void Syntax::fail(std::size_t offset, std::string_view message, std::string_view remedy) const {
  SourceText(text_, name_).fail(offset, message, remedy);
}

ModelWarning Syntax::warning(const Expression& place, std::string kind, std::string_view message) const {
  return SourceText(text_, name_).warning(place.begin, std::move(kind), message);
}

void Syntax::expect(bool is_well_formed, const Expression& place, std::string_view form) const {
  if (!is_well_formed) fail(place, "this does not have the expected form", fmt::format("write {}", form));
}

bool Syntax::has_more() {
  while (at_ == text_.size() && more_) {
    const std::optional<std::string> line = more_();
    if (!line) {
      more_ = nullptr;
      break;
    }
    const bool is_first = text_.empty();
    text_ += *line;
    const bool has_zero = line->find('\0') != std::string::npos;
    // A line of UTF-16 or UTF-32 does not end with its line feed's byte, so such a stream is decoded whole.
    for (std::optional<std::string> more;
         is_first && has_zero && text_.size() <= limits::file_bytes && (more = more_());)
      text_ += *more;
    if (is_first || has_zero || text_.size() > limits::file_bytes) text_ = SourceText(text_, name_).text();
  }
  return at_ < text_.size();
}

bool Syntax::skip_blanks(bool in_vector) {
  for (bool in_comment = false; has_more(); ++at_) {
    const char character = text_[at_];
    in_comment = !is_one_of(character, "\r\n") && (in_comment || character == ';');
    if (in_comment || is_one_of(character, in_vector ? " \t\n," : " \t\n")) continue;
    const auto spelling = syntax::ascii_spelling(rest());
    if (!spelling || spelling->ascii.find_first_not_of(" \n") != std::string_view::npos) return true;
    at_ += spelling->length - 1;
  }
  return false;
}

Expression Syntax::quoted() {
  const char quote = text_[at_];
  Expression expression{quote == '|' ? Kind::symbol : Kind::string, at_, at_};
  for (++at_; has_more(); ++at_) {
    if (text_[at_] == quote) {
      expression.end = ++at_;
      // In a string, two quotes stand for one.
      expression.has_bars = quote == '|';
      if (expression.has_bars) quoted_.insert(expression.text);
      if (quote == '|' || !has_more() || text_[at_] != quote) return expression;
    }
    expression.text += text_[at_];
  }
  fail(expression.begin, fmt::format("this {} is never closed", quote),
       fmt::format("add a second {}", quote));
}

// The standard allows only ASCII here, so reading pasted signs changes no valid script.
Expression Syntax::word() {
  const std::size_t begin = at_;
  std::string text;
  while (has_more()) {
    const std::size_t bytes = syntax::character_length(rest());
    const syntax::Spelling as_written{bytes, rest().substr(0, bytes)};
    auto [length, ascii] = syntax::ascii_spelling(rest()).value_or(as_written);
    // Letters of a legacy code page must stay apart.
    if (ascii == "\uFFFD") ascii = as_written.ascii;
    if (at_ > begin && ascii.find_first_of(" \t\n()[],;|\"") == 0) break;
    text += ascii;
    at_ += length;
  }
  // A symbol is the same with and without bars, and `-1` is a symbol to the standard.
  std::string written = text_.substr(begin, at_ - begin);
  if (!is_one_of(written.front(), "0123456789") && quoted_.contains(written))
    return {Kind::symbol, begin, at_, std::move(written)};
  const Kind kind = looks_like_number(text) ? Kind::number : Kind::symbol;
  return {kind, begin, at_, std::move(text)};
}

const Expression* Syntax::next() {
  std::vector<Expression*> open;
  while (skip_blanks(!open.empty() && open.back()->is_vector())) {
    const char character = text_[at_];
    if (character == '\x1B')
      fail(at_, "this is a control character", "remove the terminal's colour codes from the file");
    if (is_one_of(character, "([")) {
      open.push_back(
          &expressions_.emplace_back(Expression{character == '(' ? Kind::list : Kind::vector, at_, at_}));
      ++at_;
      continue;
    }
    Expression* complete = nullptr;
    if (is_one_of(character, ")]")) {
      if (open.empty() || open.back()->is_list() != (character == ')')) {
        fail(at_, fmt::format("this '{}' closes nothing", character), "check that the brackets pair up");
      }
      complete = open.back();
      complete->end = ++at_;
      open.pop_back();
    } else {
      complete = &expressions_.emplace_back(is_one_of(character, "|\"") ? quoted() : word());
    }
    if (open.empty()) return complete;
    open.back()->items.push_back(complete);
  }
  if (!open.empty()) fail(*open.front(), "this bracket is never closed", "check that the brackets pair up");
  return nullptr;
}

std::string Syntax::spelling(const Expression& expression) const {
  return text_.substr(expression.begin, expression.end - expression.begin);
}

Rational Syntax::number(const Expression& expression) const {
  std::string_view text = expression.text;
  std::optional<Rational> value;
  if (expression.kind == Kind::number && text.size() <= limits::number_length) {
    if (!is_one_of(text.front(), ".0123456789")) text.remove_prefix(1);
    const bool is_hexadecimal = text.starts_with("0x") || text.starts_with("0X");
    value = is_hexadecimal ? parse_hexadecimal(text.substr(2)) : parse_rational(text);
  }
  if (!value) {
    fail(expression, "this is not a number that can be read",
         fmt::format("write one like 3, -0.5 or 1e-3, with an exponent of at most {}", max_decimal_exponent));
  }
  return expression.text.starts_with('-') ? Rational(-*value) : *value;
}

}  // namespace quasar::smt2
