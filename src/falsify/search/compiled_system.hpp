// A system compiled for simulation, each piece when it is first needed.
#pragma once

#include <map>

#include "quasar/falsify/violation_meter.hpp"
#include "quasar/flow/simulator.hpp"

namespace quasar {

class CompiledSystem {
 public:
  struct Branch {
    ControlledField field;
    Simulator simulator;
    Box controls;
    /// One formula for each conjunct of what must hold along a flow, over the state and the controls.
    ViolationMeter along;
    std::size_t conjuncts;
  };

  /// The system must outlive this object.
  explicit CompiledSystem(const System& system);

  [[nodiscard]] const System& system() const { return *system_; }
  [[nodiscard]] const Box& region() const { return region_; }
  [[nodiscard]] const std::vector<double>& scales() const { return scales_; }

  /// A bounded box around the mode's initial states, unless it surely has none within the ranges.
  [[nodiscard]] std::optional<Box> start_box(std::size_t mode) const;

  /// Null if the branch leaves a derivative unbounded.
  [[nodiscard]] Branch* branch(std::size_t mode, std::size_t index);
  /// The meters of `start_formula`, of `exit_formula`, and of a reset over the states before and after.
  [[nodiscard]] ViolationMeter& start(std::size_t mode);
  [[nodiscard]] ViolationMeter& exit(std::size_t mode, std::optional<std::size_t> jump, bool last);
  [[nodiscard]] ViolationMeter& reset(std::size_t jump);

  /// What must hold along a flow of the branch, with its field's controls.
  [[nodiscard]] Formula along_formula(std::size_t mode, std::size_t index) const;

 private:
  const System* system_;
  Box region_;
  std::vector<double> scales_;
  std::map<std::pair<std::size_t, std::size_t>, std::optional<Branch>> branches_;
  std::map<std::size_t, ViolationMeter> starts_;
  std::map<std::tuple<std::size_t, std::optional<std::size_t>, bool>, ViolationMeter> exits_;
  std::map<std::size_t, ViolationMeter> resets_;
};

/// The map's entry for a key, which is made when it is first asked for.
template <class Map, class Make>
typename Map::mapped_type& cached(Map& map, const typename Map::key_type& key, Make make) {
  const auto known = map.find(key);
  return known != map.end() ? known->second : map.emplace(key, make()).first->second;
}

[[nodiscard]] Box joined(Box first, const Box& second);

}  // namespace quasar
