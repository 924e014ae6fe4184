#include "quasar/certificate/bound_proof.hpp"

#include "quasar/model/threshold.hpp"

namespace quasar {

ExtremeBracket ExtremeBracket::of(const Extreme& extreme, const BoundProof& proof) {
  ExtremeBracket bracket{extreme};
  if (proof.reached) bracket.low = extreme.oriented(proof.reached->level);
  if (proof.limit) bracket.high = extreme.oriented(proof.limit->level);
  if (extreme.kind == Extreme::Kind::min) std::swap(bracket.low, bracket.high);
  return bracket;
}

// Each end is an ordinary verdict about a system that is built here from the term and the level alone.
std::optional<std::string> find_flaw(const System& system, const Extreme& extreme, const BoundProof& proof,
                                     const StopFlag& stop) {
  if (!proof.reached && !proof.limit) return "the bracket has no end";
  if (const std::optional<BoundProof::Reached>& end = proof.reached) {
    if (const auto flaw =
            find_flaw(with_unsafe_from(system, extreme.raised(), end->level), Proof(end->run), stop))
      return "no run is shown to reach " + to_string(extreme.oriented(end->level)) + ": " + *flaw;
  }
  if (const std::optional<BoundProof::Limit>& end = proof.limit) {
    if (const auto flaw =
            find_flaw(with_unsafe_above(system, extreme.raised(), end->level), Proof(end->parts), stop))
      return "a run may pass " + to_string(extreme.oriented(end->level)) + ": " + *flaw;
  }
  return {};
}

}  // namespace quasar
