#include "quasar/flow/following/borders.hpp"

#include "quasar/logic/derivative.hpp"
#include "quasar/logic/traversal.hpp"
#include "quasar/model/state_space.hpp"

namespace quasar {
namespace {

constexpr char at_least_zero = 1;
constexpr char at_most_zero = 2;

std::optional<ControlledField> sole_field(const System& system, std::size_t mode) {
  const std::vector<FlowBranch>& branches = system.modes[mode].branches;
  return branches.size() == 1 ? controlled_field(system, branches[0]) : std::nullopt;
}

bool mentions_control(const Term& term, const ControlledField& field) {
  return dimension_of(term) > field.rates.size();
}

bool is_smooth_everywhere(const Term& term) {
  return term.is_total() && std::ranges::none_of(subterms(term), has_kink, &Term::op);
}

/// What the atom, in the form given, implies of the border's sign wherever the border is defined.
char implied_sign(const LinearForm& atom, Relation relation, const LinearForm& border) {
  const std::optional<AffineRelation> related = relate(border, atom);
  if (!related) return 0;
  const bool above = related->offset >= 0 && (relation == Relation::equal || related->factor < 0);
  const bool below = related->offset <= 0 && (relation == Relation::equal || related->factor > 0);
  return static_cast<char>((above ? at_least_zero : 0) | (below ? at_most_zero : 0));
}

}  // namespace

// At the end of a flow with g <= 0 throughout and g = 0 at last, g' >= 0. The new atom must be defined
// wherever the flow is, which a smooth g ensures.
Formula guard_after_flowing(const System& system, std::size_t jump) {
  const Jump& taken = system.jumps[jump];
  const std::optional<ControlledField> field = sole_field(system, taken.source);
  Formula guard = taken.guard;
  if (!field) return guard;
  for (const Atom& wall : system.modes[taken.source].invariant.necessary_atoms()) {
    if (!is_smooth_everywhere(wall.term)) continue;
    const LinearForm border = linear_form(wall.term);
    const auto reaches = [&border](const Atom& atom) {
      return (implied_sign(linear_form(atom.term), atom.relation, border) & at_least_zero) != 0;
    };
    if (std::ranges::none_of(taken.guard.necessary_atoms(), reaches)) continue;
    const Term rate = lie_derivative(wall.term, field->rates);
    if (!mentions_control(rate, *field)) guard = guard && at_most(0, rate);
  }
  return guard;
}

template <class I>
Borders<I>::Borders(const System& system, std::size_t mode, std::span<const Formula> conditions)
    : field_(sole_field(system, mode)), arguments_(system.dimension()) {
  if (!field_) return;
  for (const I& range : range_box<I>(field_->controls)) arguments_.push_back(range);
  for (std::size_t condition = 0; condition < conditions.size(); ++condition) {
    for (const Atom& atom : conditions[condition].necessary_atoms()) {
      add(atom.term, condition);
      if (atom.relation == Relation::equal) add(-atom.term, condition);
    }
  }
  std::vector<Term> terms;
  terms.reserve(borders_.size());
  for (const Border& border : borders_) terms.push_back(border.term);
  values_.emplace(terms);
  walls_ = implied_by(mode_domain(system, mode));
}

template <class I>
void Borders<I>::add(const Term& term, std::size_t condition) {
  const auto known = std::ranges::find(borders_, term, &Border::term);
  if (known != borders_.end()) {
    known->conditions.push_back(condition);
  } else if (lie_derivative(term, field_.value().rates) != Term(0)) {
    borders_.push_back({term, linear_form(term), {condition}, {}});
  }
}

template <class I>
std::vector<char> Borders<I>::implied_by(const Formula& formula) const {
  std::vector<char> implied(borders_.size());
  for (const Atom& atom : formula.necessary_atoms()) {
    const LinearForm form = linear_form(atom.term);
    for (std::size_t k = 0; k < borders_.size(); ++k) {
      implied[k] = static_cast<char>(implied[k] | implied_sign(form, atom.relation, borders_[k].form));
    }
  }
  return implied;
}

/// The derivative of a border, of order 1 or 2, along all runs in the box. Anything if that is not smooth.
template <class I>
I Borders<I>::rate(std::size_t border, std::size_t order, BoxView<I> box) {
  std::vector<Evaluator<I>>& rates = borders_[border].rates;
  if (rates.empty()) {
    const ControlledField& field = field_.value();
    std::vector<Term> terms{lie_derivative(borders_[border].term, field.rates), borders_[border].term};
    rates.emplace_back(terms);
    if (!mentions_control(terms[0], field)) {
      terms.insert(terms.begin(), lie_derivative(terms[0], field.rates));
      rates.emplace_back(terms);
    }
  }
  if (order > rates.size()) return I::entire();
  Evaluator<I>& evaluator = rates[order - 1];
  std::ranges::copy(box, arguments_.begin());
  evaluator.evaluate(arguments_);
  return evaluator.is_regular() ? evaluator[0] : I::entire();
}

template <class I>
void Borders<I>::begin(BoxView<I> start, const std::vector<char>& implied) {
  departing_.clear();
  if (!values_) return;
  Evaluator<I>& values = *values_;
  values.evaluate(start);
  for (std::size_t k = 0; k < borders_.size(); ++k) {
    if (values[k].lower() > 0 || (values[k].lower() < 0 && (implied[k] & at_least_zero) == 0)) continue;
    // A run that starts on a wall of its domain and flows at all does not start by going through it.
    const bool on_wall =
        (walls_[k] & at_least_zero) != 0 && (values[k].upper() <= 0 || (implied[k] & at_most_zero) != 0);
    if (on_wall || rate(k, 1, start).lower() >= 0) departing_.push_back(k);
  }
}

// Each departure has g' >= 0 where the tube begins. So g'' > 0 on the tube makes g' positive too.
template <class I>
bool Borders<I>::test(BoxView<I> tube) {
  going_on_.clear();
  for (const std::size_t border : departing_) {
    if (rate(border, 1, tube).lower() > 0 || rate(border, 2, tube).lower() > 0) going_on_.push_back(border);
  }
  return going_on_.size() == departing_.size();
}

template <class I>
bool Borders<I>::rules_out(std::size_t condition) const {
  return std::ranges::any_of(going_on_, [&](std::size_t border) {
    return std::ranges::binary_search(borders_[border].conditions, condition);
  });
}

template class Borders<Interval>;
template class Borders<BigInterval>;

}  // namespace quasar
