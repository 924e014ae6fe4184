// Meets one more equality at the end of a flow than its time can, by the intermediate value theorem.
//
// Move one number of the run by s in [-r, r]. One replay with the whole interval shows that the legs exist
// for every s, and that their last state y(s) is continuous in s. Two more enclose y(-r) and y(r): each step
// of a steady replay is the only one that fits its description, so all three speak of the same family. If a
// continuous term has opposite signs at those two, it is zero at y(s) for some s. All that the first replay
// proved holds for that s too. The state before the moved number is one fixed state, so nothing is asked of
// the legs before it.
#include "flaw_in_leg.hpp"
#include "quasar/certificate/run/run_replay.hpp"
#include "quasar/logic/evaluator.hpp"
#include "quasar/numeric/conversion.hpp"

namespace quasar {
namespace {

constexpr double largest_radius = 1e100;

/// The term's sign on the box, 0 if that is unclear, or nothing if it may not be continuous there.
std::optional<int> sign_on(const Term& term, const Box& box) {
  Evaluator<Interval> value(term);
  value.evaluate(box);
  if (!value.is_regular()) return {};
  return static_cast<int>(value[0].lower() > 0) - static_cast<int>(value[0].upper() < 0);
}

/// Solving for a symbol can hide a zero that was known, so those are learnt again.
void learn_another_zero(ExactState& state, const Term& term, std::span<const Atom> atoms) {
  std::vector<Atom> zeros;
  for (const Atom& atom : atoms) {
    if (const Atom zero{atom.term, Relation::equal}; state.satisfies(zero)) zeros.push_back(zero);
  }
  state.learn_zero(term);
  for (const Atom& zero : zeros) {
    if (!state.satisfies(zero)) state.learn_zero(zero.term);
  }
}

}  // namespace

RunReplay::Flaw RunReplay::take_shifted(const Run& run, const Adjustment& adjustment, std::size_t end,
                                        bool last, const Interval& shift, Budget& budget) {
  for (std::size_t k = adjustment.leg; k <= end; ++k) {
    std::array<Variation, 2> variations{Variation{true}, Variation{true}};
    if (k == adjustment.leg)
      variations[adjustment.value ? 0 : 1] = {true, shift, adjustment.value.value_or(0)};
    const Exit exit = k == end ? Exit::unchecked : Exit::checked;
    if (Flaw flaw = take_leg(run, k, last && k == end, variations, exit, budget)) return flaw;
  }
  return {};
}

RunReplay::Flaw RunReplay::take_adjusted(const Run& run, const Adjustment& adjustment, std::size_t end,
                                         bool last, Budget& budget) {
  const Interval radius = enclose(adjustment.radius);
  if (radius.lower() <= 0 || radius.upper() > largest_radius)
    return flaw_in_leg(end, "its adjustment's radius is not positive or is too large");
  RunReplay low = *this;
  RunReplay high = *this;
  if (Flaw flaw = low.take_shifted(run, adjustment, end, last, -radius, budget)) return flaw;
  if (Flaw flaw = high.take_shifted(run, adjustment, end, last, radius, budget)) return flaw;

  const Formula at_end = exit_formula(*system_, low.mode_, run.legs[end].jump, last);
  const std::vector<Atom> atoms = at_end.atoms();
  if (adjustment.atom >= atoms.size()) return flaw_in_leg(end, "its adjustment does not fit the model");
  const Term& term = atoms[adjustment.atom].term;
  if (sign_on(term, low.state_.box()).value_or(0) * sign_on(term, high.state_.box()).value_or(0) != -1)
    return flaw_in_leg(end, "its adjustment may not change the sign of the term");

  if (Flaw flaw = take_shifted(run, adjustment, end, last, hull(-radius, radius), budget)) return flaw;
  if (!sign_on(term, state_.box())) return flaw_in_leg(end, "its adjusted term may not be continuous");
  learn_another_zero(state_, term, atoms);
  if (!state_.satisfies(at_end))
    return flaw_in_leg(end, "its adjusted end may miss the guard or the unsafe set");
  return {};
}

}  // namespace quasar
