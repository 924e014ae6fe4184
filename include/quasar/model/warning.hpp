#pragma once

#include <string>

namespace quasar {

/// Something in a model that is probably not meant. It changes no verdict.
struct ModelWarning {
  /// For scripts, such as "empty-init".
  std::string kind;
  /// What happens, where and when, and then a remedy.
  std::string text;
};

}  // namespace quasar
