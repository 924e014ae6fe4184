#pragma once

#include <string>

namespace quasar {

template <class... Parts>
std::string concatenated(const Parts&... parts) {
  std::string text;
  (text.append(parts), ...);
  return text;
}

}  // namespace quasar
