#pragma once

#include <cfenv>

#include "quasar/formats/load.hpp"
#include "quasar/logic/stack_room.hpp"
#include "quasar/numeric/rounding.hpp"
#include "quasar/quasar.hpp"

namespace quasar {
inline namespace api {

struct Model::Contents {
  LoadedModel model;
};

struct ModelAccess {
  static const LoadedModel& of(const Model& model) { return model.contents_->model; }
};

/// A rounding scope sets only the unit that computes with doubles. The C library reads another when it
/// parses and prints them.
class DefaultEnvironment {
 public:
  DefaultEnvironment() {
    std::fegetenv(&saved_);
    std::fesetenv(FE_DFL_ENV);
  }
  DefaultEnvironment(const DefaultEnvironment&) = delete;
  DefaultEnvironment& operator=(const DefaultEnvironment&) = delete;
  ~DefaultEnvironment() { std::fesetenv(&saved_); }

 private:
  std::fenv_t saved_{};
};

/// Calls into the layers with the settings and the stack that they expect, and turns their input errors into
/// ours.
template <class Call>
auto call_layers(const Call& call) {
  const DefaultEnvironment environment;
  try {
    return with_stack_room(stack_for_a_command, call);
  } catch (const InputError& error) {
    throw Error(error.what());
  }
}

}  // namespace api
}  // namespace quasar
