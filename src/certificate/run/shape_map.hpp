// Carries the zonotope around a run's state through events and resets. A box alone would be wrapped at every
// leg, and the rounding errors of a long run would grow without bound even where the system contracts.
//
// If h(y) = 0 for the true values y, then y_s = y_s - k h(y) for any number k. A good k makes the right side
// depend little on what is least known, and the mean value theorem turns it into a linear map with a small
// remainder. Nothing rests on the choice of k. A shape that is not finite says nothing, and stays so.
#pragma once

#include "quasar/flow/steps/integrator.hpp"

namespace quasar {

/// For a state of the enclosure at which `border` is zero: drops the spread along the flow at these rates.
void flatten_onto(const Term& border, std::span<const Term> rates, Enclosure& state);

/// Variable `variable` gets the value of variable `source`, at which `zero` is zero if it is given.
struct Assignment {
  std::size_t variable;
  std::size_t source;
  std::optional<Term> zero;
};

/// The state after the assignments. `values` holds the state before, which lies in `shape`, and the sources.
[[nodiscard]] Zonotope assigned(Zonotope shape, const Box& values, std::size_t dimension,
                                std::span<const Assignment> assignments);

/// Encloses x + shift for all x in the shape.
[[nodiscard]] Zonotope shifted(Zonotope shape, const Box& shift);

/// Shrinks the box, keeping its points that lie in the shape.
void cut_to(const Zonotope& shape, Box& box);

}  // namespace quasar
