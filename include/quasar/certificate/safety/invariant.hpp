// Inductive invariants: what they claim, how they are checked, and their JSON form.
// The rules and why they are sound are in `obligations.hpp`. Checking needs `UpwardRounding`.
#pragma once

#include <nlohmann/json_fwd.hpp>

#include "quasar/model/system.hpp"
#include "quasar/numeric/budget.hpp"

namespace quasar {

/// Why no flow breaks a claim `p < 0`, `p <= 0` or `p = 0`.
enum class FlowRule : std::uint8_t {
  /// The rate of p is at most (for an equality, exactly) the sum of cofactor times claim.
  comparison,
  /// The rate of p is negative wherever p = 0. For inequalities only.
  boundary,
};

struct Cofactor {
  /// The place, among the same mode's claims, of the one whose term it multiplies.
  std::size_t claim = 0;
  Term term;

  friend bool operator==(const Cofactor&, const Cofactor&) = default;
};

struct Claim {
  Atom atom;
  FlowRule rule = FlowRule::comparison;
  std::vector<Cofactor> cofactors = {};  // NOLINT(readability-redundant-member-init): may be left out

  friend bool operator==(const Claim&, const Claim&) = default;
};

/// Says that every reachable state of mode m satisfies all of claims[m]. They are proved together.
struct Invariant {
  std::vector<std::vector<Claim>> claims;

  [[nodiscard]] Formula in_mode(std::size_t mode) const;

  friend bool operator==(const Invariant&, const Invariant&) = default;
};

/// Conjoins the claims to the modes' invariants. If they are true, the runs stay the same.
[[nodiscard]] System with_invariants(const System& system, std::span<const Invariant> invariants);

/// Proves the invariants in order, each assuming the earlier ones and trusting nothing in them. Says what
/// could not be proved, be it for lack of budget, or returns nothing if all are true.
[[nodiscard]] std::optional<std::string> find_flaw(const System& system,
                                                   std::span<const Invariant> invariants, Budget& budget);

/// Whether it could be proved that no mode's domain meets its unsafe set.
[[nodiscard]] bool excludes_unsafe(const System& system, Budget& budget);

[[nodiscard]] nlohmann::json invariants_to_json(std::span<const Invariant> invariants, const System& system);

/// Throws std::invalid_argument, saying where, if the value is malformed or does not fit the system.
[[nodiscard]] std::vector<Invariant> invariants_from_json(const nlohmann::json& value, const System& system);

}  // namespace quasar
