// Encloses a term over a box X by t(c) + G (X - c), where c is a point of X and G holds every gradient on X.
// The excess width is quadratic in that of the box. Each thread needs its own copy.
#pragma once

#include "quasar/logic/tape.hpp"
#include "quasar/numeric/box.hpp"

namespace quasar {

class MeanValueForm {
 public:
  explicit MeanValueForm(const Term& term);

  /// Returns false unless the term is surely smooth on the whole box. The results are then meaningless.
  [[nodiscard]] bool evaluate(BoxView<Interval> box, BoxView<Interval> centre);

  [[nodiscard]] const Interval& at_centre() const { return at_centre_; }
  /// One interval for each side of the box.
  [[nodiscard]] BoxView<Interval> gradient() const { return gradient_; }
  /// The term's values on the box: the better of this form and plain evaluation.
  [[nodiscard]] const Interval& values() const { return values_; }

 private:
  void sweep_forward(BoxView<Interval> box);
  [[nodiscard]] bool pass_back(std::size_t place);

  Tape tape_;
  std::vector<std::size_t> variables_;
  bool constants_defined_ = true;
  std::vector<Interval> registers_;
  std::vector<Interval> adjoints_;
  Box gradient_;
  Interval at_centre_;
  Interval values_;
};

}  // namespace quasar
