// Levels are doubles with few digits, so that passing one through a jump that keeps it changes nothing.
#include "levels.hpp"

#include <cmath>

#include "quasar/logic/derivative.hpp"

namespace quasar::invariant {
namespace {

constexpr double no_bound = 0x1p100;
constexpr int raises_before_widening = 3;

bool is_side(const Term& term) {
  return (term.op() == Op::negate ? term.operands()[0] : term).op() == Op::variable;
}

double power_of_two_above(double value) {
  return std::exp2(std::ceil(std::log2(std::clamp(value, 1e-30, no_bound))));
}

struct Level {
  double value = -infinity;
  /// The term's largest value on the domain.
  double ceiling = no_bound;
  /// The least amount to raise it by.
  double grain = 1;
  int raises = 0;
};

/// Init or a jump.
struct Entry {
  std::optional<std::size_t> source;
  std::size_t target = 0;
  Formula formula;
  /// The terms' values on arrival.
  std::vector<Term> arrivals;
  Contractor<> contractor{formula};
  Evaluator<> evaluator{arrivals};
};

/// Formulas are compiled once: level k is variable `first_level_ + k`, and the next one is a probe.
class LevelSearch {
 public:
  LevelSearch(ProvedFacts& facts, std::span<const Term> terms, int bits, Budget& budget)
      : facts_(&facts),
        budget_(&budget),
        terms_(terms),
        bits_(bits),
        first_level_(facts.obligations().variable_count()),
        levels_(facts.system().modes.size()),
        exits_(levels_.size()) {
    for (std::size_t k = 0; k < terms.size(); ++k) {
      if (!is_side(terms[k])) below_levels_ = below_levels_ && at_most(terms[k], level_variable(k));
    }
  }

  Invariant run() {
    const System& system = facts_->system();
    std::vector<bool> unsettled(system.modes.size());
    for (std::size_t mode = 0; mode < system.modes.size() && !budget_->exhausted(); ++mode) {
      if (system.modes[mode].initial.is_false()) continue;
      Entry start{{}, mode, system.modes[mode].initial && domain(mode), {terms_.begin(), terms_.end()}};
      unsettled[mode] = admit(start);
    }
    for (std::size_t mode = 0; std::ranges::find(unsettled, true) != unsettled.end();
         mode = (mode + 1) % unsettled.size()) {
      if (budget_->exhausted()) return facts_->everywhere({});
      if (!unsettled[mode]) continue;
      unsettled[mode] = false;
      contain_flows(mode);
      for (Entry& jump : jumps_from(mode)) {
        if (admit(jump)) unsettled[jump.target] = true;
      }
    }
    return budget_->exhausted() ? facts_->everywhere({}) : claims();
  }

 private:
  [[nodiscard]] const Formula& domain(std::size_t mode) const { return facts_->obligations().domain(mode); }
  [[nodiscard]] Term level_variable(std::size_t k) const { return Term::variable(first_level_ + k); }
  void charge_for_compiling(const Formula& formula) {
    budget_->spend(20 + (4 * static_cast<std::int64_t>(formula.parts().size())));
  }

  [[nodiscard]] Invariant claims() const {
    Invariant invariant = facts_->everywhere({});
    for (std::size_t mode = 0; mode < levels_.size(); ++mode) {
      if (levels_[mode].empty()) invariant.claims[mode].push_back({{1, Relation::less_equal}});
      for (std::size_t k = 0; k < levels_[mode].size(); ++k) {
        const Level& level = levels_[mode][k];
        if (std::isnan(level.value) || level.value >= level.ceiling || level.value <= -no_bound) continue;
        invariant.claims[mode].push_back({{terms_[k] - Rational(level.value), Relation::less_equal}});
      }
    }
    return invariant;
  }

  /// Bounds on single variables cut the box itself. With `face`, that term equals its level.
  [[nodiscard]] Box box_for(std::optional<std::size_t> mode, std::optional<std::size_t> face = {}) const {
    Box box(first_level_ + terms_.size() + 1, Interval::entire());
    for (std::size_t k = 0; mode && k < terms_.size(); ++k) {
      const double level = levels_[*mode][k].value;
      box[first_level_ + k] = Interval(level);
      if (!is_side(terms_[k])) continue;
      const bool is_lower = terms_[k].op() == Op::negate;
      const Interval allowed(face == k ? level : -infinity, level);
      Interval& side = box[(is_lower ? terms_[k].operands()[0] : terms_[k]).index()];
      side = intersect(side, is_lower ? -allowed : allowed);
    }
    return box;
  }

  bool refutes(IntervalRefuter& refuter, Box box) {
    refuter.start(std::move(box));
    budget_->spend(2);
    return with_slice(*budget_, facts_->effort() / 16,
                      [&](Budget& slice) { return refuter.run(slice) == Refutation::refuted; });
  }

  void open(std::size_t mode) {
    Box box(first_level_, Interval::entire());
    const bool inhabited = Contractor<>(domain(mode)).contract(box);
    charge_for_compiling(domain(mode));
    for (const Term& term : terms_) {
      const Interval range = inhabited ? range_of(term, box) : Interval::entire();
      const double width = range.is_bounded() && !range.is_empty() ? range.width() : 1;
      levels_[mode].push_back(
          {.ceiling = std::clamp(range.upper(), -no_bound, no_bound),
           .grain = std::ldexp(power_of_two_above(width), -bits_ - (is_side(term) ? 0 : 10))});
    }
  }

