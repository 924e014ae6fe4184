// A step in which the fastest motions die out, so that only the slow ones limit its length.
//
// Series are of no use there. Instead a solution of y' = A y + d is compared with any line c that starts
// where it does. Their difference is driven by the defect A c + d - c', which is largest at an end, so it is
// at most the integral of |exp(A s)| times that. The defect is small on the slow motions, and the integral on
// the fast.
//
// A column v of V pushes along the curve exp(A s) v. That is cut at the times h, h / 2, h / 4 and so on, and
// each piece gives the two generators of the trapezoid rule.
#pragma once

#include "linear_flow.hpp"
#include "squaring.hpp"

namespace quasar {

class StiffFlow final : public LinearFlow {
 public:
  /// The shortest piece is 2^-squarings of the step. It should be short beside the fastest motion.
  void set_squarings(int squarings) { squarings_ = squarings; }

  [[nodiscard]] bool prepare(const Step& step, Matrix& generators) override;
  [[nodiscard]] bool enclose(const Drive& drive, ReachSet& end, std::vector<double>& sweep_slack) override;

 private:
  /// The defects of lines from the columns of one matrix to those of another, without d.
  struct Defects {
    std::array<Matrix, 2> at_ends;
    /// For each column, at least the size of the parts of those, for their rounding.
    Matrix sizes;
  };

  [[nodiscard]] Defects defects_of(const Matrix& from, const Matrix& to, double time) const;
  void follow_directions();
  [[nodiscard]] std::vector<double> follow_drift(std::span<const double> drift,
                                                 std::vector<double>& blur) const;

  int squarings_ = 0;
  Step step_;
  Squaring squaring_;
  /// At each end of the step, at least the sum of the defects of the start's generators.
  std::array<std::vector<double>, 2> defects_;
  /// For |w| <= 1: the generators for each time, and a box for what they leave out. Then a box for how far a
  /// push within the step is from its share of them.
  std::vector<Matrix> pushes_;
  Matrix missed_;
  Matrix uneven_;
};

}  // namespace quasar
