#include "merge_plan.hpp"

#include <cmath>
#include <numeric>

#include "../../sets/rows.hpp"
#include "quasar/numeric/simd.hpp"

namespace quasar {
namespace {

/// Two hosts closer than this, as the square of a sine, span no plane worth using.
constexpr double least_separation = 1e-10;

/// The place of the largest positive score, or 0. `scores` gives them four at a time.
template <class Scores>
std::size_t best_of(std::size_t count, Scores scores) {
  Quad best{};
  Quad where{};
  Quad places{0, 1, 2, 3};
  for (std::size_t k = 0; k < count; k += 4, places += 4) {
    const Quad score = scores(k);
    where = score > best ? places : where;
    best = score > best ? score : best;
  }
  int lane = 0;
  for (int other = 1; other < 4; ++other) lane = best[other] > best[lane] ? other : lane;
  return static_cast<std::size_t>(where[lane]);
}

class Planner {
 public:
  /// `chosen` are the columns to work on, with their lengths in `norms`.
  Planner(const Matrix& vectors, std::span<const std::size_t> chosen, std::span<const double> norms)
      : chosen_(chosen),
        norms_(norms),
        boxing_(0.8 * std::sqrt(static_cast<double>(vectors.rows()))),
        left_(padded_to_quads(chosen.size())),
        options_(chosen.size()) {
    Matrix units(vectors.rows(), chosen.size());
    for (std::size_t k = 0; k < chosen.size(); ++k) {
      const double factor = 1 / norms[chosen[k]];
      for (std::size_t i = 0; i < vectors.rows(); ++i) units(i, k) = factor * vectors(i, chosen[k]);
      lengths_.push_back(norms[chosen[k]]);
      left_[k] = 1;
    }
    multiply(units.transposed(), units, cosines_);
    for (std::size_t k = 0; k < chosen.size(); ++k) find_hosts(k);
  }

  Merge next() {
    for (;;) {
      const std::size_t k = cheapest();
      const Merge& merge = options_[k].merge;
      if (left_[merge.hosts[0]] != 0 && left_[merge.hosts[1]] != 0) return take(k);
      find_hosts(k);
    }
  }

 private:
  struct Option {
    /// Between unit vectors, by their places in `chosen_`.
    Merge merge;
    double loss = 0;
  };

  [[nodiscard]] std::size_t cheapest() const {
    std::size_t best = 0;
    double least = infinity;
    for (std::size_t k = 0; k < options_.size(); ++k) {
      const double loss = options_[k].loss * lengths_[k];
      if (left_[k] == 0 || (loss >= least && left_[best] != 0)) continue;
      best = k;
      least = loss;
    }
    return best;
  }

  Merge take(std::size_t k) {
    Merge merge = options_[k].merge;
    left_[k] = 0;
    merge.removed = chosen_[k];
    for (std::size_t h = 0; h < 2; ++h) {
      lengths_[merge.hosts[h]] += lengths_[k] * std::abs(merge.factors[h]);
      merge.hosts[h] = chosen_[merge.hosts[h]];
      merge.factors[h] *= norms_[merge.removed] / norms_[merge.hosts[h]];
    }
    return merge;
  }

  /// The most parallel one, and the one that explains most of the rest from the other side.
  [[nodiscard]] std::array<std::size_t, 2> nearest_pair(const double* own) const {
    const std::size_t first = best_of(left_.size(), [&](std::size_t k) {
      return (absolute(rows::load(own + k)) + 1) * rows::load(&left_[k]);
    });
    const double* const firsts = cosines_.row(first);
    const std::size_t second = best_of(left_.size(), [&](std::size_t k) {
      const Quad between = rows::load(firsts + k);
      const Quad separation = 1 - (between * between);
      const Quad gain = rows::load(own + k) - (own[first] * between);
      const Quad remains = (own[first] - (between * rows::load(own + k))) * own[first];
      const Quad score = gain * gain / separation * rows::load(&left_[k]);
      const auto is_across =
          (separation > least_separation) & (gain * rows::load(own + k) > 0) & (remains > 0);
      return is_across ? score : Quad{};
    });
    return {first, second};
  }

  void find_hosts(std::size_t k) {
    const double* const own = cosines_.row(k);
    std::array<std::size_t, 2> hosts{};
    left_[k] = 0;
    run_vectorised([&] { hosts = nearest_pair(own); });
    const double between = cosines_(hosts[0], hosts[1]);
    const double separation = 1 - (between * between);
    options_[k] = option({k, {hosts[0], hosts[0]}, {own[hosts[0]], 0}});
    if (left_[hosts[1]] != 0 && separation > least_separation) {
      const Option both = option({k,
                                  hosts,
                                  {(own[hosts[0]] - (between * own[hosts[1]])) / separation,
                                   (own[hosts[1]] - (between * own[hosts[0]])) / separation}});
      if (both.loss < options_[k].loss) options_[k] = both;
    }
    left_[k] = 1;
  }

  [[nodiscard]] Option option(const Merge& merge) const {
    const double* const own = cosines_.row(merge.removed);
    const double rest =
        1 - (merge.factors[0] * own[merge.hosts[0]]) - (merge.factors[1] * own[merge.hosts[1]]);
    return {merge, std::abs(merge.factors[0]) + std::abs(merge.factors[1]) - 1 +
                       (boxing_ * std::sqrt(std::max(rest, 0.0)))};
  }

  std::span<const std::size_t> chosen_;
  std::span<const double> norms_;
  /// By how much boxing lengthens a typical vector.
  double boxing_;
  /// 1 for each vector that is left, else 0.
  std::vector<double> left_;
  std::vector<double> lengths_;
  std::vector<Option> options_;
  Matrix cosines_;
};

}  // namespace

std::vector<Merge> plan_merges(const Matrix& vectors, std::size_t order, double dust) {
  std::vector<double> norms(vectors.columns());
  for (std::size_t i = 0; i < vectors.rows(); ++i) {
    for (std::size_t j = 0; j < norms.size(); ++j) norms[j] += vectors(i, j) * vectors(i, j);
  }
  for (double& norm : norms) norm = norm < largest_magnitude ? std::sqrt(norm) : 0;
  std::vector<std::size_t> chosen(norms.size());
  std::iota(chosen.begin(), chosen.end(), 0);
  std::ranges::sort(chosen, std::greater(), [&norms](std::size_t j) { return std::pair(norms[j], j); });

  std::vector<Merge> merges;
  for (double room = dust * std::accumulate(norms.begin(), norms.end(), 0.0); !chosen.empty();
       chosen.pop_back()) {
    room -= norms[chosen.back()];
    if (room < 0 && norms[chosen.back()] > least_magnitude) break;
    merges.push_back({.removed = chosen.back()});
  }
  if (chosen.size() <= std::max<std::size_t>(order, 2)) return merges;
  Planner planner(vectors, chosen, norms);
  for (std::size_t left = chosen.size(); left > std::max<std::size_t>(order, 2); --left)
    merges.push_back(planner.next());
  return merges;
}

}  // namespace quasar
