// The members that a certificate of a margin has besides those of every certificate.
#pragma once

#include "proof_json.hpp"
#include "quasar/certificate/certificate_file.hpp"

namespace quasar {

/// Appends to an `opened` object.
void append_margin(const MarginVariation& variation, std::span<const MarginEnd> ends, std::string& text);

/// Throws as the readers of proof_json.hpp do. The result has no claim and no macros.
[[nodiscard]] CheckResult check_margin(const nlohmann::json& document, const LoadedModel& model,
                                       const Rereading& reread, const StopFlag& stop);

}  // namespace quasar
