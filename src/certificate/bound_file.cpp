#include "bound_file.hpp"

#include "quasar/formats/ha/writer.hpp"
#include "quasar/model/threshold.hpp"

namespace quasar {
namespace {

using nlohmann::json;

Extreme extreme_from_json(const json& document, const System& system) {
  const auto kind = std::ranges::find(extreme_names, document.at("extreme").get<std::string>());
  require(kind != extreme_names.end(), "the extreme is neither max nor min");
  try {
    return {static_cast<Extreme::Kind>(kind - extreme_names.begin()),
            parse_term(document.at("term").get<std::string>(), system, "term")};
  } catch (const InputError& error) {
    const std::string_view message = error.what();
    throw std::invalid_argument("the term does not fit this model: " +
                                std::string(message.substr(0, message.find('\n'))));
  }
}

}  // namespace

void append_bound(const Extreme& extreme, const BoundProof& proof, const LoadedModel& model,
                  std::string& text) {
  const auto opened_end = [&extreme](const Rational& level) {
    return opened({{"value", to_string(extreme.oriented(level))}});
  };
  text += R"(,"extreme":)" + json(extreme.name()).dump();
  text += R"(,"term":)" + json(to_text(extreme.term, model.system)).dump();
  if (const std::optional<BoundProof::Reached>& end = proof.reached)
    text += ",\n\"reached\":" + opened_end(end->level) + R"(,"run":)" + run_to_json(end->run).dump(1) + '}';
  if (const std::optional<BoundProof::Limit>& end = proof.limit) {
    text += ",\n\"limit\":" + opened_end(end->level);
    append_parts(end->parts, with_unsafe_above(system_under(model, {}), extreme.raised(), end->level), text);
    text += '}';
  }
}

CheckResult check_bound(const json& document, const LoadedModel& model, const StopFlag& stop) {
  const Extreme extreme = extreme_from_json(document, model.system);
  const System system = system_under(model, {});
  const auto level_of = [&extreme](const json& end) {
    return extreme.oriented(rational_from_json(end.at("value")));
  };
  BoundProof proof;
  if (const auto end = document.find("reached"); end != document.end())
    proof.reached = {level_of(*end), run_from_json(end->at("run"))};
  if (const auto end = document.find("limit"); end != document.end()) {
    const Rational level = level_of(*end);
    proof.limit = {level,
                   parts_from_json(end->at("parts"), with_unsafe_above(system, extreme.raised(), level))};
  }
  CheckResult result;
  result.flaw = find_flaw(system, extreme, proof, stop);
  if (!result.flaw) result.bracket = ExtremeBracket::of(extreme, proof);
  return result;
}

}  // namespace quasar
