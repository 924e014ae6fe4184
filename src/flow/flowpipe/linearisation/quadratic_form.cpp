#include "quadratic_form.hpp"

#include <cmath>

namespace quasar {
namespace {

/// Jacobi's method converges quadratically, and what it leaves is accounted for by the caller.
constexpr int most_sweeps = 6;
constexpr double faint_coupling = 1e-4;
/// Keeps the factor of a flat set's covariance invertible.
constexpr double least_variance_share = 1e-4;

Matrix part_of(const Matrix& matrix, std::span<const std::size_t> kept) {
  Matrix part(kept.size(), kept.size());
  for (std::size_t i = 0; i < kept.size(); ++i) {
    for (std::size_t j = 0; j < kept.size(); ++j) part(i, j) = matrix(kept[i], kept[j]);
  }
  return part;
}

Matrix cholesky(const Matrix& covariance) {
  Matrix factor(covariance.rows(), covariance.rows());
  for (std::size_t i = 0; i < factor.rows(); ++i) {
    for (std::size_t j = 0; j <= i; ++j) {
      double rest = covariance(i, j);
      for (std::size_t k = 0; k < j; ++k) rest -= factor(i, k) * factor(j, k);
      factor(i, j) = j < i
                         ? rest / factor(j, j)
                         : std::sqrt(std::max(rest, 0.0) + (least_variance_share * covariance(i, i)) + 1e-80);
    }
  }
  return factor;
}

void rotate_rows(Matrix& matrix, std::size_t p, std::size_t q, double cosine, double sine) {
  for (std::size_t k = 0; k < matrix.columns(); ++k) {
    const double first = matrix(p, k);
    matrix(p, k) = (cosine * first) - (sine * matrix(q, k));
    matrix(q, k) = (sine * first) + (cosine * matrix(q, k));
  }
}

/// Leaves the eigenvalues on the diagonal, and returns the eigenvectors as rows.
Matrix diagonalise(Matrix& form) {
  const std::size_t n = form.rows();
  Matrix vectors = Matrix::identity(n);
  double size = 0;
  for (std::size_t i = 0; i < n; ++i) size = std::max(size, form.row_norm(i));
  bool has_turned = true;
  for (int sweep = 0; sweep < most_sweeps && std::exchange(has_turned, false); ++sweep) {
    for (std::size_t pair = 0; pair < n * n; ++pair) {
      const std::size_t p = pair / n;
      const std::size_t q = pair % n;
      if (q <= p || !(std::abs(form(p, q)) > faint_coupling * size)) continue;
      const double ratio = (form(q, q) - form(p, p)) / (2 * form(p, q));
      const double tangent = std::copysign(1 / (std::abs(ratio) + std::sqrt(1 + (ratio * ratio))), ratio);
      const double cosine = 1 / std::sqrt(1 + (tangent * tangent));
      const std::array diagonal{form(p, p) - (tangent * form(p, q)), form(q, q) + (tangent * form(p, q))};
      rotate_rows(vectors, p, q, cosine, tangent * cosine);
      rotate_rows(form, p, q, cosine, tangent * cosine);
      form(p, p) = diagonal[0];
      form(q, q) = diagonal[1];
      form(p, q) = form(q, p) = 0;
      for (std::size_t k = 0; k < n; ++k) {
        form(k, p) = form(p, k);
        form(k, q) = form(q, k);
      }
      has_turned = true;
    }
  }
  return vectors;
}

}  // namespace

std::vector<Square> squares_of(const Matrix& form, const Matrix& covariance) {
  std::vector<std::size_t> active;
  for (std::size_t i = 0; i < form.rows(); ++i) {
    if (form.row_norm(i) > 0) active.push_back(i);
  }
  const Matrix factor = cholesky(part_of(covariance, active));
  Matrix half;
  Matrix whitened;
  multiply(part_of(form, active), factor, half);
  multiply(factor.transposed(), half, whitened);
  const Matrix vectors = diagonalise(whitened);

  std::vector<Square> squares;
  for (std::size_t k = 0; k < active.size(); ++k) {
    Square& square = squares.emplace_back(Square{whitened(k, k), std::vector<double>(form.rows())});
    for (std::size_t i = active.size(); i-- > 0;) {
      double rest = vectors(k, i);
      for (std::size_t j = i + 1; j < active.size(); ++j) rest -= factor(j, i) * square.direction[active[j]];
      square.direction[active[i]] = rest / factor(i, i);
    }
  }
  return squares;
}

}  // namespace quasar
