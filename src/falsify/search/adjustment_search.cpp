#include "adjustment_search.hpp"

#include <cmath>

#include "quasar/model/state_space.hpp"

namespace quasar {
namespace {

/// In units of the number's scale. The radius must cover the error of the simulation, and stays as an error
/// of the later legs.
constexpr std::array radii{0x1p-36, 0x1p-28, 0x1p-20};

/// The numbers of leg k that no equation or event fixes, each with its scale for a radius.
std::vector<Adjustment> free_numbers(const System& system, const Run& run, std::size_t k, std::size_t atom) {
  std::vector<Adjustment> numbers;
  const auto add = [&](std::optional<std::size_t> value, double scale) {
    numbers.push_back({atom, k, value, Rational(std::ldexp(1.0, std::ilogb(scale)))});
  };
  if (const double duration = run.legs[k].duration.get_d(); !run.legs[k].event && std::isnormal(duration))
    add({}, duration);
  const Jump* jump = nullptr;
  if (k > 0) {
    const std::optional<std::size_t>& index = run.legs[k - 1].jump;
    if (!index) return numbers;
    jump = &system.jumps[*index];
  }
  const Pick& pick = k > 0 ? run.legs[k - 1].arrival : run.start;
  const std::vector<double> scales = range_scales(system.variables);
  for (std::size_t value = 0; value < pick.values.size(); ++value) {
    if (std::ranges::find(pick.equations, value, &Equation::value) == pick.equations.end())
      add(value, scales[jump != nullptr ? jump->changed[value] : value]);
  }
  return numbers;
}

}  // namespace

std::optional<RunReplay> find_adjustment(const System& system, Run& run, std::size_t atom, bool is_whole,
                                         Budget& budget) {
  std::optional<Adjustment>& adjustment = run.legs.back().adjustment;
  // The smallest radius comes first, since the next adjustment must cover what this one leaves open.
  for (const double radius : radii) {
    for (std::size_t k = run.legs.size(); k-- > 0 && !run.legs[k].adjustment && !budget.exhausted();) {
      for (const Adjustment& number : free_numbers(system, run, k, atom)) {
        if (budget.exhausted()) break;
        adjustment = {atom, k, number.value, number.radius * Rational(radius)};
        budget.spend(20 * std::ssize(run.legs));
        RunReplay replay(system);
        if (!replay.follow(run, is_whole, budget)) return replay;
      }
      adjustment.reset();
    }
  }
  return {};
}

}  // namespace quasar
