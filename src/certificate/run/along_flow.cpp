#include "along_flow.hpp"

#include "quasar/logic/derivative.hpp"
#include "quasar/logic/first_variables.hpp"
#include "quasar/logic/traversal.hpp"

namespace quasar {
namespace {

constexpr int max_depth = 36;
constexpr std::size_t max_slices_in_step = 4096;
constexpr std::size_t max_derivative = 4;

}  // namespace

AlongFlow::AlongFlow(const Motion& motion, const SettledMotion& settled, const ExactState& start)
    : motion_(&motion),
      settled_(&settled),
      start_(&start),
      required_(motion.required),
      rates_(motion.rates) {}

bool AlongFlow::holds(Trajectory& trajectory, double until, const ExactState* end, double earliest_end) {
  rates_.evaluate(trajectory.tube());
  if (rates_.is_regular() && required_.truth(trajectory.tube()) == Truth::always) return true;
  end_ = end;
  until_ = until;
  earliest_end_ = earliest_end;
  slices_in_step_ = 0;
  return holds_between(trajectory, 0, until, 0);
}

bool AlongFlow::holds_between(Trajectory& trajectory, double from, double to, int depth) {
  ++slices_;
  const Box& box = trajectory.enclose(Interval(from, to));
  const bool has_end = end_ != nullptr && to == until_;
  rates_.evaluate(box);
  if (rates_.is_regular() && holds(motion_->required, {&box, from == 0 && trajectory.elapsed().upper() == 0,
                                                       has_end ? end_ : nullptr})) {
    return true;
  }
  // Only one slice may hold the end, and it must hold all times at which that can come.
  const double middle = from + ((to - from) / 2);
  if (depth == max_depth || ++slices_in_step_ > max_slices_in_step || (has_end && middle > earliest_end_))
    return false;
  return holds_between(trajectory, from, middle, depth + 1) &&
         holds_between(trajectory, middle, to, depth + 1);
}

bool AlongFlow::holds(const Formula& formula, const Slice& slice) {
  if (formula.kind() == Formula::Kind::atom) return holds(formula.atom(), slice);
  const auto part_holds = [&](const Formula& part) { return holds(part, slice); };
  return formula.kind() == Formula::Kind::conjunction ? std::ranges::all_of(formula.parts(), part_holds)
                                                      : std::ranges::any_of(formula.parts(), part_holds);
}

std::optional<Interval> AlongFlow::derivative(Derivatives& h, std::size_t order, const Box& box) {
  while (h.terms.size() <= order) h.terms.push_back(lie_derivative(h.terms.back(), settled_->rates));
  while (h.values.size() <= order) h.values.emplace_back(h.terms[h.values.size()]);
  Evaluator<Interval>& value = h.values[order];
  value.evaluate(box);
  return value.is_regular() ? std::optional(value[0]) : std::nullopt;
}

bool AlongFlow::holds(const Atom& atom, const Slice& slice) {
  Derivatives& h = atoms_[static_cast<std::size_t>(atom.relation)][atom.term];
  if (h.terms.empty()) h.terms.push_back(settled_->simplified(atom.term));
  const std::optional<Interval> value = derivative(h, 0, *slice.box);
  if (!value) return false;
  const Truth truth = compare_with_zero(*value, atom.relation);
  if (truth != Truth::maybe) return truth == Truth::always;
  if (!h.always) h.always = is_preserved(atom, h);
  if (*h.always) return true;
  if (atom.relation == Relation::equal) return false;
  return (slice.has_start && falls_away(atom, h, *slice.box, *start_, 1)) ||
         (slice.end != nullptr && falls_away(atom, h, *slice.box, *slice.end, -1));
}

/// Whether the atom holds at the start and the equations' form keeps it so.
bool AlongFlow::is_preserved(const Atom& atom, Derivatives& h) {
  // A polynomial is smooth, so its Lie derivative is its rate everywhere.
  const Term& term = h.terms[0];
  const auto is_polynomial = [](const Term& part) {
    const Op op = part.op();
    return part.is_ground() || op == Op::variable || op == Op::negate || op == Op::add ||
           op == Op::subtract || op == Op::multiply ||
           ((op == Op::integer_power || op == Op::divide) && part.is_total());
  };
  const bool constant = std::ranges::all_of(variables_of(term),
                                            [this](std::size_t i) { return settled_->rates[i] == Term(0); });
  if ((!constant && !std::ranges::all_of(subterms(term), is_polynomial)) || !start_->satisfies(atom))
    return false;
  const Term rate = lie_derivative(term, settled_->rates);
  if (constant || vanishes(rate)) return true;

  // If a variable's rate vanishes at a bound, then some solution that reaches the bound stays on it.
  const std::vector<std::size_t> variables = variables_of(term);
  if (variables.size() != 1 || atom.relation == Relation::less) return false;
  const std::optional<Term> bound = solve_linear(term, Term::variable(variables[0]));
  if (!bound) return false;
  std::vector<Term> at_bound = first_variables(variables[0]);
  at_bound.push_back(*bound);
  return vanishes(Substitution(std::move(at_bound))(rate));
}

// Taylor's theorem at one end of the flow, going into it: if the first derivatives are at most zero there,
// and the next is at most zero on the whole slice, then h is nowhere above its value at that end.
bool AlongFlow::falls_away(const Atom& atom, Derivatives& h, const Box& box, const ExactState& state,
                           int direction) {
  if (!state.satisfies(atom)) return false;
  int sign = 1;
  for (std::size_t order = 1; order <= max_derivative; ++order) {
    sign *= direction;
    const std::optional<Interval> value = derivative(h, order, box);
    if (!value) return false;
    if ((sign > 0 ? *value : -*value).upper() <= 0) return true;
    // Higher derivatives help only where this one starts from zero.
    if (!state.satisfies(Atom{h.terms[order], Relation::equal})) return false;
  }
  return false;
}

}  // namespace quasar
