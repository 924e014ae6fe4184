#include <cmath>
#include <map>

#include "quasar/delta/formula_constraint.hpp"
#include "quasar/delta/replacement.hpp"
#include "quasar/logic/balanced_fold.hpp"
#include "quasar/logic/contractor.hpp"
#include "quasar/logic/derivative.hpp"
#include "quasar/logic/linear_form.hpp"
#include "quasar/logic/point_evaluator.hpp"
#include "quasar/logic/traversal.hpp"
#include "quasar/numeric/conversion.hpp"
#include "quasar/numeric/preimage.hpp"

namespace quasar::delta {
namespace {

constexpr int checking_bits = 512;

std::int64_t work_of(std::size_t instructions) { return 1 + static_cast<std::int64_t>(instructions / 24); }

/// A total term equals its linear form everywhere, and an affine one mentions each variable once.
Term collected(const Term& term) {
  if (!term.is_total()) return term;
  const LinearForm form = linear_form(term);
  if (!form.is_affine()) return term;
  std::vector<Term> summands;
  summands.reserve(form.parts.size() + 1);
  for (const auto& [variable, coefficient] : form.parts) summands.push_back(Term(coefficient) * variable);
  summands.emplace_back(form.constant);
  return balanced_fold(Op::add, std::move(summands));
}

bool repeats_a_variable(const Term& term) {
  std::unordered_map<Term, int> uses;
  for (const Term& part : subterms(term)) {
    for (const Term& operand : part.operands()) {
      if (!operand.is_ground() && ++uses[operand] > 1) return true;
    }
  }
  return false;
}

/// Summand by summand, so that a long sum costs its length and not the square of that.
std::vector<Term> gradient_of(const Term& term, std::span<const std::size_t> variables) {
  std::map<std::size_t, std::vector<Term>> slopes;
  for (const std::size_t variable : variables) slopes[variable].emplace_back(0);
  for (const auto& [part, coefficient] : linear_form(term).parts) {
    for (const std::size_t variable : variables_of(part)) {
      const Term slope = part.op() == Op::variable ? Term(1) : partial_derivative(part, variable);
      slopes[variable].push_back(Term(coefficient) * slope);
    }
  }
  std::vector<Term> gradient;
  for (const std::size_t variable : variables) gradient.push_back(balanced_fold(Op::add, slopes[variable]));
  return gradient;
}

/// The same atom, said apart for the two sides of the cut of its first `atan2`. Over a box that touches the
/// cut, `atan2` itself seems to take every angle, however small the box.
std::optional<Contractor<>> cases_at_cut(const Atom& atom) {
  if (atom.term.is_total()) return {};
  for (const Term& part : subterms(atom.term)) {
    if (part.op() != Op::atan2) continue;
    const Term& height = part.operands()[0];
    const Term angle = Term::apply(Op::atan2, Term::apply(Op::abs, height), part.operands()[1]);
    const auto with = [&](const Term& value) {
      return Formula({replaced(atom.term, {{part, value}}), atom.relation});
    };
    return Contractor<>((at_most(0, height) && with(angle)) || (less(height, 0) && with(-angle)));
  }
  return {};
}

/// Baumann's centre, about which the mean value form has its greatest lower bound.
double lowest_centre(const Interval& side, const Interval& slope) {
  if (slope.lower() >= 0) return side.lower();
  if (slope.upper() <= 0) return side.upper();
  const double centre = side.lower() - (slope.lower() / slope.width() * side.width());
  return std::isfinite(centre) ? std::clamp(centre, side.lower(), side.upper()) : side.midpoint();
}

class AtomConstraint : public Constraint {
 public:
  explicit AtomConstraint(const Atom& atom)
      : term_(collected(atom.term)),
        relation_(atom.relation),
        variables_(variables_of(term_)),
        repeats_(repeats_a_variable(term_)),
        is_bound_(variables_.size() == 1 && term_.is_total() && linear_form(term_).is_affine()),
        values_(term_),
        cases_(cases_at_cut(atom)) {}

  [[nodiscard]] std::span<const std::size_t> variables() const override { return variables_; }

  bool prune(std::span<Interval> box, Budget& budget) override {
    const Truth known = truth(box, budget);
    if (known != Truth::maybe) return known == Truth::always;
    const bool regular = values_.is_regular();
    if (!values_.narrow(satisfying_values<Interval>(relation_), box)) return false;
    if (!regular) return !cases_ || cases_->contract(box);
    return !repeats_ || prune_by_mean_value(box, budget);
  }

  Fit check(BoxView<Interval> candidate, double delta, Budget& budget) override {
    if (truth(candidate, budget) == Truth::always) return Fit::exactly;
    if (!values_.is_regular() || values_[0].is_empty()) return Fit::unproved;
    const Interval tolerated(relation_ == Relation::equal ? -delta : -infinity, delta);
    const bool blurred = values_[0].overlaps(tolerated) && !tolerated.contains(values_[0]);
    const Interval value = blurred ? precise_value(candidate, budget) : values_[0];
    const Fit fit = fit_of(relation_ == Relation::equal ? value.magnitude() : value.upper(), delta);
    // On the border of a strict relation, a better witness or a refutation is likely to exist.
    return relation_ == Relation::less ? std::min(fit, Fit::within_delta) : fit;
  }

  void add_residuals(std::span<const double> point, bool with_slopes, std::vector<Residual>& residuals,
                     Budget& budget) override {
    if (!point_value_) point_value_.emplace(std::span(&term_, 1));
    point_value_->evaluate(point);
    budget.spend(work_of(point_value_->length() / 4));
    residuals.push_back({(*point_value_)[0], relation_, {}});
    if (!with_slopes) return;
    if (!point_slopes_) point_slopes_.emplace(gradient());
    point_slopes_->evaluate(point);
    budget.spend(work_of(point_slopes_->length() / 4));
    for (std::size_t k = 0; k < variables_.size(); ++k) {
      residuals.back().slopes.emplace_back(variables_[k], (*point_slopes_)[k]);
    }
  }

