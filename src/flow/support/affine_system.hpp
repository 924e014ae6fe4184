// A system with one affine flow, x' = A x + B u + d, in sparse form. Needs upward rounding.
#pragma once

#include "../flowpipe/linearisation/affine_split.hpp"
#include "quasar/flow/flowpipe/matrix.hpp"
#include "quasar/model/system.hpp"

namespace quasar {

struct AffineSystem {
  /// Nothing unless the system has one mode, no jump, an affine flow and bounded states.
  [[nodiscard]] static std::optional<AffineSystem> of(const System& system, const Term& watched);

  [[nodiscard]] std::size_t dimension() const { return states.size(); }
  /// Sets `result`, which has an entry for each variable, then for each control, then for the drift, to about
  /// `direction` times [A B d].
  void pull_back(const double* direction, double* result) const;

  struct Entry {
    std::size_t column;
    double value;
  };

  /// The rows of [A B d], for controls in [-1, 1].
  std::vector<std::vector<Entry>> rows;
  std::size_t controls = 0;
  std::size_t entries = 0;
  /// For each row, at least its size on `states`, and at least how far the true rate can be from it.
  std::vector<double> loads;
  std::vector<double> blurs;
  /// About the spectral radius of |A|.
  double rate = 0;

  /// Around the states at the start of a run, and at any time. Both are bounded, and neither is empty.
  Box start;
  Box states;

  /// Linear functions of the state.
  std::vector<AffineSum> outputs;
  /// Over the outputs. It holds in every unsafe state.
  Formula unsafe;
  /// The term that is to be watched, over the outputs.
  Term watched;
};

}  // namespace quasar
