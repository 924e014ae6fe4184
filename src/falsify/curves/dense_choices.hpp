// Choice j of play k is the fractional part of k √p, for the j-th prime p. These roots and 1 are linearly
// independent over the rationals. So by Weyl's theorem, the plays of any arithmetic progression put their
// first d choices into every open part of the cube again and again, for every d.
#pragma once

#include <gmpxx.h>

#include <cstdint>
#include <vector>

#include "quasar/numeric/interval.hpp"

namespace quasar {

class DenseChoices {
 public:
  void begin_play(std::uint64_t play) {
    play_ = play;
    next_ = 0;
  }

  /// Each of these takes one choice. This one is in [0, 1).
  [[nodiscard]] double fraction();
  [[nodiscard]] bool chance(double probability) { return fraction() < probability; }
  [[nodiscard]] std::size_t below(std::size_t end);
  /// Any number that is not negative, and below 1 half of the time.
  [[nodiscard]] double positive();
  /// Any number of a bounded range, and each end for this share of the choices.
  [[nodiscard]] double within(const Interval& range, double end_share);

 private:
  std::uint64_t play_ = 0;
  std::size_t next_ = 0;
  mpz_class prime_ = 1;
  /// The fractional parts of the roots of the primes up to that one, in units of 2^-64.
  std::vector<std::uint64_t> roots_;
};

}  // namespace quasar
