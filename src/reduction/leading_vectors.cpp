#include "reduction/leading_vectors.hpp"

#include "core/random.hpp"

namespace isotrope {

Svd<double> leading_singular_vectors(const RealMatrix& a, Index most) {
  constexpr Index oversampling = 12;
  constexpr std::uint64_t seed = 210;
  const Index count = std::min({most + oversampling, a.rows(), a.cols()});
  const RealMatrix start = random_vector(a.cols() * count, seed).reshaped(a.cols(), count);
  const RealMatrix range = Qr<double>(a * start).q(count);
  const RealMatrix right = Qr<double>(a.transpose() * range).q(count);
  Svd<double> svd(a * right);
  most = std::min(most, count);
  svd.u = svd.u.leftCols(most).eval();
  svd.v = right * svd.v.leftCols(most);
  svd.values = svd.values.head(most).eval();
  return svd;
}

}  // namespace isotrope
