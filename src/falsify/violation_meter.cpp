#include "quasar/falsify/violation_meter.hpp"

#include <cmath>

namespace quasar {
namespace {

constexpr double undefined_value = 1e3;

/// The reciprocal of each term's variation over a few points spread through the region. Intervals would
/// overstate it.
std::vector<double> weights_of(PointEvaluator& terms, const Box& region) {
  constexpr int points = 8;
  std::vector<double> point(region.size());
  Box seen(terms.size(), Interval::empty());
  for (int k = 1; k <= points; ++k) {
    for (std::size_t i = 0; i < region.size(); ++i) {
      const double phase = k * std::sqrt(2.3 + (0.7 * static_cast<double>(i)));
      point[i] = region[i].lower() + ((phase - std::floor(phase)) * region[i].width());
    }
    terms.evaluate(point);
    for (std::size_t j = 0; j < seen.size(); ++j) {
      if (std::isfinite(terms[j])) seen[j] = hull(seen[j], Interval(terms[j]));
    }
  }
  std::vector<double> weights;
  for (const Interval& each : seen)
    weights.push_back(each.is_empty() || each.width() < 1e-100 ? 1 : 1 / each.width());
  return weights;
}

}  // namespace

ViolationMeter::ViolationMeter(std::span<const Formula> formulas, const Box& region)
    : terms_(compile(formulas)), weights_(weights_of(terms_, region)), values_(atoms_.size()) {}

std::vector<Term> ViolationMeter::compile(std::span<const Formula> formulas) {
  for (const Formula& formula : formulas) roots_.push_back(compile(formula));
  std::vector<Term> terms;
  terms.reserve(atoms_.size());
  for (const Atom& atom : atoms_) terms.push_back(atom.term);
  return terms;
}

std::size_t ViolationMeter::compile(const Formula& formula) {
  Node node{formula.kind(), atoms_.size(), {}};
  if (node.kind == Formula::Kind::atom) atoms_.push_back(formula.atom());
  for (const Formula& part : formula.parts()) node.parts.push_back(compile(part));
  nodes_.push_back(std::move(node));
  return nodes_.size() - 1;
}

void ViolationMeter::evaluate(std::span<const double> point) {
  terms_.evaluate(point);
  for (std::size_t k = 0; k < values_.size(); ++k) {
    values_[k] = std::isfinite(terms_[k]) ? terms_[k] * weights_[k] : undefined_value;
  }
}

double ViolationMeter::violation(const Node& node) const {
  if (node.kind == Formula::Kind::atom) {
    return atoms_[node.atom].relation == Relation::equal ? std::abs(values_[node.atom]) : values_[node.atom];
  }
  const bool conjunction = node.kind == Formula::Kind::conjunction;
  double result = conjunction ? -1 : infinity;
  for (const std::size_t part : node.parts) {
    const double each = violation(nodes_[part]);
    result = conjunction ? std::max(result, each) : std::min(result, each);
  }
  return result;
}

void ViolationMeter::choose(const Node& node, std::vector<std::size_t>& chosen) const {
  if (node.kind == Formula::Kind::atom) chosen.push_back(node.atom);
  if (node.kind == Formula::Kind::conjunction) {
    for (const std::size_t part : node.parts) choose(nodes_[part], chosen);
  } else if (!node.parts.empty()) {
    choose(nodes_[std::ranges::min(node.parts, {},
                                   [this](std::size_t part) { return violation(nodes_[part]); })],
           chosen);
  }
}

}  // namespace quasar
