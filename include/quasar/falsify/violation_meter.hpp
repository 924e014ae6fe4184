// How far a point is from satisfying some formulas, in plain doubles. It guides searches and proves nothing.
#pragma once

#include "quasar/logic/formula.hpp"
#include "quasar/logic/point_evaluator.hpp"
#include "quasar/numeric/box.hpp"

namespace quasar {

class ViolationMeter {
 public:
  /// Each atom is measured in units of its variation over `region`, a bounded box of all variables.
  ViolationMeter(std::span<const Formula> formulas, const Box& region);
  ViolationMeter(const Formula& formula, const Box& region) : ViolationMeter({&formula, 1}, region) {}

  void evaluate(std::span<const double> point);

  /// Atoms are numbered through the formulas, each in the order of its `atoms()`.
  [[nodiscard]] const std::vector<Atom>& atoms() const { return atoms_; }
  /// The terms' values, with a large one where a term is undefined.
  [[nodiscard]] const std::vector<double>& values() const { return values_; }
  /// An atom's value is its term's times this.
  [[nodiscard]] double weight(std::size_t atom) const { return weights_[atom]; }

  /// Positive if the formula fails, and negative if it holds with room.
  [[nodiscard]] double violation(std::size_t formula = 0) const { return violation(nodes_[roots_[formula]]); }
  /// Appends atoms that together imply the formula, from its least violated disjuncts.
  void choose_atoms(std::size_t formula, std::vector<std::size_t>& chosen) const {
    choose(nodes_[roots_[formula]], chosen);
  }

  /// A rough cost of one evaluation, in nanoseconds.
  [[nodiscard]] double cost() const {
    return static_cast<double>(20 + (3 * terms_.length()) + (5 * nodes_.size()));
  }

 private:
  struct Node {
    Formula::Kind kind;
    std::size_t atom;
    std::vector<std::size_t> parts;
  };

  std::vector<Term> compile(std::span<const Formula> formulas);
  std::size_t compile(const Formula& formula);
  [[nodiscard]] double violation(const Node& node) const;
  void choose(const Node& node, std::vector<std::size_t>& chosen) const;

  std::vector<Atom> atoms_;
  std::vector<Node> nodes_;
  std::vector<std::size_t> roots_;
  PointEvaluator terms_;
  std::vector<double> weights_;
  std::vector<double> values_;
};

}  // namespace quasar
