// The set centre + G e + r, for all e in [-1, 1]^m and |r| <= slack. Linear maps turn it without wrapping.
// Every operation adds its own rounding errors to the slack, and needs upward rounding.
#pragma once

#include "quasar/flow/sets/ball.hpp"
#include "quasar/numeric/box.hpp"

namespace quasar {

class Zonotope {
 public:
  /// `spare` is the number of generators that may be added between two calls of `make_room`.
  explicit Zonotope(std::size_t dimension = 0, std::size_t spare = 0);

  /// Becomes a bounded box. Generator i is side i, and stays its image until the next `assign`.
  void assign(BoxView<Interval> box);

  /// Encloses origin + shift + matrix (x - origin) for all x in `source`. The matrix is row-major.
  void assign_image(const Zonotope& source, std::span<const double> matrix, std::span<const double> origin,
                    BoxView<Interval> shift);

  /// Adds the segment from -direction to direction, for any direction in the given balls.
  void add_generator(std::span<const Ball<double>> direction);
  void widen(std::size_t variable, double radius) { slack_[variable] += radius; }

  /// Adds a value from `offset` to a variable, and sets its share of the assigned sides' generators from
  /// zero.
  void add_to_row(std::size_t variable, std::span<const double> sides, const Interval& offset);

  /// Merges small generators if the next image might not fit.
  void make_room();

  [[nodiscard]] Interval side(std::size_t variable) const;
  [[nodiscard]] bool is_finite() const;
  [[nodiscard]] double generator(std::size_t variable, std::size_t index) const {
    return row(variable)[index];
  }
  /// The part of a side's radius that does not stem from the assigned box.
  [[nodiscard]] double excess(std::size_t variable) const;

  /// Shrinks `box`, keeping its points that lie in this set and have normal . x in `allowed`.
  /// Returns false if there are none.
  [[nodiscard]] bool cut(std::span<const double> normal, Interval allowed, std::span<Interval> box) const;
  /// Shrinks `box`, keeping its points that lie in this set.
  [[nodiscard]] bool trim(std::span<Interval> box) const;
  /// Shrinks this set, keeping its points that lie in `box`.
  void shrink_to(BoxView<Interval> box);

 private:
  [[nodiscard]] const double* row(std::size_t variable) const { return &generators_[variable * capacity_]; }
  [[nodiscard]] double* row(std::size_t variable) { return &generators_[variable * capacity_]; }
  /// The generators in use, rounded up to whole vectors. The columns past `count_` hold zeros.
  [[nodiscard]] std::size_t padded_count() const { return padded_to_quads(count_); }
  void measure();
  void merge_into_parallelotope(std::size_t first);
  void restrict_generator(std::size_t index, const Interval& range);

  std::size_t dimension_;
  std::size_t spare_;
  std::size_t capacity_;
  std::size_t count_ = 0;
  std::vector<double> centre_;
  std::vector<double> generators_;
  /// For each variable, at least the sum of its row of |G|.
  std::vector<double> reach_;
  std::vector<double> slack_;
  /// The known part of the slack: r lies within slack - |residue| of it. It keeps what the centre cannot
  /// hold.
  std::vector<double> residue_;
  mutable std::vector<double> scratch_;
  mutable std::vector<double> normal_;
  std::vector<std::size_t> ranking_;
};

}  // namespace quasar
