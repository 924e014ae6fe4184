#include "macros.hpp"

#include <fmt/core.h>

#include "../text/token_cursor.hpp"
#include "quasar/formats/limits.hpp"

namespace quasar::syntax {
namespace {

constexpr std::string_view define_usage = "write #define NAME value, or #define NAME(a, b) value";

bool starts_derivative(std::span<const Token> tokens) {
  return tokens.size() > 3 && tokens[0].is("d") && tokens[1].is("/") && tokens[2].is("dt") &&
         tokens[3].is("[");
}

template <class Predicate>
std::span<const Token> take_until(std::span<const Token>& tokens, Predicate stops) {
  const auto length =
      static_cast<std::size_t>(std::find_if(tokens.begin() + 1, tokens.end(), stops) - tokens.begin());
  const std::span<const Token> taken = tokens.first(length);
  tokens = tokens.subspan(length);
  return taken;
}

/// The bracketed tokens of a value that replaces a macro's body, all pointing at the macro's name.
std::vector<Token> replacement_body(const Token& name, const SourceText& value) {
  static_cast<void>(read_constant(value));
  std::vector<Token> body = tokenize(value, ModelFormat::ha);
  body.pop_back();
  if (body.size() > 1) {
    body.insert(body.begin(), {.text = "(", .kind = Token::Kind::symbol});
    body.push_back({.text = ")", .kind = Token::Kind::symbol});
  }
  for (Token& token : body) token.offset = name.offset;
  return body;
}

}  // namespace

std::vector<Token> MacroExpander::run(Tokens tokens) {
  const auto starts_directive = [](const Token& token) { return token.starts_line && token.is("#"); };
  std::vector<Token> out;
  out.reserve(tokens.size());
  while (!tokens.empty()) {
    if (starts_directive(tokens[0])) {
      directive(take_until(tokens, [](const Token& token) { return token.starts_line; }));
    } else {
      expand(take_until(tokens, starts_directive), out, 0);
    }
  }
  return out;
}

void MacroExpander::directive(Tokens line) {
  if (line.size() < 2 || !(line[1].is("define") || line[1].is("undef"))) {
    source_.fail(line[0].offset, "only #define and #undef are supported",
                 "start a comment with //, and run cpp first for other directives");
  }
  if (line.size() < 3 || !line[2].is_name())
    source_.fail(line[1].offset, "the macro has no name", define_usage);
  macros_.erase(line[2].text);
  if (line[1].is("define")) define(line[2], line.subspan(3));
}

void MacroExpander::define(const Token& name, Tokens rest) {
  Macro macro;
  macro.takes_arguments = !rest.empty() && rest[0].is("(") && !rest[0].follows_space;
  if (macro.takes_arguments) {
    while (rest.size() > 2 && rest[0].is(macro.parameters.empty() ? "(" : ",") && rest[1].is_name() &&
           macro.parameters.size() < limits::macro_parameters) {
      macro.parameters.push_back(rest[1].text);
      rest = rest.subspan(2);
    }
    if (macro.parameters.empty()) rest = rest.subspan(1);
    if (rest.empty() || !rest[0].is(")")) {
      source_.fail(name.offset,
                   fmt::format("expected a list of at most {} parameters", limits::macro_parameters),
                   "put a space before the bracket if it starts the value");
    }
    rest = rest.subspan(1);
  }
  if (!rest.empty() && (rest.front().is("##") || rest.back().is("##"))) {
    source_.fail(name.offset, "## needs something on both sides", "remove it");
  }
  const SourceText* value = macro.takes_arguments ? nullptr : overrides_.value_of(name.text);
  macro.body = value != nullptr ? replacement_body(name, *value) : std::vector(rest.begin(), rest.end());
  macros_.emplace(name.text, std::move(macro));
}

void MacroExpander::expand(Tokens input, std::vector<Token>& out, std::size_t depth) {
  if (depth > limits::nesting) {
    source_.fail(outermost_offset_, fmt::format("macros nest deeper than the limit of {}", limits::nesting),
                 "write some of them out");
  }
  while (!input.empty()) {
    if (starts_derivative(input)) {
      out.insert(out.end(), input.begin(), input.begin() + 3);
      input = input.subspan(3);
    }
    const Token& token = input[0];
    input = input.subspan(1);
    const auto found = token.is_name() ? macros_.find(token.text) : macros_.end();
    if (found == macros_.end() || found->second.is_expanding ||
        (found->second.takes_arguments && (input.empty() || !input[0].is("(")))) {
      out.push_back(token);
      continue;
    }
    Macro& macro = found->second;
    if (depth == 0) outermost_offset_ = token.offset;
    const std::vector<Token> body = substitute(macro, take_arguments(token, macro, input), depth);
    macro.is_expanding = true;
    expand(body, out, depth + 1);
    macro.is_expanding = false;
  }
}

std::vector<MacroExpander::Tokens> MacroExpander::take_arguments(const Token& name, const Macro& macro,
                                                                 Tokens& input) {
  std::vector<Tokens> arguments;
  if (!macro.takes_arguments) return arguments;
  std::size_t open = 0;
  std::size_t start = 1;
  std::size_t length = 0;
  do {
    if (length == input.size())
      source_.fail(name.offset, "the arguments of this macro never end", "add the missing ')'");
    const Token& token = input[length++];
    if (open == 1 && (token.is(",") || token.is(")"))) {
      arguments.push_back(input.subspan(start, length - 1 - start));
      start = length;
    }
    if (token.is("(")) ++open;
    if (token.is(")")) --open;
  } while (open > 0);
  charge(length);
  input = input.subspan(length);
  if (length == 2) arguments.clear();
  if (arguments.size() != macro.parameters.size() || std::ranges::any_of(arguments, &Tokens::empty)) {
    source_.fail(name.offset,
                 fmt::format("the macro {} takes {} argument(s)", quoted(name.text), macro.parameters.size()),
                 "give it one value for each parameter, and write numbers with a decimal point");
  }
  return arguments;
}

std::vector<Token> MacroExpander::substitute(const Macro& macro, std::span<const Tokens> arguments,
                                             std::size_t depth) {
  const Tokens body = macro.body;
  std::vector<Token> result;
  std::vector<Token> piece;
  for (std::size_t i = 0; i < body.size(); ++i) {
    if (body[i].is("##")) continue;
    const bool joins_previous = i > 0 && body[i - 1].is("##");
    const bool joins_next = i + 1 < body.size() && body[i + 1].is("##");
    const auto parameter = static_cast<std::size_t>(std::ranges::find(macro.parameters, body[i].text) -
                                                    macro.parameters.begin());
    piece.clear();
    if (parameter == arguments.size()) {
      piece.push_back(body[i]);
    } else if (joins_previous || joins_next) {
      piece.assign(arguments[parameter].begin(), arguments[parameter].end());
    } else {
      expand(arguments[parameter], piece, depth + 1);
    }
    charge(piece.size() + (parameter == arguments.size() ? 0 : arguments[parameter].size()));
    if (joins_previous) paste(result.back(), piece.front());
    result.insert(result.end(), piece.begin() + (joins_previous ? 1 : 0), piece.end());
  }
  return result;
}

void MacroExpander::paste(Token& left, const Token& right) {
  charge(left.text.size() + right.text.size());
  const std::string& joined = pasted_.emplace_back(std::string(left.text) + std::string(right.text));
  const bool is_one_token = left.is_name() ? std::ranges::all_of(joined, is_name_character)
                                           : left.is_number() && parse_rational(joined).has_value();
  if (!is_one_token)
    source_.fail(left.offset, "## gives " + quoted(joined) + ", which is no name or number", "remove the ##");
  left.text = joined;
}

void MacroExpander::charge(std::size_t tokens) {
  produced_ += tokens;
  if (produced_ > limits::macro_tokens) {
    source_.fail(outermost_offset_,
                 fmt::format("macros expand past the limit of {} tokens", limits::macro_tokens),
                 "use the .ha language, whose 'let' shares a term instead of copying it");
  }
}

}  // namespace quasar::syntax
