// Proves that a formula holds at every instant of one flow, also where the flow starts or ends on a border.
#pragma once

#include "motion.hpp"
#include "quasar/logic/contractor.hpp"
#include "trajectory.hpp"

namespace quasar {

class AlongFlow {
 public:
  /// The arguments must outlive this.
  AlongFlow(const Motion& motion, const SettledMotion& settled, const ExactState& start);

  /// For the present step up to a time. If the flow ends by then, `end` is its last state; the end must
  /// not come before `earliest_end`.
  [[nodiscard]] bool holds(Trajectory& trajectory, double until, const ExactState* end, double earliest_end);

  [[nodiscard]] std::size_t slices() const { return slices_; }

 private:
  /// A term h, then h', h'' and so on along the flow, as far as they were needed.
  struct Derivatives {
    std::vector<Term> terms;
    std::vector<Evaluator<Interval>> values;
    std::optional<bool> always;
  };

  /// The states during a part of the step, and the ends of the flow that it includes.
  struct Slice {
    const Box* box;
    bool has_start;
    const ExactState* end;
  };

  [[nodiscard]] bool holds_between(Trajectory& trajectory, double from, double to, int depth);
  [[nodiscard]] bool holds(const Formula& formula, const Slice& slice);
  [[nodiscard]] bool holds(const Atom& atom, const Slice& slice);
  [[nodiscard]] bool is_preserved(const Atom& atom, Derivatives& h);
  [[nodiscard]] bool falls_away(const Atom& atom, Derivatives& h, const Box& box, const ExactState& state,
                                int direction);
  [[nodiscard]] std::optional<Interval> derivative(Derivatives& h, std::size_t order, const Box& box);

  const Motion* motion_;
  const SettledMotion* settled_;
  const ExactState* start_;
  Contractor<Interval> required_;
  Evaluator<Interval> rates_;
  std::array<std::unordered_map<Term, Derivatives>, 3> atoms_;
  const ExactState* end_ = nullptr;
  double until_ = 0;
  double earliest_end_ = 0;
  std::size_t slices_ = 0;
  std::size_t slices_in_step_ = 0;
};

}  // namespace quasar
