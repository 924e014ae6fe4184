// The values of `set-option`.
#pragma once

#include "syntax.hpp"

namespace quasar::smt2 {

class Options {
 public:
  Options();

  /// Carries out `set-option` or `set-info`. False if the option, or this value of it, is not supported.
  [[nodiscard]] bool set(const Syntax& syntax, const Expression& command);
  /// The answer to `get-option`.
  [[nodiscard]] std::string get(const std::string& keyword) const;
  [[nodiscard]] bool is_on(const std::string& keyword) const { return values_.at(keyword) == "true"; }
  [[nodiscard]] const Settings& settings() const { return settings_; }

 private:
  std::map<std::string, std::string> values_;
  Settings settings_;
};

}  // namespace quasar::smt2
