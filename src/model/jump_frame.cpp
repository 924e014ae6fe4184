#include "quasar/model/jump_frame.hpp"

#include <unordered_set>

#include "quasar/logic/first_variables.hpp"
#include "quasar/logic/traversal.hpp"

namespace quasar {

Jump without_identities(const System& system, Jump jump) {
  std::unordered_set<Term> zeros;
  for (const Atom& atom : jump.reset.necessary_atoms()) {
    if (atom.relation == Relation::equal) zeros.insert(atom.term);
  }
  if (zeros.empty()) return jump;
  std::vector<Term> replacements = first_variables(2 * system.dimension());
  std::vector<std::size_t> changed;
  std::unordered_set<Term> identities;
  for (const std::size_t i : jump.changed) {
    const Term before = replacements[i];
    Term& after = replacements[system.dimension() + i];
    if (zeros.contains(after - before) || zeros.contains(before - after)) {
      identities.insert({after - before, before - after});
      after = before;
    } else {
      changed.push_back(i);
    }
  }
  Substitution keep(std::move(replacements));
  // An identity is no constraint, so it goes even where relations between constants are kept.
  jump.reset = jump.reset.map_atoms([&](const Atom& atom) {
    if (atom.relation == Relation::equal && identities.contains(atom.term)) return Formula();
    return Formula({keep(atom.term), atom.relation});
  });
  jump.changed = std::move(changed);
  return jump;
}

}  // namespace quasar
