#include "../proof_json.hpp"
#include "quasar/certificate/reach/reach_proof.hpp"
#include "quasar/formats/ha/writer.hpp"
#include "quasar/formats/load.hpp"

namespace quasar {
namespace {

using nlohmann::json;

// In the order of the enumeration.
constexpr std::array<std::string_view, 4> role_names{"boundary", "comparison", "exit", "outward-exit"};

/// Names every variable up to the entry values, which become entry_NAME.
System with_entry_names(const System& system) {
  System named{.variables = system.variables, .inputs = {}, .modes = {}, .jumps = {}};
  while (named.dimension() < entry_variable(system, 0).index())
    named.variables.push_back({"control_" + std::to_string(named.dimension()), 0, 0});
  for (const Variable& variable : system.variables)
    named.variables.push_back({"entry_" + variable.name, 0, 0});
  return named;
}

json zone_to_json(const Zone& zone, const System& named) {
  json value{{"mode", zone.mode}, {"stays", zone.stays}, {"faces", json::array()}};
  for (const Face& face : zone.faces) {
    json entry{{"term", to_text(face.term, named)},
               {"role", role_names.at(static_cast<std::size_t>(face.role))}};
    for (const auto& [other, term] : face.cofactors)
      entry["cofactors"].push_back({{"face", other}, {"term", to_text(term, named)}});
    value["faces"].push_back(std::move(entry));
  }
  for (const auto& [term, relation] : zone.progress) {
    value["progress"].push_back({{"term", to_text(term, named)},
                                 {"relation", relation_names.at(static_cast<std::size_t>(relation))}});
  }
  if (!zone.progress.empty()) value["step"] = to_string(zone.step);
  return value;
}

Term term_from_json(const json& value, const System& named) {
  try {
    return parse_term(value.get_ref<const std::string&>(), named, "a term of the certificate");
  } catch (const InputError& error) {
    throw std::invalid_argument(error.what());
  }
}

Zone zone_from_json(const json& value, const System& named) {
  Zone zone{.mode = index_from_json(value.at("mode")), .stays = value.at("stays").get<bool>()};
  for (const json& entry : array_from_json(value.at("faces"))) {
    zone.faces.push_back({term_from_json(entry.at("term"), named),
                          static_cast<FaceRole>(choice_from_json(entry.at("role"), role_names))});
    if (!entry.contains("cofactors")) continue;
    for (const json& each : array_from_json(entry.at("cofactors")))
      zone.faces.back().cofactors.push_back(
          {index_from_json(each.at("face")), term_from_json(each.at("term"), named)});
  }
  if (!value.contains("progress")) return zone;
  for (const json& entry : array_from_json(value.at("progress"))) {
    zone.progress.push_back({term_from_json(entry.at("term"), named),
                             static_cast<Relation>(choice_from_json(entry.at("relation"), relation_names))});
  }
  zone.step = rational_from_json(value.at("step"));
  return zone;
}

}  // namespace

json reach_proof_to_json(const ReachProof& proof, const System& system) {
  const System named = with_entry_names(system);
  json document{{"ranking", to_text(proof.ranking, named)},
                {"rate", to_string(proof.rate)},
                {"gap", to_string(proof.gap)},
                {"dwell", to_string(proof.dwell)},
                {"zones", json::array()}};
  for (const Zone& zone : proof.zones) document["zones"].push_back(zone_to_json(zone, named));
  return document;
}

ReachProof reach_proof_from_json(const json& document, const System& system) {
  const System named = with_entry_names(system);
  ReachProof proof{term_from_json(document.at("ranking"), named), rational_from_json(document.at("rate")),
                   rational_from_json(document.at("gap")), rational_from_json(document.at("dwell"))};
  for (const json& zone : array_from_json(document.at("zones")))
    proof.zones.push_back(zone_from_json(zone, named));
  return proof;
}

}  // namespace quasar
