// Whether a formula may hold somewhere in a sweep. Needs upward rounding.
#pragma once

#include "linearisation.hpp"
#include "quasar/logic/contractor.hpp"

namespace quasar {

class SetTest {
 public:
  /// Asks about the states that satisfy both formulas.
  SetTest(const Formula& formula, const Formula& domain, std::size_t dimension);

  /// False only if no state of the sweep does.
  [[nodiscard]] bool may_hold(const Sweep& sweep);
  /// After that is true: a box around those states.
  [[nodiscard]] const Box& bounds() const { return cut_.bounds; }
  /// Then also: spreads that are at most zero in those states, and may be positive in others of the sweep.
  [[nodiscard]] std::span<const Spread> borders() const { return borders_; }

 private:
  [[nodiscard]] bool may_hold(const Formula& formula, std::size_t first_atom);
  [[nodiscard]] bool add_borders(std::size_t atom, Relation relation);

  Formula formula_;
  Contractor<Interval> own_;
  Contractor<Interval> whole_;
  /// Of the atoms' terms. It is made when boxes first fail.
  std::optional<Linearisation> atoms_;
  bool is_compiled_ = false;
  std::size_t dimension_;
  Sweep cut_;
  std::vector<Spread> borders_;
  Spread spread_;
};

}  // namespace quasar
