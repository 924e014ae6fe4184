#pragma once

#include "following_policy.hpp"
#include "quasar/flow/following/follower.hpp"
#include "quasar/flow/steps/stepper.hpp"

namespace quasar {

/// What the parts of a `ModeFollower` share about the flow under way.
template <class I>
struct CurrentFlow {
  Observer<I>* observer = nullptr;
  /// Null in the first instant.
  Stepper<I>* stepper = nullptr;
  double grain = 1;
  I elapsed;
  /// The times of the present step that were last enclosed or advanced to.
  I times;
  /// Holds every state so far.
  BoxOf<I> swept;
  /// Whether the last step by derivative boxes could bound its rates.
  bool used_boxes = false;
  double nanoseconds = 0;

  void charge(double cost) {
    nanoseconds += std::is_same_v<I, Interval> ? cost : following::cost::big_interval_factor * cost;
  }
  [[nodiscard]] std::int64_t work() const {
    return 1 + static_cast<std::int64_t>(nanoseconds / following::cost::per_unit_of_work);
  }
};

}  // namespace quasar
