// Exact rational numbers and their decimal form.
#pragma once

#include <gmpxx.h>

#include <optional>
#include <string>
#include <string_view>

namespace quasar {

using Rational = mpq_class;

/// The largest magnitude of a literal's decimal exponent.
inline constexpr int max_decimal_exponent = 10'000;

/// The machine words that the numerator and the denominator take.
[[nodiscard]] inline std::size_t limb_count(const Rational& value) {
  return mpz_size(value.get_num_mpz_t()) + mpz_size(value.get_den_mpz_t());
}

/// Reads `-12`, `0.1`, `.5`, `3.`, `1e-3` or `2/3` exactly. Nothing else, and no exponent past the limit.
[[nodiscard]] std::optional<Rational> parse_rational(std::string_view text);

/// An exact text that `parse_rational` reads back: a decimal if there is one, otherwise a fraction.
[[nodiscard]] std::string to_string(const Rational& value);

/// The number in [low, high] with the fewest decimal digits. Needs low <= high.
[[nodiscard]] Rational shortest_decimal(const Rational& low, const Rational& high);

}  // namespace quasar
