#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

namespace quasar {

/// About the spectral radius of |A|, which does not depend on the variables' units. A heuristic.
/// `add_image(v, sum)` adds |A| v to `sum`.
template <class AddImage>
[[nodiscard]] double spectral_radius(std::size_t dimension, AddImage add_image) {
  constexpr int warm_up = 6;
  std::vector<double> vector(dimension, 1);
  std::vector<double> image(dimension);
  double root = 1;
  for (int k = 0; k < warm_up + 8; ++k) {
    std::ranges::fill(image, 0);
    add_image(vector, image);
    const double growth = std::ranges::max(image);
    if (growth == 0) return 0;
    for (std::size_t i = 0; i < dimension; ++i) vector[i] = image[i] / growth;
    if (k >= warm_up) root *= std::sqrt(std::sqrt(std::sqrt(growth)));
  }
  return root;
}

}  // namespace quasar
