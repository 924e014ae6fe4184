#pragma once

#include "quasar/formats/load.hpp"

namespace quasar::commands {

/// A model with its text, so that a command can read it again in another way. Throws `InputError`.
class ModelFile {
 public:
  ModelFile(SourceText source, LoadOptions options);

  [[nodiscard]] const std::string& name() const { return source_.name(); }
  [[nodiscard]] const LoadedModel& loaded() const { return loaded_; }

  [[nodiscard]] LoadedModel read_again() const;
  /// With another value for one constant.
  [[nodiscard]] LoadedModel read_with(const std::string& constant, const std::string& value) const;

 private:
  SourceText source_;
  LoadOptions options_;
  LoadedModel loaded_;
};

}  // namespace quasar::commands
