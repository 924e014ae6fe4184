#include "candidates.hpp"

#include <algorithm>

#include "quasar/logic/traversal.hpp"
#include "quasar/model/mode_traits.hpp"

namespace quasar::invariant {
namespace {

constexpr std::size_t max_atoms = 64;

void add_once(std::vector<Atom>& atoms, const Atom& atom) {
  if (atoms.size() < max_atoms && std::ranges::find(atoms, atom) == atoms.end()) atoms.push_back(atom);
}

std::vector<bool> constant_variables(const System& system) {
  std::vector<bool> constant(system.dimension());
  for (std::size_t i = 0; i < constant.size(); ++i) constant[i] = stands_still(system, i);
  for (const Jump& jump : system.jumps) {
    for (const std::size_t i : jump.changed) constant[i] = false;
  }
  return constant;
}

}  // namespace

std::vector<Atom> atoms_on_constants(const System& system) {
  const std::vector<bool> constant = constant_variables(system);
  std::vector<Atom> atoms;
  for (const Mode& mode : system.modes) {
    for (const Atom& atom : mode.initial.atoms()) {
      if (std::ranges::all_of(variables_of(atom.term), [&](std::size_t i) { return constant[i]; }))
        add_once(atoms, atom);
    }
  }
  return atoms;
}

std::vector<Atom> atoms_against_unsafe(const System& system) {
  std::vector<Atom> atoms;
  for (const Mode& mode : system.modes) {
    for (const Atom& atom : mode.unsafe.negated().atoms()) add_once(atoms, atom);
  }
  return atoms;
}

std::vector<Atom> atoms_of_init(const System& system) {
  std::vector<Atom> atoms;
  for (const Mode& mode : system.modes) {
    for (const Atom& atom : mode.initial.atoms()) {
      add_once(atoms, atom);
      if (atom.relation != Relation::equal) continue;
      add_once(atoms, {atom.term, Relation::less_equal});
      add_once(atoms, {-atom.term, Relation::less_equal});
    }
  }
  return atoms;
}

std::vector<Atom> signs_of(const Term& term) {
  return {{term, Relation::equal},
          {term, Relation::less},
          {-term, Relation::less},
          {term, Relation::less_equal},
          {-term, Relation::less_equal}};
}

}  // namespace quasar::invariant
