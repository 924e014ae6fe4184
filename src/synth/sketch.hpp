// Proofs with unknown coefficients: from the model's templates, or from linear and quadratic ones.
#pragma once

#include "quasar/certificate/reach/reach_proof.hpp"
#include "quasar/numeric/interval.hpp"

namespace quasar::synth {

struct Unknown {
  /// Empty unless the model declares it.
  std::string name;
  Interval range;
  /// Where searches begin.
  Interval start;
};

struct Sketch {
  /// Only its terms count.
  ReachProof shape;
  /// The task's unknowns come first.
  std::vector<Unknown> unknowns;
};

/// Short numbers near the middle and the half width of a range. The radius is positive.
struct Extent {
  Rational middle;
  Rational radius;
};

[[nodiscard]] Extent extent_of(const Variable& variable);
[[nodiscard]] bool has_unknowns(const Formula& formula, const System& system);

/// The simplest first. Each zone has the ranges and its mode's `inv` among its faces, and those bounds of
/// Init that no mode breaks. The first sketch uses every mode.
[[nodiscard]] std::vector<Sketch> sketches_for(const System& system, const ReachTask& task, Budget& budget);

/// The progress invariants that a template gives. An atom with unknowns gives a basis of its instances
/// that vanish on entry and that the mode's flow conserves.
[[nodiscard]] std::vector<Atom> progress_instances(const Formula& pattern, const System& system,
                                                   std::size_t mode);

}  // namespace quasar::synth
