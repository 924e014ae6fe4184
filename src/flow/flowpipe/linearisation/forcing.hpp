// What a linearised field adds to A x, as a few disturbances with fixed directions. Needs upward rounding.
//
// Errors of linearisation that act in the same directions often cancel, as in a robot's Coriolis terms. Each
// is nearly a product of two linear functions, so their sum is nearly one quadratic form, which is bounded
// as a whole.
#pragma once

#include "linearisation.hpp"
#include "quadratic_form.hpp"

namespace quasar {

class Forcing {
 public:
  /// The forcing is `directions()` times a point of `disturbances`, plus a point of `offsets`.
  struct Bounds {
    Box disturbances;
    Box offsets;
  };

  /// After the field's `fit`: chooses the directions. The controls come first. Errors are joined only if the
  /// field finds their second order, and only where that helps.
  void fit(const Linearisation& field, const Sweep& sweep);
  /// After the field's `refit`.
  void refit(const Linearisation& field, const Sweep& sweep);

  [[nodiscard]] const Matrix& directions() const { return directions_; }
  [[nodiscard]] const Bounds& bounds() const { return bounds_; }

 private:
  /// The quadratic part of one joined error is the sum of the squares, within |s|' `blur` |s|.
  struct Group {
    std::vector<Square> squares;
    Matrix blur;
  };

  void keep_apart(const Linearisation& field);
  [[nodiscard]] Group group_of(const Linearisation& field, std::size_t index, const Matrix& covariance) const;
  [[nodiscard]] Interval joined_error(const Linearisation& field, std::size_t index, const Sweep& sweep);

  Matrix directions_;
  Bounds bounds_;
  /// Row k gives the k-th joined error from the field's. It has no rows if they are kept apart.
  Matrix shares_;
  std::vector<Group> groups_;
  Spread spread_;
};

}  // namespace quasar