  /// Each variable's share of the term's variation over the box.
  void weigh(BoxView<Interval> box, std::span<double> weights, Budget& budget) override {
    if (truth(box, budget) == Truth::always) return;
    // Pruning has already done all that a bound on one variable can do.
    if (is_bound_) return;
    const Evaluator<>& slopes = slopes_over(box, budget);
    amounts_.clear();
    for (std::size_t k = 0; k < variables_.size(); ++k) {
      if (slopes[k].is_empty() || !slopes[k].is_bounded()) {
        Constraint::weigh(box, weights, budget);
        return;
      }
      const double width = box[variables_[k]].width();
      amounts_.push_back(slopes[k].magnitude() == 0 ? 0 : slopes[k].magnitude() * width);
    }
    add_shares(variables_, amounts_, weights);
  }

 private:
  Truth truth(BoxView<Interval> box, Budget& budget) {
    values_.evaluate(box);
    budget.spend(work_of(values_.length()));
    const Truth known = compare_with_zero(values_[0], relation_);
    return known == Truth::always && !values_.is_regular() ? Truth::maybe : known;
  }

  const std::vector<Term>& gradient() {
    if (gradient_.empty()) gradient_ = gradient_of(term_, variables_);
    return gradient_;
  }

  const Evaluator<>& slopes_over(BoxView<Interval> box, Budget& budget) {
    if (!slopes_) slopes_.emplace(gradient());
    slopes_->evaluate(box);
    budget.spend(work_of(slopes_->length() / 2));
    return *slopes_;
  }

  /// The term is regular on the box. If its gradient is too, then by the mean value theorem
  /// f(x) is in f(c) + sum of slope[k] * (x[k] - c[k]) for any c in the box; solve that for each x[k].
  bool prune_by_mean_value(std::span<Interval> box, Budget& budget) {
    if (!std::ranges::all_of(variables_, [&](std::size_t v) { return box[v].is_bounded(); })) return true;
    const Evaluator<>& slopes = slopes_over(box, budget);
    if (!slopes.is_regular()) return true;
    const std::size_t count = variables_.size();
    centre_.resize(variables_.back() + 1);
    later_.assign(count + 1, Interval());
    for (std::size_t k = count; k-- > 0;) {
      const Interval& side = box[variables_[k]];
      const Interval centre(relation_ == Relation::equal ? side.midpoint() : lowest_centre(side, slopes[k]));
      centre_[variables_[k]] = centre;
      later_[k] = later_[k + 1] + slopes[k] * (side - centre);
    }
    values_.evaluate(centre_);
    Interval earlier = values_[0];
    if (compare_with_zero(earlier + later_[0], relation_) == Truth::never) return false;
    for (std::size_t k = 0; k < count; ++k) {
      Interval& side = box[variables_[k]];
      const Interval& centre = centre_[variables_[k]];
      const Interval allowed = satisfying_values<Interval>(relation_) - earlier - later_[k + 1];
      side = intersect(side, centre + product_preimage(allowed, slopes[k], side - centre));
      if (side.is_empty()) return false;
      earlier += slopes[k] * (side - centre);
    }
    return true;
  }

  /// For terms whose rounding errors in doubles are as large as δ.
  Interval precise_value(BoxView<Interval> candidate, Budget& budget) const {
    const WorkingPrecision precision(checking_bits);
    BoxOf<BigInterval> box(variables_.empty() ? 0 : variables_.back() + 1);
    for (const std::size_t v : variables_) box[v] = BigInterval(candidate[v].lower(), candidate[v].upper());
    budget.spend(static_cast<std::int64_t>(2 * values_.length()));
    return to_doubles(range_of<BigInterval>(term_, box));
  }

  Term term_;
  Relation relation_;
  std::vector<std::size_t> variables_;
  bool repeats_;
  bool is_bound_;
  Evaluator<> values_;
  std::optional<Contractor<>> cases_;
  // Compiled on first use: most atoms of a large formula never need them.
  std::vector<Term> gradient_;
  std::optional<Evaluator<>> slopes_;
  std::optional<PointEvaluator> point_value_;
  std::optional<PointEvaluator> point_slopes_;
  Box centre_;
  Box later_;
  std::vector<double> amounts_;
};

class DefinitionConstraint final : public AtomConstraint {
 public:
  DefinitionConstraint(std::size_t variable, const Term& value)
      : AtomConstraint({Term::variable(variable) - value, Relation::equal}),
        variable_(variable),
        value_(value) {}

  void settle(std::span<Interval> candidate, Budget& budget) override {
    value_.evaluate(candidate);
    budget.spend(work_of(value_.length()));
    defined_ = value_.is_regular() && !value_[0].is_empty();
    if (defined_) candidate[variable_] = value_[0];
  }

  Fit check(BoxView<Interval> /*candidate*/, double /*delta*/, Budget& /*budget*/) override {
    return defined_ ? Fit::exactly : Fit::unproved;
  }

 private:
  std::size_t variable_;
  Evaluator<> value_;
  bool defined_ = false;
};

}  // namespace

std::shared_ptr<Constraint> atom_constraint(const Atom& atom) {
  return std::make_shared<AtomConstraint>(atom);
}

std::shared_ptr<Constraint> definition_constraint(std::size_t variable, const Term& value) {
  return std::make_shared<DefinitionConstraint>(variable, value);
}

}  // namespace quasar::delta
