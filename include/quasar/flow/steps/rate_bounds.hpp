// The interval satisfiability check on a flow constraint (Ratschan 2014, Theorem 2): a box that holds every
// derivative that a mode allows anywhere in a box of states. `I` is `Interval` or `BigInterval`.
#pragma once

#include "quasar/logic/batch_evaluator.hpp"
#include "quasar/logic/contractor.hpp"
#include "quasar/model/system.hpp"

namespace quasar {

template <class I = Interval>
class RateBounds {
 public:
  RateBounds(const System& system, std::size_t mode);

  /// One box around all branches. Returns false if no state of the box has a derivative.
  [[nodiscard]] bool bound(BoxView<I> states, std::span<I> rates);

  /// After `bound`: shrinks rates[k] for each of `batch_lanes` boxes inside that box of states.
  void refine(const BoxList<I>& states, BoxList<I>& rates);

  /// Appends one box for each branch and each part of the inputs' ranges, when each is cut into `parts`.
  void bound_each(BoxView<I> states, std::size_t parts, BoxList<I>& rates);

  /// Whether `bound_each` can give more than one box.
  [[nodiscard]] bool has_choices() const { return branches_.size() > 1 || !inputs_.empty(); }
  /// Whether `bound` may allow a derivative that no value of the inputs gives, however small the box.
  [[nodiscard]] bool needs_input_cuts() const { return needs_input_cuts_; }
  [[nodiscard]] std::size_t input_count() const { return inputs_.size(); }
  [[nodiscard]] std::size_t length() const { return terms_.length(); }

 private:
  /// A term that bounds a variable's derivative from below, above or both.
  struct Limit {
    std::size_t variable;
    std::size_t term;
    bool lower;
    bool upper;
  };
  struct Branch {
    Contractor<I> condition;
    std::vector<Limit> limits;
    bool possible = true;
  };

  std::vector<Term> compile(const Mode& mode);
  void evaluate(BoxView<I> states);
  template <class Values>
  [[nodiscard]] bool bound_branch(const Branch& branch, Values value_of);
  template <class Values>
  [[nodiscard]] bool bound_all(Values value_of, std::span<I> rates);

  bool needs_input_cuts_;
  BoxOf<I> inputs_;
  std::vector<Branch> branches_;
  std::vector<Term> bound_terms_;
  Evaluator<I> terms_;
  std::optional<BatchEvaluator> batch_;
  std::vector<IntervalLanes> lanes_;
  BoxOf<I> arguments_;
  BoxOf<I> one_branch_;
  BoxOf<I> all_branches_;
};

}  // namespace quasar
