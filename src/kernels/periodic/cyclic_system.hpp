/// The cyclic block bidiagonal system behind swaps, where it is a periodic Sylvester equation, and
/// eigenvectors: D_i·x_i + E_i·x_{i+1} = f_i for i < k, with x_k = x_0.
#pragma once

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include "kernels/rotation.hpp"

namespace isotrope::periodic {

/// Blocks have order `Size`. Solved by rotations in O(k), since elimination may grow exponentially here.
template <class Scalar, int Size>
class CyclicSystem {
 public:
  using Block = std::array<Scalar, Size>;

  explicit CyclicSystem(std::size_t period) : rows_(period * Size), solution_(period) {}

  /// Must precede each new system.
  void clear() { std::ranges::fill(rows_, Row{}); }
  /// An entry of E_i if `following`, else of D_i.
  Scalar& coefficient(std::size_t i, bool following, int row, int column) {
    return rows_[i * Size + row][(following ? next : own) + column];
  }
  Scalar& right_side(std::size_t i, int row) { return rows_[i * Size + row][side]; }

  /// A singular system is perturbed by a rounding error.
  const std::vector<Block>& solve() {
    const std::size_t period = solution_.size();
    for (std::size_t i = 0; i < period; ++i) equilibrate(equation(i));
    // The last equation is carried along the others, and loses one unknown to each.
    Row* const carry = equation(period - 1);
    move_columns(carry, own, last);
    move_columns(carry, next, own);
    for (std::size_t i = 0; i + 1 < period; ++i) {
      triangularize(equation(i), carry);
      move_columns(carry, next, own);
    }
    double terms = 0;
    for (int r = 0; r < Size; ++r) {
      for (int c = 0; c < Size; ++c) {
        terms = std::max(terms, magnitude(carry[r][own + c]) + magnitude(carry[r][last + c]));
        carry[r][own + c] += std::exchange(carry[r][last + c], 0);
      }
    }
    triangularize(carry, nullptr);
    solution_.back() = substitute(carry, {}, {}, epsilon * terms);
    for (std::size_t i = period - 1; i-- > 0;)
      solution_[i] = substitute(equation(i), solution_[i + 1], solution_.back(), 0);
    return solution_;
  }

 private:
  /// A row holds the coefficients of x_i, x_{i+1} and x_{k−1}, and the right side.
  static constexpr int own = 0, next = Size, last = 2 * Size, side = 3 * Size;
  using Row = std::array<Scalar, side + 1>;

  Row* equation(std::size_t i) { return &rows_[i * Size]; }

  static void equilibrate(Row* rows) {
    double scale = 0;
    for (int r = 0; r < Size; ++r)
      for (int c = 0; c < last; ++c) scale = std::max(scale, magnitude(rows[r][c]));
    if (scale == 0)
      for (int r = 0; r < Size; ++r) scale = std::max(scale, magnitude(rows[r][side]));
    const double factor = 1 / std::max(scale, std::numeric_limits<double>::min());
    for (int r = 0; r < Size; ++r)
      for (Scalar& entry : rows[r]) entry *= factor;
  }

  static void move_columns(Row* rows, int from, int to) {
    for (int r = 0; r < Size; ++r)
      for (int c = 0; c < Size; ++c) rows[r][to + c] = std::exchange(rows[r][from + c], 0);
  }

  static void eliminate(Row& pivot, Row& other, int column) {
    if (other[column] == Scalar(0)) return;
    const auto g = zeroing_second(pivot[column], other[column]);
    for (int c = column; c <= side; ++c) g.apply(pivot[c], other[c]);
  }

  static void triangularize(Row* rows, Row* carry) {
    for (int c = 0; c < Size; ++c) {
      for (int r = c + 1; r < Size; ++r) eliminate(rows[c], rows[r], c);
      for (int r = 0; carry != nullptr && r < Size; ++r) eliminate(rows[c], carry[r], c);
    }
  }

  static Block substitute(const Row* rows, const Block& following, const Block& final, double least_pivot) {
    Block x{};
    for (int r = Size - 1; r >= 0; --r) {
      Scalar sum = rows[r][side];
      for (int c = 0; c < Size; ++c) sum -= rows[r][next + c] * following[c] + rows[r][last + c] * final[c];
      for (int c = r + 1; c < Size; ++c) sum -= rows[r][c] * x[c];
      const Scalar pivot = magnitude(rows[r][r]) > least_pivot ? rows[r][r] : least_pivot;
      x[r] = sum / (pivot == Scalar(0) ? epsilon : pivot);
    }
    return x;
  }

  std::vector<Row> rows_;
  std::vector<Block> solution_;
};

}  // namespace isotrope::periodic
