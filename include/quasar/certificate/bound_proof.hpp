// A proof that the greatest or least value of a term, over all runs, lies in a bracket.
#pragma once

#include "quasar/certificate/certificate.hpp"

namespace quasar {

/// In the order of `Extreme::Kind`.
inline constexpr std::array<std::string_view, 2> extreme_names{"max", "min"};

struct Extreme {
  enum class Kind : std::uint8_t { max, min };

  /// Searches and proofs are all about the maximum of this term. A *level* is one of its values.
  [[nodiscard]] Term raised() const { return kind == Kind::max ? term : -term; }
  /// Turns a level into a value of the term, and back.
  [[nodiscard]] Rational oriented(const Rational& level) const {
    return kind == Kind::max ? level : Rational(-level);
  }
  [[nodiscard]] std::string_view name() const { return extreme_names.at(static_cast<std::size_t>(kind)); }

  Kind kind = Kind::max;
  /// Over the state variables.
  Term term;
};

struct BoundProof {
  /// A run of `with_unsafe_from` at this level.
  struct Reached {
    Rational level;
    Run run;
  };
  /// A proof for `with_unsafe_above` at this level.
  struct Limit {
    Rational level;
    SafetyProof parts;
  };

  std::optional<Reached> reached;
  std::optional<Limit> limit;
};

/// Values of the term between which its extreme lies. An end that is missing is infinite.
struct ExtremeBracket {
  [[nodiscard]] static ExtremeBracket of(const Extreme& extreme, const BoundProof& proof);

  Extreme extreme;
  std::optional<Rational> low{};
  std::optional<Rational> high{};
};

/// Replays both ends. The system's own unsafe set plays no part.
[[nodiscard]] std::optional<std::string> find_flaw(const System& system, const Extreme& extreme,
                                                   const BoundProof& proof, const StopFlag& stop);

}  // namespace quasar
