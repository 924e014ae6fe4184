// Gives expressions their values: names, `let`, defined functions and dReal 3's differential equations.
// A bound name stands for a value, not for its text, so sharing costs nothing.
#pragma once

#include "operators.hpp"

namespace quasar::smt2 {

class Terms {
 public:
  Terms(const Syntax& syntax, Circuit& circuit)
      : syntax_(syntax), circuit_(circuit), operators_(syntax, circuit) {}

  [[nodiscard]] Operators& operators() { return operators_; }
  [[nodiscard]] Value value(const Expression& expression);
  [[nodiscard]] Value number(const Expression& expression);
  /// The node for a formula's being true.
  [[nodiscard]] Circuit::Id formula(const Expression& expression);
  [[nodiscard]] Sort sort(const Expression& expression) const;

  [[nodiscard]] bool is_defined(const Expression& name) const { return globals_.contains(name.text); }
  void define_constant(const Expression& name, const Value& value);
  void define_function(const Expression& command);
  void define_flow(const Expression& command);

  /// `forget` removes the definitions made since a mark.
  [[nodiscard]] std::size_t mark() const { return defined_.size(); }
  void forget(std::size_t mark);

 private:
  using Locals = std::unordered_map<std::string, std::vector<Value>>;
  struct Function {
    const Expression* command;
    /// Earlier calls, by a hash of their operands. Without them, nested calls would cost exponential time.
    std::unordered_multimap<std::size_t, std::pair<std::vector<Value>, Value>> results = {};
  };
  struct Flow {
    std::size_t index;
    std::size_t equations;
    /// Variables that the rates mention but that have no equation. They are constant along the flow.
    std::vector<std::size_t> parameters;
  };
  using Meaning = std::variant<Value, Function, Flow>;

  void define(const Expression& name, Meaning meaning);
  template <class T>
  [[nodiscard]] T* find(const std::string& name) {
    const auto entry = globals_.find(name);
    return entry == globals_.end() ? nullptr : std::get_if<T>(&entry->second);
  }

  [[nodiscard]] Value named(const Expression& name);
  [[nodiscard]] Value compound(const Expression& expression);
  [[nodiscard]] Value let(const Expression& outermost);
  [[nodiscard]] Value call(Function& function, const Expression& place, std::vector<Value> operands);
  [[nodiscard]] Value expand(const Expression& command, std::span<const Value> operands);
  void check_size(const Value& value, const Expression& place);

  [[nodiscard]] const Flow& flow_named(const std::string& name, const Expression& place);
  [[nodiscard]] Value integral(const Expression& ends, const Expression& integration);
  [[nodiscard]] Value invariant(const Expression& expression);

  const Syntax& syntax_;
  Circuit& circuit_;
  Operators operators_;
  std::unordered_map<std::string, Meaning> globals_;
  std::vector<std::string> defined_;
  Locals locals_;
  std::size_t depth_ = 0;
  std::size_t calls_open_ = 0;
  std::size_t expanded_ = 0;
  std::size_t long_number_bytes_ = 0;
};

}  // namespace quasar::smt2
