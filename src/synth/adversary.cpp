#include "adversary.hpp"

#include <algorithm>
#include <cmath>

#include "quasar/logic/derivative.hpp"

namespace quasar::synth {
namespace {

constexpr std::size_t population = 6;
/// A new counterexample takes long steps at first.
constexpr double first_blur = 0.15;
constexpr double cooling = 0.9;
constexpr double momentum = 0.75;
constexpr double stride = 0.6;
constexpr double fault_emphasis = 2;
constexpr int newton_steps = 8;
constexpr double on_surface = 1e-4;
/// The depth where a term is undefined or the surface is out of reach.
constexpr double lost = -10;

}  // namespace

Adversary::Adversary(const Condition& condition, const System& system, std::size_t unknowns)
    : is_anchor_(condition.is_anchor),
      first_unknown_(unknown_variable(system, 0).index()),
      multiplier_(first_unknown_ + unknowns) {
  std::vector<Term> atoms;
  Node root{.sign = -1, .parts = {add_node(condition.fault, atoms)}};
  for (const Formula& part : condition.premise.conjuncts()) root.parts.push_back(add_node(part, atoms));
  nodes_.push_back(std::move(root));
  const Term surface = condition.surface.value_or(Term(0));
  Term weighted = 0;
  for (std::size_t k = 0; k < atoms.size(); ++k)
    weighted = weighted - Term::variable(multiplier_ + 1 + k) * atoms[k];
  const Term lagrangian = weighted - Term::variable(multiplier_) * surface;

  const std::vector<Extent> extents = extents_of(system);
  std::vector<Term> surface_terms{surface};
  std::vector<Term> ascent;
  std::vector<Term> descent;
  for (const std::size_t i : (condition.premise && condition.fault && equal(surface, 0)).variables()) {
    if (i >= first_unknown_) {
      unknowns_.push_back(i - first_unknown_);
      descent.push_back(partial_derivative(lagrangian, i));
      continue;
    }
    const Interval side = condition.box[i].is_bounded() ? condition.box[i] : Interval(0.0, 1.0);
    axes_.push_back({i, side.lower(), side.upper(), extents[i].radius.get_d()});
    surface_terms.push_back(partial_derivative(surface, i) * extents[i].radius);
    ascent.push_back(partial_derivative(weighted, i) * extents[i].radius);
  }
  atoms_ = PointEvaluator(atoms);
  surface_ = PointEvaluator(surface_terms);
  ascent_ = PointEvaluator(ascent);
  descent_ = PointEvaluator(descent);
  point_.resize(multiplier_ + 1 + atoms.size());
  direction_.resize(axes_.size());
}

std::size_t Adversary::add_node(const Formula& formula, std::vector<Term>& atoms) {
  Node node{.atom = atoms.size()};
  if (formula.kind() == Formula::Kind::atom) {
    atoms.push_back(formula.atom().term);
  } else {
    node.sign = formula.kind() == Formula::Kind::conjunction ? -1 : 1;
    for (const Formula& part : formula.parts()) node.parts.push_back(add_node(part, atoms));
  }
  nodes_.push_back(std::move(node));
  return nodes_.size() - 1;
}

void Adversary::set_coefficients(std::span<const double> coefficients) {
  std::ranges::copy(coefficients, point_.begin() + static_cast<std::ptrdiff_t>(first_unknown_));
}

void Adversary::scatter(Random& random) {
  examples_.clear();
  while (examples_.size() < population) recruit({}, random);
}

void Adversary::recruit(std::span<const double> point, Random& random) {
  Counterexample example{{}, std::vector<double>(axes_.size()), point.empty() ? first_blur : 0};
  for (const auto& [variable, low, high, radius] : axes_) {
    const bool is_given = variable < point.size() && std::isfinite(point[variable]);
    // Extremes tend to lie on the border, so it gets a share of the samples.
    const double value =
        is_given ? point[variable] : low + ((high - low) * ((1.4 * random.fraction()) - 0.2));
    example.place.push_back(std::clamp(value, low, high));
  }
  measure(example);
  if (examples_.size() < population) {
    examples_.push_back(std::move(example));
    return;
  }
  // The oldest of the weaker half goes, so that a new one has time to climb.
  std::ranges::sort(examples_, std::greater<>(), &Counterexample::depth);
  *std::ranges::min_element(examples_.begin() + (population / 2), examples_.end(), {},
                            &Counterexample::blur) = std::move(example);
}

/// Moves the place onto the surface by Newton's method, within the box, and loads it.
bool Adversary::settle(std::vector<double>& place) {
  for (int step = 0; step < newton_steps; ++step) {
    for (std::size_t k = 0; k < axes_.size(); ++k) point_[axes_[k].variable] = place[k];
    surface_.evaluate(point_);
    if (std::abs(surface_[0]) < on_surface) return true;
    double squared = 0;
    for (std::size_t k = 0; k < axes_.size(); ++k) {
      const double pull = -surface_[0] * surface_[k + 1];
      direction_[k] = place[k] == (pull > 0 ? axes_[k].high : axes_[k].low) ? 0 : pull;
      if (direction_[k] != 0) squared += surface_[k + 1] * surface_[k + 1];
    }
    if (!std::isnormal(squared) || !std::isfinite(surface_[0])) return false;
    for (std::size_t k = 0; k < axes_.size(); ++k) {
      place[k] =
          std::clamp(place[k] + (axes_[k].radius * direction_[k] / squared), axes_[k].low, axes_[k].high);
    }
  }
  return false;
}

/// Returns the depth at the loaded point, and sets each atom's weight to its share in the smoothed depth.
double Adversary::weigh(double blur, double emphasis) {
  atoms_.evaluate(point_);
  for (Node& node : nodes_) {
    if (node.sign == 0) {
      node.depth = node.smooth_depth = std::isfinite(atoms_[node.atom]) ? -atoms_[node.atom] : lost;
      continue;
    }
    double best = lost;
    double smooth_best = lost;
    for (const std::size_t part : node.parts) {
      best = std::max(best, node.sign * nodes_[part].depth);
      smooth_best = std::max(smooth_best, node.sign * nodes_[part].smooth_depth);
    }
    double sum = 1e-9;
    for (const std::size_t part : node.parts)
      sum += nodes_[part].share = std::exp(((node.sign * nodes_[part].smooth_depth) - smooth_best) / blur);
    for (const std::size_t part : node.parts) nodes_[part].share /= sum;
    node.depth = node.sign * best;
    node.smooth_depth = node.sign * (smooth_best + (blur * std::log(sum)));
  }
  nodes_.back().share = 1;
  nodes_[nodes_.back().parts.front()].share += emphasis;
  for (std::size_t k = nodes_.size(); k-- > 0;) {
    if (nodes_[k].sign == 0) point_[multiplier_ + 1 + nodes_[k].atom] = nodes_[k].share;
    for (const std::size_t part : nodes_[k].parts) nodes_[part].share *= nodes_[k].share;
  }
  return nodes_.back().depth;
}

/// The steepest ascent along the surface and the walls of the box, and with it the surface's multiplier.
void Adversary::find_direction(const std::vector<double>& place) {
  ascent_.evaluate(point_);
  double& multiplier = point_[multiplier_];
  std::ranges::fill(direction_, 1);
  for (int pass = 0; pass < 3; ++pass) {
    double along = 0;
    double squared = 1e-6;
    for (std::size_t k = 0; k < axes_.size(); ++k) {
      if (direction_[k] == 0) continue;
      along += ascent_[k] * surface_[k + 1];
      squared += surface_[k + 1] * surface_[k + 1];
    }
    multiplier = along / squared;
    for (std::size_t k = 0; k < axes_.size(); ++k) {
      const double pull = ascent_[k] - (multiplier * surface_[k + 1]);
      const bool is_blocked = place[k] == (pull > 0 ? axes_[k].high : axes_[k].low);
      direction_[k] = is_blocked || !std::isfinite(pull) ? 0 : pull;
    }
  }
}

void Adversary::measure(Counterexample& example, double emphasis) {
  example.depth = lost;
  if (!settle(example.place)) {
    std::ranges::fill(direction_, 0);
    return;
  }
  example.depth = weigh(std::max(example.blur, 1e-4), emphasis);
  find_direction(example.place);
}

void Adversary::climb(double blur) {
  for (Counterexample& example : examples_) {
    example.blur = std::max(example.blur * cooling, blur);
    for (std::size_t k = 0; k < axes_.size(); ++k) {
      example.place[k] =
          std::clamp(example.place[k] + (axes_[k].radius * example.velocity[k]), axes_[k].low, axes_[k].high);
    }
    measure(example);
    for (std::size_t k = 0; k < axes_.size(); ++k) {
      example.velocity[k] =
          (momentum * example.velocity[k]) + (stride * example.blur * std::clamp(direction_[k], -1.0, 1.0));
    }
  }
}

double Adversary::depth() const {
  return std::ranges::max_element(examples_, {}, &Counterexample::depth)->depth;
}

void Adversary::add_gradient(double weight, std::span<double> gradient) {
  Counterexample& deepest = *std::ranges::max_element(examples_, {}, &Counterexample::depth);
  measure(deepest, deepest.depth > 0 && !is_anchor_ ? fault_emphasis : 0);
  if (deepest.depth <= lost) return;
  descent_.evaluate(point_);
  for (std::size_t k = 0; k < unknowns_.size(); ++k) {
    if (std::isfinite(descent_[k])) gradient[unknowns_[k]] += weight * descent_[k];
  }
}

}  // namespace quasar::synth
