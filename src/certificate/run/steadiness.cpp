#include "steadiness.hpp"

#include "quasar/logic/derivative.hpp"
#include "quasar/logic/traversal.hpp"

namespace quasar {
namespace {

std::vector<Term> with_derivatives(std::span<const Term> rates) {
  std::vector<Term> terms(rates.begin(), rates.end());
  for (const Term& rate : rates) {
    for (const std::size_t i : variables_of(rate)) terms.push_back(partial_derivative(rate, i));
  }
  return terms;
}

}  // namespace

Steadiness::Steadiness(std::span<const Term> rates, const std::optional<Term>& event,
                       const Interval& watched_from)
    : field_(with_derivatives(rates)), watched_from_(watched_from) {
  if (event) crossing_.emplace(std::vector{lie_derivative(*event, rates), *event});
}

bool Steadiness::holds(Trajectory& trajectory, double until) {
  Box around = trajectory.tube();
  for (Interval& side : around) side += Interval::around_zero((0x1p-50 * side.magnitude()) + 1e-200);
  field_.evaluate(around);
  if (!field_.is_regular()) return false;

  // Successive steps share a time, so a continuous rate that is nowhere zero keeps one sign through them all.
  const double from = std::max(0.0, (watched_from_ - trajectory.elapsed()).lower());
  if (!crossing_ || from > until) return true;
  crossing_->evaluate(trajectory.enclose(Interval(from, until)));
  const Interval& rate = (*crossing_)[0];
  return crossing_->is_regular() && (rate.lower() > 0 || rate.upper() < 0);
}

}  // namespace quasar
