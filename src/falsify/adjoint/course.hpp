// A simulated run, kept step by step so that it can be walked backwards.
#pragma once

#include "reset_map.hpp"

namespace quasar::adjoint {

class Course {
 public:
  /// A flow under constant controls, from one node to another, and what ended it.
  struct Leg {
    std::size_t mode = 0;
    std::size_t branch = 0;
    std::size_t earlier_jumps = 0;
    std::vector<double> controls;
    std::size_t first = 0;
    std::size_t last = 0;
    double speed = 0;
    /// The term whose zero ended the flow.
    const Term* event = nullptr;
    std::optional<std::size_t> jump;
    ResetMap* reset = nullptr;
    /// Whether the jump could have come at another time.
    bool has_leeway = false;
  };

  void clear(std::size_t dimension);
  void add_node(double time, std::span<const double> state, std::span<const double> rates);
  /// Drops what comes after a time, which lies between a node of the leg and the next, or at its last.
  void cut(std::size_t leg, std::size_t node, double time);

  [[nodiscard]] std::size_t nodes() const { return times_.size(); }
  [[nodiscard]] double time(std::size_t node) const { return times_[node]; }
  [[nodiscard]] double length() const { return times_.empty() ? 0 : times_.back(); }
  [[nodiscard]] std::span<const double> state(std::size_t node) const {
    return std::span(values_).subspan(2 * node * dimension_, dimension_);
  }
  [[nodiscard]] std::span<const double> rates(std::size_t node) const {
    return std::span(values_).subspan(((2 * node) + 1) * dimension_, dimension_);
  }
  /// Hermite's cubic between a node and the next.
  void interpolate(std::size_t node, double time, std::span<double> result) const;

  std::vector<Leg> legs;

 private:
  std::size_t dimension_ = 0;
  std::vector<double> times_;
  /// Each node's state, then its rates.
  std::vector<double> values_;
};

/// The cubic with these values and slopes at 0 and 1.
[[nodiscard]] inline double hermite(double at, double first, double first_slope, double last,
                                    double last_slope) {
  const double rise = last - first;
  return first +
         (at * (rise + ((1 - at) * (((1 - at) * (first_slope - rise)) - (at * (last_slope - rise))))));
}

}  // namespace quasar::adjoint
