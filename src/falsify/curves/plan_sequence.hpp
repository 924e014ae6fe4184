// Plans of runs, each simulated from one point of a sequence that is dense in all of a run's choices.
//
// A *blind* play takes everything from its choices: the start, the number of legs, and each leg's branch,
// controls, span of time, jump and arrival. So blind plays come as near as one likes to every run of constant
// controls. A *guided* play takes guards as they open and heeds the verifiers, which is usually much quicker.
#pragma once

#include "../sample/advice.hpp"
#include "../search/flow_scan.hpp"
#include "../search/plan.hpp"
#include "dense_choices.hpp"

namespace quasar {

class PlanSequence {
 public:
  /// The arguments must outlive the sequence.
  PlanSequence(CompiledSystem& compiled, Advice& advice, double blind_share);

  /// False if no initial state has a path of modes to Unsafe.
  [[nodiscard]] bool has_starts() const { return !starts_.empty(); }

  /// The next play, cut short after about this many steps. Its miss is infinite if it led nowhere.
  [[nodiscard]] Plan next(std::size_t most_steps, Budget& budget);

 private:
  struct Start {
    std::size_t mode;
    Box box;
  };
  struct Exit {
    /// Without one, the flow goes on with new controls.
    std::optional<std::size_t> jump;
    const Moment* moment;
  };

  void begin(Budget& budget);
  [[nodiscard]] FlowScan* steer();
  [[nodiscard]] FlowScan& scan_of(std::size_t branch);
  [[nodiscard]] bool is_steerable() const;
  void note_end(const FlowScan& scan);
  [[nodiscard]] bool leave(const FlowScan& scan, const Exit& exit, Budget& budget);
  void play_blind(Budget& budget);
  void play_guided(Budget& budget);
  [[nodiscard]] std::optional<Exit> open_exit(const FlowScan& scan);
  [[nodiscard]] std::optional<Exit> nearest_exit(const FlowScan& scan, std::size_t place) const;
  [[nodiscard]] std::optional<Exit> guided_exit(const FlowScan& scan);

  CompiledSystem* compiled_;
  Advice* advice_;
  double blind_share_;
  std::vector<Start> starts_;
  /// For each mode, the jumps after which Unsafe can still be reached.
  std::vector<std::vector<std::size_t>> jumps_;
  std::map<std::pair<std::size_t, std::size_t>, FlowScan> scans_;
  std::map<std::size_t, Box> arrivals_;
  DenseChoices choices_;
  /// Only for the moments that a scan looks at between its steps.
  Random random_{1};
  std::uint64_t play_ = 0;

  // The play under way.
  bool is_blind_ = false;
  const AbstractPath* path_ = nullptr;
  std::size_t steps_left_ = 0;
  std::size_t jumps_taken_ = 0;
  /// How badly the legs so far break their relations.
  double penalty_ = 0;
  Plan::Leg leg_;
  Plan plan_;
  /// The plan is to end with this leg, after that many of its own.
  Plan::Leg last_leg_;
  std::size_t legs_before_last_ = 0;
};

}  // namespace quasar
