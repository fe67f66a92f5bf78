#include "kernels/thin_product.hpp"

#include <gtest/gtest.h>

#include "core/random.hpp"

namespace isotrope {
namespace {

/// Small whole numbers, whose products have no rounding.
template <class Scalar>
Matrix<Scalar> whole_numbers(Index rows, Index columns, std::uint64_t seed) {
  Matrix<Scalar> a(rows, columns);
  for (Index k = 0; Scalar & entry : a.reshaped()) {
    entry = std::round(4 * random_at(seed, k++));
    if constexpr (is_complex<Scalar>) entry.imag(std::round(4 * random_at(seed, k++)));
  }
  return a;
}

/// All three are blocks of larger matrices, so a write outside C shows, and so does a read outside A or B.
template <class Scalar>
void expect_exact_products(Index rows, Index depth, Index columns) {
  SCOPED_TRACE(testing::Message() << rows << " × " << depth << " × " << columns);
  const auto framed = [](const Matrix<Scalar>& a) {
    Matrix<Scalar> all = Matrix<Scalar>::Constant(a.rows() + 3, a.cols() + 2, std::nan(""));
    all.block(1, 1, a.rows(), a.cols()) = a;
    return all;
  };
  const Matrix<Scalar> a = whole_numbers<Scalar>(rows, depth, 1);
  const Matrix<Scalar> b = whole_numbers<Scalar>(depth, columns, 2);
  const Matrix<Scalar> before = whole_numbers<Scalar>(rows + 3, columns + 2, 3);
  Matrix<Scalar> expected = before;
  expected.block(2, 1, rows, columns) -= 2 * a.lazyProduct(b);

  Matrix<Scalar> c = before;
  add_product(c.block(2, 1, rows, columns), framed(a).block(1, 1, rows, depth),
              framed(b).block(1, 1, depth, columns), -2);
  EXPECT_TRUE(c == expected);
  c = before;
  add_inner_product(c.block(2, 1, rows, columns), framed(a.transpose()).block(1, 1, depth, rows),
                    framed(b).block(1, 1, depth, columns), -2);
  EXPECT_TRUE(c == expected);
}

TEST(ThinProduct, IsExactForEveryEdgeOfATile) {
  for (Index columns = 0; columns <= 50; ++columns) {
    for (const Index rows : {0, 1, 7, 8, 12, 23, 24, 25, 61}) {
      const Index depth = (7 * rows + 3 * columns) % 71;
      expect_exact_products<double>(rows, depth, columns);
      expect_exact_products<Complex>(rows, depth, columns);
    }
  }
}

TEST(ThinProduct, IsExactWhereItIsCutForTheCacheAndWhereBlasTakesOver) {
  for (const Index columns : {3, 47, 48, 49, 96, 97}) {
    for (const auto& [rows, depth] : {std::pair(9001, 11), std::pair(11, 9001)}) {
      expect_exact_products<double>(rows, depth, columns);
      expect_exact_products<Complex>(rows, depth, columns);
    }
  }
}

}  // namespace
}  // namespace isotrope
