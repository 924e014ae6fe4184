#pragma once

#include "quasar/numeric/rational.hpp"

namespace quasar {

/// The greatest whole number that is not above the value.
[[nodiscard]] inline Rational whole_part(const Rational& value) {
  mpz_class floor;
  mpz_fdiv_q(floor.get_mpz_t(), value.get_num_mpz_t(), value.get_den_mpz_t());
  return {floor};
}

}  // namespace quasar
