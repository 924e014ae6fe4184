#include "cases.hpp"

namespace quasar::adjoint {

std::vector<std::vector<Atom>> first_cases(const Formula& formula, std::size_t most) {
  if (formula.kind() == Formula::Kind::atom) return {{formula.atom()}};
  const bool is_conjunction = formula.kind() == Formula::Kind::conjunction;
  std::vector<std::vector<Atom>> cases(is_conjunction ? 1 : 0);
  for (const Formula& part : formula.parts()) {
    const std::vector<std::vector<Atom>> options = first_cases(part, most);
    const std::vector<std::vector<Atom>> stems =
        is_conjunction ? std::exchange(cases, {}) : std::vector<std::vector<Atom>>(1);
    for (std::size_t k = 0; k < stems.size() * options.size() && cases.size() < most; ++k) {
      const std::vector<Atom>& option = options[k % options.size()];
      std::vector<Atom>& atoms = cases.emplace_back(stems[k / options.size()]);
      atoms.insert(atoms.end(), option.begin(), option.end());
    }
  }
  return cases;
}

}  // namespace quasar::adjoint