  /// Narrows `values`, an enclosure of term k on arrival, from above by bisection.
  double least_upper_bound(const Entry& entry, std::size_t k, const Interval& values, const Level& level) {
    const Term probe = level_variable(terms_.size());
    const Formula exceeds = entry.formula && less(probe, entry.arrivals[k]);
    IntervalRefuter refuter(exceeds);
    charge_for_compiling(exceeds);
    Box box = box_for(entry.source);
    const double floor = std::max(values.lower(), level.value);
    double high = power_of_two_above(values.magnitude());
    double low = -high;
    while (high - low > std::max(level.grain, std::ldexp(std::abs(high), -bits_)) && !budget_->exhausted()) {
      const double middle = (low + high) / 2;
      box.back() = Interval(middle);
      const bool is_bound = middle >= values.upper() || (middle >= floor && refutes(refuter, box));
      (is_bound ? high : low) = middle;
    }
    return high;
  }

  /// Raises the target's levels over all that comes in this way. Returns whether any changed.
  bool admit(Entry& entry) {
    Box box = box_for(entry.source);
    budget_->spend(3 + static_cast<std::int64_t>(entry.contractor.length() / 16));
    if (!entry.contractor.contract(box)) return false;
    entry.evaluator.evaluate(box);
    bool changed = levels_[entry.target].empty();
    if (changed) open(entry.target);
    for (std::size_t k = 0; k < terms_.size(); ++k) {
      Level& level = levels_[entry.target][k];
      const Interval values = entry.evaluator[k].is_empty() ? Interval::entire() : entry.evaluator[k];
      double needed = std::ceil(values.upper() / level.grain) * level.grain;
      if (entry.source && entry.arrivals[k] == terms_[k])
        needed = std::min(needed, levels_[*entry.source][k].value);
      if (needed <= level.value || level.value >= level.ceiling) continue;
      if (!is_side(terms_[k])) needed = std::min(needed, least_upper_bound(entry, k, values, level));
      if (needed <= level.value) continue;
      const int excess = ++level.raises - raises_before_widening;
      level.value = std::min(excess > 0 ? needed + std::ldexp(level.grain, 2 * excess) : needed, no_bound);
      changed = true;
    }
    return changed;
  }

  std::vector<Entry>& jumps_from(std::size_t mode) {
    const auto [known, is_new] = jumps_.try_emplace(mode);
    const std::vector<Jump>& jumps = facts_->system().jumps;
    for (std::size_t jump = 0; is_new && jump < jumps.size() && !budget_->exhausted(); ++jump) {
      if (jumps[jump].source != mode) continue;
      std::vector<Term> arrivals;
      for (const Term& term : terms_) arrivals.push_back(facts_->obligations().after(jump, term));
      known->second.push_back(
          {mode, jumps[jump].target, facts_->obligations().transition(jump) && below_levels_, arrivals});
      charge_for_compiling(known->second.back().formula);
    }
    return known->second;
  }

  /// For each term, the states at its level from which some branch may not lead back inside.
  std::vector<IntervalRefuter>& exits(std::size_t mode) {
    Algebra& algebra = facts_->algebra();
    for (std::size_t k = exits_[mode].size(); k < terms_.size(); ++k) {
      std::vector<Formula> ways;
      for (const Velocity& velocity : facts_->obligations().velocities(mode)) {
        const Term rate = lie_derivative(terms_[k], velocity.rates);
        const Polynomial expanded = algebra.reduced(algebra.expand(rate));
        if (expanded.is_zero()) continue;
        ways.push_back(velocity.constraint &&
                       at_most(0, is_side(terms_[k]) ? rate : algebra.to_term(expanded)));
      }
      const Formula face = is_side(terms_[k]) ? below_levels_ : equal(terms_[k], level_variable(k));
      const Formula exit = Formula::any_of(ways) && domain(mode) && face;
      exits_[mode].emplace_back(exit);
      charge_for_compiling(exit);
    }
    algebra.charge(*budget_);
    return exits_[mode];
  }

  void contain_flows(std::size_t mode) {
    std::vector<double> strides;
    for (const Level& level : levels_[mode]) {
      strides.push_back(std::max(level.grain, std::ldexp(power_of_two_above(std::abs(level.value)), -bits_)));
    }
    for (bool moved = true; moved && !budget_->exhausted();) {
      moved = false;
      for (std::size_t k = 0; k < terms_.size(); ++k) {
        Level& level = levels_[mode][k];
        if (level.value >= level.ceiling || refutes(exits(mode)[k], box_for(mode, k))) continue;
        level.value += std::ceil(strides[k] / level.grain) * level.grain;
        strides[k] *= 1 + (5.0 / bits_);
        moved = true;
      }
    }
  }

  ProvedFacts* facts_;
  Budget* budget_;
  std::span<const Term> terms_;
  int bits_;
  std::size_t first_level_;
  Formula below_levels_;
  /// Empty for a mode not yet entered.
  std::vector<std::vector<Level>> levels_;
  std::vector<std::vector<IntervalRefuter>> exits_;
  std::map<std::size_t, std::vector<Entry>> jumps_;
};

}  // namespace

Invariant guess_levels(ProvedFacts& facts, std::span<const Term> terms, int bits, Budget& budget) {
  return LevelSearch(facts, terms, bits, budget).run();
}

}  // namespace quasar::invariant
