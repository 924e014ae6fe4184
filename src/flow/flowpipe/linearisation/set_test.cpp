#include "set_test.hpp"

namespace quasar {
namespace {

/// A border is tried against this many earlier ones, since pairs grow with the square.
constexpr std::size_t most_partners = 8;

}  // namespace

SetTest::SetTest(const Formula& formula, const Formula& domain, std::size_t dimension)
    : formula_(formula && domain), own_(formula), whole_(formula_), dimension_(dimension) {}

bool SetTest::may_hold(const Sweep& sweep) {
  borders_.clear();
  if (own_.truth(sweep.bounds) == Truth::never) return false;
  cut_ = sweep;
  if (!whole_.contract(cut_.bounds)) return false;
  if (!std::exchange(is_compiled_, true)) {
    if (auto split = AffineSplit::of(formula_.terms(), dimension_)) atoms_.emplace(*std::move(split), Box());
  }
  // Where an atom's term is undefined, that of another disjunct may not be. Their errors are independent, and
  // a term's own hold wherever it is defined.
  return !atoms_ || !atoms_->fit(cut_) || may_hold(formula_, 0);
}

bool SetTest::add_borders(std::size_t atom, Relation relation) {
  atoms_->spread(atom, cut_, spread_);
  const Interval range = spread_.range();
  if (compare_with_zero(intersect(range, atoms_->values()[atom]), relation) == Truth::never) return false;
  const std::size_t earlier = std::min(borders_.size(), most_partners);
  for (std::size_t k = 0; k < earlier && range.contains(0.0); ++k) {
    if (compare_with_zero(spread_.range_where_nonpositive(borders_[k]), relation) == Truth::never)
      return false;
  }
  if (range.upper() > 0) borders_.push_back(spread_);
  if (relation == Relation::equal && range.lower() < 0) borders_.push_back(spread_.negated());
  return true;
}

// `borders_` gathers the atoms that hold on the way down. Disjunctions come last, so that they see them all.
bool SetTest::may_hold(const Formula& formula, std::size_t first_atom) {
  if (formula.kind() == Formula::Kind::atom) return add_borders(first_atom, formula.atom().relation);
  std::vector<std::pair<const Formula*, std::size_t>> parts;
  for (const Formula& part : formula.parts()) {
    parts.emplace_back(&part, first_atom);
    first_atom += part.kind() == Formula::Kind::atom ? 1 : part.atoms().size();
  }
  if (formula.kind() == Formula::Kind::conjunction) {
    std::ranges::stable_partition(parts,
                                  [](const auto& part) { return part.first->kind() == Formula::Kind::atom; });
    return std::ranges::all_of(parts,
                               [this](const auto& part) { return may_hold(*part.first, part.second); });
  }
  return std::ranges::any_of(parts, [this, known = borders_.size()](const auto& part) {
    const bool may = may_hold(*part.first, part.second);
    borders_.resize(known);
    return may;
  });
}

}  // namespace quasar
