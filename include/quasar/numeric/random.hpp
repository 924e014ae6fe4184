// Random numbers that are the same on every platform, which the standard distributions do not promise.
#pragma once

#include <algorithm>
#include <cstdint>
#include <random>

#include "quasar/numeric/interval.hpp"

namespace quasar {

/// `Engine` gives 64 random bits at a time.
template <class Engine>
class BasicRandom {
 public:
  BasicRandom() = default;  // NOLINT(cert-msc32-c,cert-msc51-cpp): searches must repeat
  explicit BasicRandom(std::uint64_t seed) : engine_(seed) {}

  /// In [0, 1).
  double fraction() { return static_cast<double>(engine_() >> 11U) * 0x1p-53; }
  /// In [-1, 1).
  double symmetric() { return (2 * fraction()) - 1; }
  bool chance(double probability) { return fraction() < probability; }
  std::size_t below(std::size_t end) { return engine_() % end; }
  double within(const Interval& range) {
    return std::clamp(range.lower() + (fraction() * range.width()), range.lower(), range.upper());
  }

 private:
  Engine engine_;
};

using Random = BasicRandom<std::mt19937_64>;

/// An engine that costs nothing to set up.
class SplitMix64 {
 public:
  explicit SplitMix64(std::uint64_t seed = 0) : state_(seed) {}

  std::uint64_t operator()() {
    std::uint64_t bits = state_ += 0x9e3779b97f4a7c15U;
    bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebU;
    return bits ^ (bits >> 31U);
  }

 private:
  std::uint64_t state_;
};

using LightRandom = BasicRandom<SplitMix64>;

}  // namespace quasar
