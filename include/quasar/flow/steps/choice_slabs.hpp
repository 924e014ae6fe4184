// What all choices of branch and input have in common. If they differ mainly along one direction, then
// across it they move the state alike, which a box cannot show. `I` is `Interval` or `BigInterval`.
#pragma once

#include "quasar/numeric/box.hpp"

namespace quasar {

/// Bounds x_i - c_i x_p for one variable p and each other i. By the mean value theorem each changes no
/// faster than in the fastest choice, whatever the numbers c are.
template <class I>
class ChoiceSlabs {
 public:
  /// `rates` are the choices' derivative boxes during the first step. They only pick the directions.
  void begin(BoxView<I> start, const BoxList<I>& rates, std::span<const double> scales);
  void clear() { slabs_.clear(); }
  [[nodiscard]] bool empty() const { return slabs_.empty(); }

  /// Ends the step before, and starts one in which every derivative lies in one of `rates`.
  void add_step(const BoxList<I>& rates, double length);

  /// Replaces the present step's derivatives by tighter ones.
  void bound_rates(const BoxList<I>& rates);
  [[nodiscard]] std::size_t pivot() const { return pivot_; }

  /// Shrinks a box of states at the given times of the present step. False if none is left.
  [[nodiscard]] bool narrow(std::span<I> box, const I& times) const;
  /// Whether the choices lie so nearly on a line that the slabs are about as good as their convex hull.
  [[nodiscard]] bool are_tight() const { return tight_; }

 private:
  struct Slab {
    std::size_t variable;
    I factor;
    /// The value when the present step begins, and its rate during it.
    I value;
    I rate;
  };

  std::size_t pivot_ = 0;
  std::vector<Slab> slabs_;
  double length_ = 0;
  bool tight_ = false;
};

}  // namespace quasar
