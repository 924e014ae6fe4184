#pragma once

#include <string>

#include "quasar/formats/export_error.hpp"

namespace quasar::commands {

[[nodiscard]] inline ExportError not_polynomial(const ExportError& cause, const std::string& remedy) {
  return ExportError{std::string("the model has no exact encoding in polynomial arithmetic: ") +
                     cause.what() + "\n  " + remedy};
}

}  // namespace quasar::commands
