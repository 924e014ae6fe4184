// A step that is short beside the fastest motion. For any matrix function F with F(0) = I,
//
//   z(t) = F(t) z(0) + integral of F(t - s) (d + V w(s) + r(s)) + integral of (F A - F')(t - s) z(s).
//
// With F close to exp(A t) the last part is tiny. A column v of V gives the generators v h / 2 and
// F(h) v h / 2, which err with the square of h, so for an affine field the sets converge to the exact ones.
#pragma once

#include "exponential.hpp"
#include "linear_flow.hpp"

namespace quasar {

class ShortFlow final : public LinearFlow {
 public:
  [[nodiscard]] bool prepare(const Step& step, Matrix& generators) override;
  [[nodiscard]] bool enclose(const Drive& drive, ReachSet& end, std::vector<double>& sweep_slack) override;

 private:
  void add_generators(const Drive& drive, Matrix& generators);
  [[nodiscard]] bool bound_remainders(const Drive& drive, std::vector<double>& fresh) const;

  Step step_;
  Exponential exponential_;
  /// F(h) V
  Matrix carried_;
  /// At least |V w|, and its change under F(h).
  std::vector<double> forcing_;
  std::vector<double> turn_;
};

}  // namespace quasar
