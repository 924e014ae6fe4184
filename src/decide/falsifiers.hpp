// The engines that look for a run into Unsafe, and the bounded facts that they find on the way.
#pragma once

#include <mutex>

#include "lane.hpp"
#include "quasar/decide/decider.hpp"
#include "quasar/falsify/run_search.hpp"
#include "quasar/falsify/sample_search.hpp"

namespace quasar {

class Falsifiers {
 public:
  struct Outcome {
    Witness witness;
    Engine engine;
  };

  /// A proof raises `decided`. The arguments must outlive this.
  Falsifiers(const System& system, StopFlag& decided) : system_(&system), decided_(&decided) {}

  /// The lanes refer to this object.
  void add_lanes(const std::set<Engine>& engines, double share, std::vector<Lane>& lanes);
  /// Between rounds.
  void follow_paths(std::vector<AbstractPath> abstract_paths);

  [[nodiscard]] std::optional<Outcome>& outcome() { return outcome_; }
  void report(Findings& findings) const;

 private:
  [[nodiscard]] bool sample(Budget& budget);
  [[nodiscard]] bool search(Budget& budget);
  [[nodiscard]] bool deepen(Budget& budget);
  void settle(Witness witness, Engine engine);

  const System* system_;
  StopFlag* decided_;
  std::unique_ptr<SampleSearch> sampler_;
  std::unique_ptr<RunSearch> search_;
  std::optional<Rational> unsafe_delta_;

  /// The bounded question under way, and the last one that was answered.
  BoundedSafety horizon_{1, 1};
  System clocked_;
  std::unique_ptr<CellGraph> refuter_;
  std::optional<BoundedSafety> refuted_;

  std::mutex mutex_;
  std::optional<Outcome> outcome_;
};

}  // namespace quasar
