#include "dense_choices.hpp"

#include <algorithm>

namespace quasar {

double DenseChoices::fraction() {
  if (next_ == roots_.size()) {
    mpz_nextprime(prime_.get_mpz_t(), prime_.get_mpz_t());
    roots_.push_back(mpz_class(sqrt(prime_ << 128U)).get_ui());
  }
  return static_cast<double>((play_ * roots_[next_++]) >> 11U) * 0x1p-53;
}

std::size_t DenseChoices::below(std::size_t end) {
  return std::min(end - 1, static_cast<std::size_t>(fraction() * static_cast<double>(end)));
}

double DenseChoices::positive() {
  const double share = fraction();
  return share / (1 - share);
}

double DenseChoices::within(const Interval& range, double end_share) {
  const double share = (fraction() - end_share) / (1 - (2 * end_share));
  if (share >= 1) return range.upper();
  return std::clamp(range.lower() + (share * range.width()), range.lower(), range.upper());
}

}  // namespace quasar
