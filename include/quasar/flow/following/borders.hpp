// Reasoning by derivatives at the borders of guards and invariants, where boxes alone decide nothing.
//
// A run that starts on or beyond a border g = 0, with g strictly rising, has g > 0 at all later times.
// Whatever needs g <= 0 can then happen only at time zero. `I` is `Interval` or `BigInterval`.
#pragma once

#include "quasar/logic/evaluator.hpp"
#include "quasar/logic/linear_form.hpp"
#include "quasar/model/controlled_field.hpp"

namespace quasar {

/// Holds whenever the guard does after a flow of positive length: a run that has come to a border of its
/// invariant from within is not moving back in.
[[nodiscard]] Formula guard_after_flowing(const System& system, std::size_t jump);

template <class I>
class Borders {
 public:
  /// The borders of the conditions, in a mode. Condition c is one of them in the calls below.
  Borders(const System& system, std::size_t mode, std::span<const Formula> conditions);

  /// For each border, what a formula's form says of its sign.
  [[nodiscard]] std::vector<char> implied_by(const Formula& formula) const;

  /// Begins with the borders that the start touches from outside.
  void begin(BoxView<I> start, const std::vector<char>& implied);

  /// Tests the next tube. Returns whether all departures go on through it.
  [[nodiscard]] bool test(BoxView<I> tube);
  /// After `test`: whether the condition is false at all positive times up to the tube's end.
  [[nodiscard]] bool rules_out(std::size_t condition) const;
  /// After `test`: moves past the tube, and forgets the departures that did not go on.
  void pass() { departing_ = going_on_; }

 private:
  struct Border {
    Term term;
    LinearForm form;
    std::vector<std::size_t> conditions;
    /// g' and, unless it depends on a control, g''. Compiled when first needed.
    std::vector<Evaluator<I>> rates;
  };

  void add(const Term& term, std::size_t condition);
  [[nodiscard]] I rate(std::size_t border, std::size_t order, BoxView<I> box);

  std::optional<ControlledField> field_;
  std::vector<Border> borders_;
  /// What the mode's domain says of each border.
  std::vector<char> walls_;
  std::optional<Evaluator<I>> values_;
  BoxOf<I> arguments_;
  /// The borders that all runs have been leaving since time zero.
  std::vector<std::size_t> departing_;
  std::vector<std::size_t> going_on_;
};

}  // namespace quasar
