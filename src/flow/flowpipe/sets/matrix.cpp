#include "quasar/flow/flowpipe/matrix.hpp"

#include "../../sets/rows.hpp"
#include "quasar/numeric/simd.hpp"

namespace quasar {
namespace {

/// Keeps `Lanes` vectors of the result in registers while it goes through the rows.
template <std::size_t Lanes>
void combine_block(const Matrix& matrix, const double* weights, std::size_t first, double* result) {
  std::array<Quad, Lanes> sums{};
  for (std::size_t i = 0; i < matrix.rows(); ++i) {
    if (weights[i] == 0) continue;
#pragma GCC unroll 4
    for (std::size_t k = 0; k < Lanes; ++k)
      sums[k] += weights[i] * rows::load(matrix.row(i) + first + (4 * k));
  }
#pragma GCC unroll 4
  for (std::size_t k = 0; k < Lanes; ++k) rows::store(result + first + (4 * k), sums[k]);
}

void combine(const Matrix& matrix, const double* weights, double* result) {
  std::size_t first = 0;
  for (; first + 16 <= matrix.padded_columns(); first += 16) combine_block<4>(matrix, weights, first, result);
  for (; first < matrix.padded_columns(); first += 4) combine_block<1>(matrix, weights, first, result);
}

}  // namespace

Matrix Matrix::identity(std::size_t size) {
  Matrix result(size, size);
  for (std::size_t i = 0; i < size; ++i) result(i, i) = 1;
  return result;
}

void Matrix::resize_columns(std::size_t columns) {
  if (columns > stride_) {
    Matrix wider;
    wider.reset(rows_, columns, columns / 2);
    for (std::size_t i = 0; i < rows_; ++i) std::copy_n(row(i), columns_, wider.row(i));
    *this = std::move(wider);
  }
  for (std::size_t i = 0; i < rows_ && columns < columns_; ++i)
    std::fill(row(i) + columns, row(i) + columns_, 0);
  columns_ = columns;
}

double Matrix::row_norm(std::size_t index) const {
  double norm = 0;
  run_vectorised([&] { norm = rows::norm(row(index), padded_columns()); });
  return norm;
}

Matrix Matrix::transposed() const {
  Matrix result(columns_, rows_);
  for (std::size_t i = 0; i < rows_; ++i) {
    for (std::size_t j = 0; j < columns_; ++j) result(j, i) = (*this)(i, j);
  }
  return result;
}

void Matrix::combine_rows(const double* weights, double* result) const {
  run_vectorised([&] { combine(*this, weights, result); });
}

void Matrix::add_magnitudes(std::span<const double> vector, std::span<double> sum) const {
  for (std::size_t i = 0; i < rows_; ++i) {
    double total = sum[i];
    for (std::size_t j = 0; j < columns_; ++j) total += std::abs((*this)(i, j)) * vector[j];
    sum[i] = total;
  }
}

bool operator==(const Matrix& a, const Matrix& b) {
  if (a.rows_ != b.rows_) return false;
  for (std::size_t i = 0; i < a.rows_; ++i) {
    if (!std::ranges::equal(a.entries(i), b.entries(i))) return false;
  }
  return true;
}

void multiply(const Matrix& left, const Matrix& right, Matrix& product, std::size_t spare) {
  product.reset(left.rows(), right.columns(), spare);
  run_vectorised([&] {
    for (std::size_t i = 0; i < left.rows(); ++i) combine(right, left.row(i), product.row(i));
  });
}

}  // namespace quasar
