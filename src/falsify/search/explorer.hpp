// Plays random runs. Where no guard is met it jumps from the nearest miss, so that a plan reaches the modes
// that matter and shooting has something to repair.
#pragma once

#include "flow_scan.hpp"
#include "plan.hpp"
#include "quasar/model/abstract_path.hpp"
#include "quasar/model/jump_bounds.hpp"

namespace quasar {

class Explorer {
 public:
  /// The compiled system must outlive the explorer.
  Explorer(CompiledSystem& compiled, const JumpBounds& bounds);

  /// False if no initial state has a path of modes to Unsafe.
  [[nodiscard]] bool has_starts() const { return !starts_.empty(); }

  /// The part of one random run, of about this many steps, that misses Unsafe by least.
  [[nodiscard]] Plan explore(std::size_t steps, const AbstractPath* abstract_path, Budget& budget);

 private:
  struct Start {
    std::size_t mode;
    Box box;
    PointSampler sampler;
  };
  struct Landing {
    PointSampler reset;
    Box bounds;
  };
  struct Exit {
    std::size_t jump;
    const Moment* moment;
    double violation;
  };

  void begin(Budget& budget);
  [[nodiscard]] FlowScan* steer();
  [[nodiscard]] bool play_leg(std::size_t steps, Budget& budget);
  [[nodiscard]] std::optional<Exit> choose_exit(const FlowScan& scan, bool must_jump);
  void land(const Exit& exit, Budget& budget);
  [[nodiscard]] const AbstractPath::Arrival* led_to() const;

  CompiledSystem* compiled_;
  JumpOutlook outlook_;
  std::vector<std::vector<std::size_t>> outgoing_;
  Random random_{1};
  /// The steps that a flow may take in any case. It doubles when a flow that a clock will end runs out.
  std::size_t flow_steps_ = 64;
  std::size_t fewest_jumps_;
  std::vector<Start> starts_;
  std::map<std::pair<std::size_t, std::size_t>, FlowScan> scans_;
  std::map<std::size_t, Landing> landings_;

  // The run under way.
  const AbstractPath* abstract_path_ = nullptr;
  Plan plan_;
  Plan::Leg leg_;
  std::size_t jumps_ = 0;
  std::size_t steps_taken_ = 0;
  double penalty_ = 0;
  /// How it is played: the steps for which controls are held, and how often a closed guard is forced.
  std::size_t hold_ = 0;
  double boldness_ = 0;
  /// The last leg of the best part so far, which follows `best_legs_` legs of the plan.
  Plan::Leg best_leg_;
  std::size_t best_legs_ = 0;
};

}  // namespace quasar
