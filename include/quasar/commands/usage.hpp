#pragma once

#include <span>
#include <stdexcept>
#include <string_view>

namespace quasar::commands {

/// A request that makes no sense. The message says what to give instead.
class UsageError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The place of the text among the choices. Otherwise throws a `UsageError` that starts with `subject`.
[[nodiscard]] std::size_t one_of(std::string_view text, std::span<const std::string_view> choices,
                                 std::string_view subject = "");

}  // namespace quasar::commands
