#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>
#include <stdexcept>

#include "../proof_json.hpp"
#include "quasar/certificate/safety/invariant.hpp"
#include "quasar/formats/ha/writer.hpp"
#include "quasar/formats/input_error.hpp"

namespace quasar {
namespace {

using nlohmann::json;

// In the order of the enumeration.
constexpr std::array<std::string_view, 2> rule_names{"comparison", "boundary"};

json claim_to_json(const Claim& claim, const System& system) {
  json value{{"term", to_text(claim.atom.term, system)},
             {"relation", relation_names.at(static_cast<std::size_t>(claim.atom.relation))},
             {"rule", rule_names.at(static_cast<std::size_t>(claim.rule))}};
  for (const Cofactor& cofactor : claim.cofactors) {
    value["cofactors"].push_back({{"claim", cofactor.claim}, {"term", to_text(cofactor.term, system)}});
  }
  return value;
}

/// A value with its path, for messages.
class JsonPlace {
 public:
  JsonPlace(const json& value, std::string path) : value_(&value), path_(std::move(path)) {}

  [[noreturn]] void reject(const std::string& problem) const {
    throw std::invalid_argument(path_ + ": " + problem);
  }

  [[nodiscard]] bool has(const char* key) const { return value_->is_object() && value_->contains(key); }

  [[nodiscard]] JsonPlace field(const char* key) const {
    if (!has(key)) reject("expected an object with the field \"" + std::string(key) + "\"");
    return {value_->at(key), path_ + "." + key};
  }

  [[nodiscard]] std::vector<JsonPlace> elements() const {
    if (!value_->is_array()) reject("expected an array");
    std::vector<JsonPlace> places;
    for (const json& element : *value_)
      places.emplace_back(element, path_ + "[" + std::to_string(places.size()) + "]");
    return places;
  }

  [[nodiscard]] std::size_t index_below(std::size_t count) const {
    if (!value_->is_number_unsigned() || value_->get<std::size_t>() >= count) {
      reject("expected a whole number below " + std::to_string(count));
    }
    return value_->get<std::size_t>();
  }

  [[nodiscard]] std::size_t choice(std::span<const std::string_view> names) const {
    const auto found = std::ranges::find(names, text());
    if (found != names.end()) return static_cast<std::size_t>(found - names.begin());
    std::string problem = "expected one of";
    for (const std::string_view name : names) problem += " \"" + std::string(name) + "\"";
    reject(problem);
  }

  [[nodiscard]] Term term(const System& system) const {
    try {
      return parse_term(text(), system, path_);
    } catch (const InputError& error) {
      throw std::invalid_argument(error.what());
    }
  }

 private:
  [[nodiscard]] const std::string& text() const {
    if (!value_->is_string()) reject("expected a string");
    return value_->get_ref<const std::string&>();
  }

  const json* value_;
  std::string path_;
};

std::vector<Claim> read_claims(const JsonPlace& list, const System& system) {
  const std::vector<JsonPlace> places = list.elements();
  std::vector<Claim> claims;
  for (const JsonPlace& place : places) {
    Claim& claim = claims.emplace_back();
    claim.atom.term = place.field("term").term(system);
    claim.atom.relation = static_cast<Relation>(place.field("relation").choice(relation_names));
    claim.rule = static_cast<FlowRule>(place.field("rule").choice(rule_names));
    if (!place.has("cofactors")) continue;
    for (const JsonPlace& each : place.field("cofactors").elements()) {
      const std::size_t index = each.field("claim").index_below(places.size());
      claim.cofactors.push_back({index, each.field("term").term(system)});
    }
  }
  return claims;
}

}  // namespace

json invariants_to_json(std::span<const Invariant> invariants, const System& system) {
  json list = json::array();
  for (const Invariant& invariant : invariants) {
    json modes = json::array();
    for (const std::vector<Claim>& claims : invariant.claims) {
      modes.push_back(json::array());
      for (const Claim& claim : claims) modes.back().push_back(claim_to_json(claim, system));
    }
    list.push_back({{"claims", std::move(modes)}});
  }
  return list;
}

std::vector<Invariant> invariants_from_json(const json& value, const System& system) {
  std::vector<Invariant> invariants;
  for (const JsonPlace& place : JsonPlace(value, "invariants").elements()) {
    const JsonPlace modes = place.field("claims");
    Invariant& invariant = invariants.emplace_back();
    for (const JsonPlace& list : modes.elements()) invariant.claims.push_back(read_claims(list, system));
    if (invariant.claims.size() != system.modes.size()) {
      modes.reject("expected one array for each of the " + std::to_string(system.modes.size()) + " modes");
    }
  }
  return invariants;
}

}  // namespace quasar
