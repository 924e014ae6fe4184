// Where a flowpipe starts: in a piece of Init, or in an anchor.
#include "linearisation/linearisation.hpp"
#include "quasar/flow/flowpipe/flowpipe.hpp"
#include "quasar/logic/contractor.hpp"
#include "quasar/model/state_space.hpp"

namespace quasar {
namespace {

/// Where g = 0, x = x - w g for any w. Least squares choose the w that leaves the set smallest.
void flatten(ReachSet& set, const Term& zero) {
  std::optional<AffineSplit> split = AffineSplit::of({&zero, 1}, set.dimension());
  if (!split) return;
  Linearisation linearisation(*std::move(split), {});
  const Sweep sweep = Sweep::of(set);
  if (!linearisation.fit(sweep)) return;
  Spread value;
  linearisation.spread(0, sweep, value);
  const double error = value.shared.row_norm(0) + value.offset.radius();
  const double extent = value.ends.row_norm(0);
  // A curved equation would blur the set more than it flattens it.
  if (!(extent > 4 * error)) return;

  double square = least_magnitude;
  for (const double coefficient : value.ends.entries(0)) square += coefficient * coefficient;
  for (std::size_t i = 0; i < set.dimension(); ++i) {
    double direction = 0;
    for (std::size_t j = 0; j < set.order(); ++j)
      direction += set.generators(i, j) * value.ends(0, j) / square;
    if (direction == 0) continue;
    set.slack[i] += rounding_slop(2, set.generators.row_norm(i) + (std::abs(direction) * extent));
    for (std::size_t j = 0; j < set.order(); ++j) set.generators(i, j) -= direction * value.ends(0, j);
    set.shift(
        i, Interval(-direction) * (to_interval({value.centres[0], value.shared.row_norm(0)}) + value.offset));
  }
}

}  // namespace

std::optional<FlowpipeLeg> FlowpipeLeg::initial(const System& system, std::size_t mode, const Formula& states,
                                                Box box) {
  if (!Contractor<Interval>(states && mode_domain(system, mode)).contract(box)) return {};
  FlowpipeLeg leg{mode, {}, ReachSet::of_box(box)};
  for (const Atom& atom : states.necessary_atoms()) {
    if (atom.relation == Relation::equal && Formula(atom).variables().size() > 1) flatten(leg.set, atom.term);
  }
  return leg;
}

FlowpipeLeg FlowpipeLeg::of(const Anchor& anchor) {
  return {anchor.mode, anchor.arrival, anchor.enclosure()};
}

}  // namespace quasar
