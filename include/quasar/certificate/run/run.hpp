// The description of one exact run into Unsafe. The numbers fix the run or locate it; none is trusted.
#pragma once

#include <optional>

#include "quasar/model/system.hpp"

namespace quasar {

/// Makes one atom's term zero by adjusting one value.
struct Equation {
  /// A place in the formula's `atoms()`.
  std::size_t atom = 0;
  /// A place in `Pick::values`.
  std::size_t value = 0;
};

/// A solution of a formula: exact values, except those that equations adjust.
struct Pick {
  std::vector<Rational> values;
  std::vector<Equation> equations;
};

/// Makes one more term zero at the end of a flow, by moving a number that the run was free to choose.
struct Adjustment {
  /// A place in the atoms of `exit_formula`.
  std::size_t atom = 0;
  /// The leg that the number belongs to. It comes after the last leg that has an adjustment.
  std::size_t leg = 0;
  /// A place in the values of the pick that this leg starts from. Without one, the leg's duration moves.
  std::optional<std::size_t> value;
  /// It moves by at most this much.
  Rational radius;
};

/// One flow, and the jump after it if there is one.
struct Leg {
  /// A straight flow at these speeds. If there are none, the flow solves the branch's `controlled_field`.
  std::vector<Rational> speeds;
  std::size_t branch = 0;
  /// The constant values of that field's controls, or for a straight flow of the inputs.
  std::vector<Rational> controls;
  /// The flow's length: exact, unless there is an event.
  Rational duration;
  /// The flow ends close to `duration` where the term of this atom of `exit_formula` is zero.
  std::optional<std::size_t> event;
  std::optional<std::size_t> jump;
  /// The values of the variables that the jump changes, as a solution of its reset.
  Pick arrival;
  std::optional<Adjustment> adjustment{};
};

struct Run {
  std::size_t mode = 0;
  /// A solution of `start_formula`.
  Pick start;
  /// The last has no jump and ends in Unsafe. Any other leg without a jump meets the next in the same state.
  std::vector<Leg> legs;
};

[[nodiscard]] Formula start_formula(const System& system, std::size_t mode);
/// What holds at the end of a flow: the guard of its jump or, for the last, Unsafe; then the mode's domain.
[[nodiscard]] Formula exit_formula(const System& system, std::size_t mode, std::optional<std::size_t> jump,
                                   bool last);

}  // namespace quasar
