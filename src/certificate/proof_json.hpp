// The JSON forms of the pieces of a certificate. Readers throw std::invalid_argument, or one of the JSON
// library's errors, for anything that is malformed or does not fit the system.
#pragma once

#include <array>
#include <nlohmann/json.hpp>

#include "quasar/certificate/certificate.hpp"

namespace quasar {

/// In the order of `Relation`.
inline constexpr std::array<std::string_view, 3> relation_names{"<", "<=", "="};

/// Appends text, because a document tree of millions of nodes would not fit in memory.
void append_json(const AnyNodeSet& nodes, std::string& text);
[[nodiscard]] AnyNodeSet node_set_from_json(const nlohmann::json& value, const System& system);

[[nodiscard]] nlohmann::json run_to_json(const Run& run);
[[nodiscard]] Run run_from_json(const nlohmann::json& value);

inline void require(bool condition, const char* problem) {
  if (!condition) throw std::invalid_argument(problem);
}

inline std::size_t index_from_json(const nlohmann::json& value, std::size_t end = SIZE_MAX) {
  require(value.is_number_unsigned() && value.get<std::size_t>() < end,
          "an index is out of range for this model");
  return value.get<std::size_t>();
}

inline Rational rational_from_json(const nlohmann::json& value) {
  const std::optional<Rational> number = parse_rational(value.get_ref<const std::string&>());
  if (!number) throw std::invalid_argument("an exact number is malformed");
  return *number;
}

inline const nlohmann::json::array_t& array_from_json(const nlohmann::json& value) {
  return value.get_ref<const nlohmann::json::array_t&>();
}

}  // namespace quasar
