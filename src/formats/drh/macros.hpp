// Macros under dReach's two readings. The C preprocessor puts in text. dReach's own expander puts in values:
// a body and an argument get brackets, and a body means the macros that were defined before it. Neither
// reading here touches `d/dt[`.
#pragma once

#include <deque>
#include <unordered_map>

#include "../readers.hpp"
#include "../text/lexer.hpp"

namespace quasar::syntax {

class MacroExpander {
 public:
  MacroExpander(const SourceText& source, Overrides& overrides, MacroReading reading)
      : source_(source), overrides_(overrides), reading_(reading) {}

  /// Obeys and removes the directives. The result may refer to text that this object owns.
  [[nodiscard]] std::vector<Token> run(std::span<const Token> tokens);

  /// These two need a run with brackets. What the file does that dReach's own expander cannot read, if
  /// anything.
  [[nodiscard]] const std::optional<std::string>& preprocessor_need() const { return preprocessor_need_; }
  /// The first use of a macro whose body, read as text, would mean a later definition of some name.
  [[nodiscard]] std::optional<std::size_t> first_rebinding() const { return first_rebinding_; }

 private:
  using Tokens = std::span<const Token>;

  struct Macro {
    bool takes_arguments = false;
    std::vector<std::string_view> parameters;
    std::vector<Token> body;
    /// The macros that the body named when it was defined.
    std::unordered_map<std::string_view, Macro*> earlier;
    bool is_expanding = false;
  };

  void directive(Tokens line);
  void define(const Token& name, Tokens rest);
  void note_need(std::string_view need, const Token& name);
  /// `owner` is the macro whose body holds the tokens, or null.
  void expand(Tokens input, const Macro* owner, std::vector<Token>& out, std::size_t depth);
  [[nodiscard]] Macro* macro_named(const Token& name, const Macro* owner);
  void require_name(const Token& use, Tokens before, Tokens replacement, Tokens after) const;
  void enclose(std::vector<Token>& tokens);
  /// Takes the bracketed arguments off the front of `input`.
  std::vector<Tokens> take_arguments(const Token& name, const Macro& macro, Tokens& input);
  std::vector<Token> substitute(const Macro& macro, std::span<const Tokens> arguments, const Macro* caller,
                                std::size_t depth);
  void paste(Token& left, const Token& right);
  void charge(std::size_t tokens);

  const SourceText& source_;
  Overrides& overrides_;
  MacroReading reading_;
  std::deque<Macro> definitions_;
  std::unordered_map<std::string_view, Macro*> macros_;
  std::optional<std::string> preprocessor_need_;
  std::optional<std::size_t> first_rebinding_;
  std::deque<std::string> pasted_;
  std::size_t produced_ = 0;
  /// The use of a macro, outside all others, that is being expanded.
  std::size_t outermost_offset_ = 0;
};

}  // namespace quasar::syntax
