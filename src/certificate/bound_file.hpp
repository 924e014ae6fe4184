// The members that a certificate of a bound has besides those of every certificate.
#pragma once

#include "proof_json.hpp"
#include "quasar/certificate/certificate_file.hpp"

namespace quasar {

/// Appends to an `opened` object.
void append_bound(const Extreme& extreme, const BoundProof& proof, const LoadedModel& model,
                  std::string& text);

/// Throws as the readers of proof_json.hpp do. The result has no claim and no macros.
[[nodiscard]] CheckResult check_bound(const nlohmann::json& document, const LoadedModel& model,
                                      const StopFlag& stop);

}  // namespace quasar
