#include "quasar/logic/invariant_scope.hpp"

#include <algorithm>
#include <iterator>
#include <set>

namespace quasar {
namespace {

using Ids = std::vector<Circuit::Id>;

bool has(std::span<const std::size_t> list, std::size_t entry) {
  return std::ranges::find(list, entry) != list.end();
}

class Integrals {
 public:
  Integrals(const Circuit& circuit, std::span<const Circuit::Id> nodes) : circuit_(circuit) {
    for (const Circuit::Id id : nodes) {
      const auto* integral = std::get_if<Circuit::Integral>(&circuit.nodes()[id]);
      if (integral == nullptr) continue;
      of_flow_[integral->flow].push_back(id);
      for (std::size_t i = 0; i < integral->end.size(); ++i) {
        if (integral->end[i] != integral->start[i]) ending_in_[integral->end[i]].push_back(id);
      }
    }
  }

  InvariantScope scope_of(const Circuit::Invariant& invariant) {
    const std::vector<std::size_t> variables = invariant.formula.variables();
    std::set<Circuit::Id> touched;
    for (const std::size_t v : variables) touched.insert(ending_in_[v].begin(), ending_in_[v].end());
    const auto is_touched = [&](Circuit::Id id) { return touched.contains(id); };
    const auto is_timed = [&](Circuit::Id id) { return at(id).time == invariant.time; };
    const auto those = [&](const auto& qualifies) {
      Ids ids;
      std::ranges::copy_if(of_flow_[invariant.flow], std::back_inserter(ids), qualifies);
      return ids;
    };

    Ids ids = those([&](Circuit::Id id) {
      return std::ranges::all_of(variables, [&](std::size_t v) { return has(at(id).end, v); }) ||
             (is_touched(id) && is_timed(id));
    });
    if (ids.empty()) ids = those(is_touched);
    if (ids.empty())
      ids = those([&](Circuit::Id id) { return is_timed(id) && !has_rival(id, {}, variables); });
    if (ids.empty() && touched.empty()) ids = of_flow_[invariant.flow];
    return {ids, std::ranges::any_of(ids, [&](Circuit::Id id) { return has_rival(id, ids, variables); }),
            std::ranges::any_of(ids, is_touched)};
  }

 private:
  [[nodiscard]] const Circuit::Integral& at(Circuit::Id id) const {
    return std::get<Circuit::Integral>(circuit_.nodes()[id]);
  }

  /// Whether a variable that is constant for this integral ends one of the `peers`, or one of the same
  /// duration.
  bool has_rival(Circuit::Id id, const Ids& peers, std::span<const std::size_t> variables) {
    const Circuit::Integral& own = at(id);
    const auto is_rival = [&](Circuit::Id other) { return at(other).time == own.time || has(peers, other); };
    return std::ranges::any_of(variables, [&](std::size_t v) {
      return !has(own.end, v) && !has(own.start, v) && std::ranges::any_of(ending_in_[v], is_rival);
    });
  }

  const Circuit& circuit_;
  std::map<std::size_t, Ids> of_flow_;
  std::map<std::size_t, Ids> ending_in_;
};

}  // namespace

std::map<Circuit::Id, InvariantScope> invariant_scopes(const Circuit& circuit,
                                                       std::span<const Circuit::Id> nodes) {
  Integrals integrals(circuit, nodes);
  std::map<Circuit::Id, InvariantScope> scopes;
  for (const Circuit::Id id : nodes) {
    if (const auto* invariant = std::get_if<Circuit::Invariant>(&circuit.nodes()[id]))
      scopes.emplace(id, integrals.scope_of(*invariant));
  }
  return scopes;
}

}  // namespace quasar
