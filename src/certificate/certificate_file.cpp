#include "quasar/certificate/certificate_file.hpp"

#include "proof_json.hpp"
#include "quasar/certificate/reach/reach_proof.hpp"
#include "quasar/formats/ha/writer.hpp"
#include "quasar/numeric/rounding.hpp"

namespace quasar {
namespace {

using nlohmann::json;

constexpr std::string_view format_name = "quasar-certificate";
constexpr std::string_view remedy =
    "give a file that `quasar verify --certificate` or `quasar bmc --certificate` wrote";
constexpr std::array<std::string_view, 5> claims{"safe", "unsafe", "sat", "reaches", "controllable"};
// In the order of the enumeration.
constexpr std::array<std::string_view, 4> role_names{"boundary", "comparison", "exit", "outward-exit"};

/// An object's text with its closing brace replaced, so that more members can follow.
std::string opened(const json& object) {
  std::string text = object.dump();
  text.pop_back();
  return text;
}

void append_parts(const SafetyProof& parts, const System& system, std::string& text) {
  text += R"(,"parts":[)";
  for (const SafetyPart& part : parts) {
    text += &part == parts.data() ? "\n" : ",\n";
    text += opened({{"variables", part.projection.variables},
                    {"hazards", part.projection.hazards},
                    {"invariants", invariants_to_json(part.invariants, project(system, part.projection))}});
    if (part.nodes) append_json(*part.nodes, text += R"(,"cells":)");
    text += '}';
  }
  text += ']';
}

std::vector<std::size_t> indices_from_json(const json& value, std::size_t end) {
  std::vector<std::size_t> indices;
  for (const json& entry : array_from_json(value)) {
    indices.push_back(index_from_json(entry, end));
    require(indices.size() == 1 || indices.end()[-2] < indices.back(), "a list of indices is not ascending");
  }
  return indices;
}

SafetyProof parts_from_json(const json& value, const System& system) {
  const std::size_t hazards = hazards_of(system).size();
  SafetyProof parts;
  for (const json& entry : array_from_json(value)) {
    SafetyPart& part = parts.emplace_back();
    part.projection = {indices_from_json(entry.at("variables"), system.dimension()),
                       indices_from_json(entry.at("hazards"), hazards)};
    require(!part.projection.variables.empty(), "a part has no variables");
    const System projected = project(system, part.projection);
    part.invariants = invariants_from_json(entry.at("invariants"), projected);
    if (entry.contains("cells")) part.nodes = node_set_from_json(entry.at("cells"), projected);
  }
  return parts;
}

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

std::size_t choice_from_json(const json& value, std::span<const std::string_view> names) {
  const auto found = std::ranges::find(names, std::string_view(value.get_ref<const std::string&>()));
  require(found != names.end(), "a role, relation or macro reading is not one that this release knows");
  return static_cast<std::size_t>(found - names.begin());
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

std::optional<std::string> flaw_in_reach_proof(const json& document, const LoadedModel& model,
                                               const StopFlag& stop) {
  require(model.task != nullptr, "the model has no goal");
  require(document.at("claim") != "reaches" || model.system.modes.size() == 1,
          "the claim is about a model with one mode");
  const System named = with_entry_names(model.system);
  ReachProof proof{term_from_json(document.at("ranking"), named), rational_from_json(document.at("rate")),
                   rational_from_json(document.at("gap")), rational_from_json(document.at("dwell"))};
  for (const json& zone : array_from_json(document.at("zones")))
    proof.zones.push_back(zone_from_json(zone, named));
  const UpwardRounding rounding;
  Budget budget(stop, Budget::unlimited);
  return find_flaw(model.system, *model.task, proof, budget);
}

json parse_document(std::string_view text, const std::string& name) {
  json document;
  try {
    document = json::parse(text);
  } catch (const json::exception& error) {
    const std::string_view detail = error.what();
    throw InputError(name, "this is not whole JSON:" + std::string(detail.substr(detail.find(']') + 1, 160)),
                     remedy);
  }
  const auto member = [&document](const char* key) {
    return document.contains(key) && document[key].is_primitive() ? document[key] : json();
  };
  if (member("format") != format_name ||
      std::ranges::none_of(claims, [&](std::string_view claim) { return member("claim") == claim; })) {
    throw InputError(name, "this is not a Quasar certificate", remedy);
  }
  if (member("version") != certificate_version) {
    throw InputError(
        name, "this release reads certificates of version " + std::to_string(certificate_version) + " only",
        "check it with the release that wrote it, or a later one");
  }
  return document;
}

/// Only a run may be of a narrower reading: it is a run of the model all the same.
Reading reading_of(const json& document) {
  Reading reading;
  reading.bounded = document.at("claim") == "sat";
  if (reading.bounded && document.contains("time")) {
    reading.longest_flow = rational_from_json(document.at("time"));
    require(*reading.longest_flow >= 0, "the time bound is negative");
  }
  return reading;
}

/// A certificate that names no reading was made from the macros as text.
const LoadedModel& under_macros_of(const json& document, const LoadedModel& model) {
  const auto macros =
      document.contains("macros")
          ? static_cast<MacroReading>(choice_from_json(document.at("macros"), macro_reading_names))
          : MacroReading::text;
  return model.with_other_macros && model.macros != macros ? *model.with_other_macros : model;
}

}  // namespace

std::string certificate_text(const Certificate& certificate, const System& system) {
  const NearestRounding rounding;
  const Run* const run = std::get_if<Run>(&certificate.proof);
  json head{{"format", format_name}, {"version", certificate_version}, {"claim", "safe"}};
  if (run != nullptr) head["claim"] = certificate.reading.bounded ? "sat" : "unsafe";
  if (certificate.reading.longest_flow) head["time"] = to_string(*certificate.reading.longest_flow);
  if (certificate.macros)
    head["macros"] = macro_reading_names.at(static_cast<std::size_t>(*certificate.macros));
  std::string text = opened(head);
  if (run != nullptr) {
    text += R"(,"run":)" + run_to_json(*run).dump(1);
  } else {
    append_parts(std::get<SafetyProof>(certificate.proof), system, text);
  }
  return text + "}\n";
}

std::string certificate_text(const ReachProof& proof, const System& system) {
  const NearestRounding rounding;
  const System named = with_entry_names(system);
  json document{{"format", format_name},
                {"version", certificate_version},
                {"claim", system.modes.size() == 1 ? "reaches" : "controllable"},
                {"ranking", to_text(proof.ranking, named)},
                {"rate", to_string(proof.rate)},
                {"gap", to_string(proof.gap)},
                {"dwell", to_string(proof.dwell)},
                {"zones", json::array()}};
  for (const Zone& zone : proof.zones) document["zones"].push_back(zone_to_json(zone, named));
  return document.dump(1) + '\n';
}

CheckResult check_certificate(const LoadedModel& model, std::string_view text, const std::string& name,
                              const StopFlag& stop) {
  const NearestRounding rounding;
  json document = parse_document(text, name);
  const auto claim = document.at("claim").get<std::string>();
  System system;
  Proof proof;
  std::optional<MacroReading> macros;
  try {
    if (claim == "reaches" || claim == "controllable")
      return {claim, flaw_in_reach_proof(document, model, stop)};
    model.require_unsafe();
    const LoadedModel& meant = under_macros_of(document, model);
    macros = meant.macros;
    system = system_under(meant, reading_of(document));
    proof = claim == "safe" ? Proof(parts_from_json(document.at("parts"), system))
                            : Proof(run_from_json(document.at("run")));
  } catch (const json::exception& error) {
    return {claim, std::string("the certificate is malformed: ") + error.what()};
  } catch (const std::invalid_argument& error) {
    return {claim, error.what()};
  }
  document.clear();
  return {claim, find_flaw(system, proof, stop), macros};
}

}  // namespace quasar
