#include "reduction/leading_vectors.hpp"

#include "core/random.hpp"
#include "sparse/threads.hpp"

namespace isotrope {
namespace {

/// On all threads.
RealMatrix shared_product(const auto& a, const RealMatrix& b) {
  RealMatrix result(a.rows(), b.cols());
  parallel_ranges(b.cols(), 16, [&](Index start, Index length) {
    result.middleCols(start, length).noalias() = a * b.middleCols(start, length);
  });
  return result;
}

}  // namespace

Svd<double> leading_singular_vectors(const RealMatrix& a, Index most) {
  constexpr Index oversampling = 12;
  constexpr std::uint64_t seed = 210;
  const Index count = std::min({most + oversampling, a.rows(), a.cols()});
  const RealMatrix start = random_vector(a.cols() * count, seed).reshaped(a.cols(), count);
  const RealMatrix range = Qr<double>(shared_product(a, start)).q(count);
  const RealMatrix right = Qr<double>(shared_product(a.transpose(), range)).q(count);
  Svd<double> svd(shared_product(a, right));
  most = std::min(most, count);
  svd.u = svd.u.leftCols(most).eval();
  svd.v = right * svd.v.leftCols(most);
  svd.values = svd.values.head(most).eval();
  return svd;
}

}  // namespace isotrope
