// Building a model drops what cannot matter to its runs. A margin moves those parts too, so that they may.
#pragma once

#include <cstdint>

namespace quasar {

/// What is kept although it is decided. Each level includes those before it.
enum class Kept : std::uint8_t {
  nothing,
  /// Relations between constants, such as `k * x >= 1` with k = 0, unless they choose among flows.
  relations_outside_flows,
  relations,
  /// The cases of a flow whose conditions contradict each other, such as `x < 0 and x >= 0`.
  relations_and_cases,
};

/// While it lives, formulas and flows that this thread builds keep more of what was written. They have the
/// same solutions either way.
class AsWritten {
 public:
  explicit AsWritten(Kept kept);
  AsWritten(const AsWritten&) = delete;
  AsWritten& operator=(const AsWritten&) = delete;
  ~AsWritten();

  [[nodiscard]] static Kept kept();

 private:
  Kept outer_;
};

}  // namespace quasar
