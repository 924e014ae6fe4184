#include <algorithm>

#include "quasar/commands/model_file.hpp"
#include "quasar/commands/usage.hpp"

namespace quasar::commands {

std::size_t one_of(std::string_view text, std::span<const std::string_view> choices,
                   std::string_view subject) {
  const auto found = std::ranges::find(choices, text);
  if (found != choices.end()) return static_cast<std::size_t>(found - choices.begin());
  std::string list;
  for (const std::string_view choice : choices) list += (list.empty() ? "" : ", ") + std::string(choice);
  throw UsageError(std::string(subject) + (subject.empty() ? "'" : " '") + std::string(text) +
                   "' is not one of " + list);
}

ModelFile::ModelFile(SourceText source, LoadOptions options)
    : source_(std::move(source)), options_(std::move(options)), loaded_(read_again()) {}

LoadedModel ModelFile::read_again() const { return parse_model(source_.text(), name(), options_); }

LoadedModel ModelFile::read_with(const std::string& constant, const std::string& value) const {
  LoadOptions options = options_;
  std::erase_if(options.constants, [&](const auto& each) { return each.first == constant; });
  options.constants.emplace_back(constant, value);
  return parse_model(source_.text(), name(), options);
}

}  // namespace quasar::commands
