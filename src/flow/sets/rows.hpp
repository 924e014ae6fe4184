// Vector loops over rows of doubles whose length is a multiple of four. Sums round upwards.
#pragma once

#include <cstring>

#include "quasar/flow/sets/ball.hpp"

namespace quasar::rows {

/// Below this, a product of two numbers cannot overflow.
inline constexpr double moderate_limit = 1e150;

inline Quad load(const double* row) {
  Quad value;
  std::memcpy(&value, row, sizeof value);
  return value;
}

inline void store(double* row, const Quad& value) { std::memcpy(row, &value, sizeof value); }

inline double total(const Quad& value) { return (value[0] + value[1]) + (value[2] + value[3]); }

/// target += factor * source
inline void add_multiple(double* target, double factor, const double* source, std::size_t length) {
  for (std::size_t k = 0; k < length; k += 4)
    store(target + k, load(target + k) + (factor * load(source + k)));
}

/// The sum of |row|.
inline double norm(const double* row, std::size_t length) {
  Quad sum{};
  for (std::size_t k = 0; k < length; k += 4) sum += absolute(load(row + k));
  return total(sum);
}

/// At least the sum of |a - factor * b|.
inline double distance(const double* a, double factor, const double* b, std::size_t length) {
  Quad sum{};
  for (std::size_t k = 0; k < length; k += 4) {
    const Quad above = load(a + k) + (-factor * load(b + k));
    const Quad minus_below = (factor * load(b + k)) - load(a + k);
    sum += absolute(above - minus_below) + (above + minus_below);
  }
  // max(x, y) = (|x - y| + x + y) / 2. The last factor covers x - y being rounded towards zero.
  return total(sum) * (0.5 + 0x1p-51);
}

/// Bounds the error of sums of `terms` rounded products whose magnitudes add up to `size`. Each operation
/// errs by at most 2^-52 of its result. The constant covers underflow, and an exact zero stays exact.
inline double rounding_error(std::size_t terms, double size) {
  return size == 0 ? 0 : (static_cast<double>(terms + 2) * 0x1p-52 * size) + 0x1p-1000;
}

}  // namespace quasar::rows
