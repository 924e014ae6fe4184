// Textual macros as the C preprocessor expands them, except that `d/dt[` is never touched.
#pragma once

#include <deque>
#include <unordered_map>

#include "../readers.hpp"
#include "../text/lexer.hpp"

namespace quasar::syntax {

class MacroExpander {
 public:
  MacroExpander(const SourceText& source, Overrides& overrides) : source_(source), overrides_(overrides) {}

  /// Obeys and removes the directives. The result may refer to text that this object owns.
  [[nodiscard]] std::vector<Token> run(std::span<const Token> tokens);

 private:
  using Tokens = std::span<const Token>;

  struct Macro {
    bool takes_arguments = false;
    std::vector<std::string_view> parameters;
    std::vector<Token> body;
    bool is_expanding = false;
  };

  void directive(Tokens line);
  void define(const Token& name, Tokens rest);
  void expand(Tokens input, std::vector<Token>& out, std::size_t depth);
  /// Takes the bracketed arguments off the front of `input`.
  std::vector<Tokens> take_arguments(const Token& name, const Macro& macro, Tokens& input);
  std::vector<Token> substitute(const Macro& macro, std::span<const Tokens> arguments, std::size_t depth);
  void paste(Token& left, const Token& right);
  void charge(std::size_t tokens);

  const SourceText& source_;
  Overrides& overrides_;
  std::unordered_map<std::string_view, Macro> macros_;
  std::deque<std::string> pasted_;
  std::size_t produced_ = 0;
  /// The use of a macro, outside all others, that is being expanded.
  std::size_t outermost_offset_ = 0;
};

}  // namespace quasar::syntax
