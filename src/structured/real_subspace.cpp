/// The method of Benner, Mehrmann and Xu (1997) for a Hamiltonian matrix, carried over to a pencil.
///
/// The real pencil [0 K; K 0] − λ·diag(M, M) is even, and its eigenvector (a, b) for λ gives the eigenvector
/// a + b of (K, M). In the bases [Z_top, Z_bottom] of the URV decomposition it is [0 Aᵀ; A ∗] − λ[0 −Eᵀ; E
/// ∗]. Half the eigenvalues of (A, E) are stable, and move to its front. The other stable ones are the
/// opposites of those of the trailing block (A₂, E₂). Their subspace is Z_top·Y + Z_bottom in the trailing
/// columns, for the Y that makes it isotropic in both forms:
///
///     A₂Y + (A₂Y)ᵀ + D = 0,    E₂Y − (E₂Y)ᵀ + W = 0,
///
/// where D and W are the two forms on those columns of Z_bottom. One Lyapunov equation thus takes the place
/// of all swaps between the halves.
#include "structured/real_subspace.hpp"

#include "core/blocks.hpp"
#include "core/lapack.hpp"
#include "kernels/factorizations.hpp"

namespace isotrope {
namespace {

/// The rows a, for `part` 0, or b, for 1, of an extended basis.
RealMatrix embedded_part(ConstRealView z, Index part) {
  const Index n = z.rows() / 4;
  return stacked<double>(z.middleRows(part * n, n), z.middleRows((2 + part) * n, n));
}

/// With F = A₂E₂⁻¹ and the symmetric S = E₂Y + W/2, the equations are FS + SFᵀ = FW/2 + (FW/2)ᵀ − D.
RealMatrix isotropic_graph(const RealMatrix& a, const RealMatrix& e, const RealMatrix& d,
                           const RealMatrix& w) {
  const auto triangle = e.triangularView<Eigen::Upper>();
  const RealMatrix f = triangle.solve<Eigen::OnTheRight>(a);
  const RealMatrix half = f * w;
  RealMatrix s = (half + half.transpose()) / 2 - d;
  const auto n = static_cast<lapack_int>(a.rows());
  double scale = 1;
  if (!f.allFinite() || !s.allFinite() ||
      LAPACKE_dtrsyl(LAPACK_COL_MAJOR, 'N', 'T', 1, n, n, f.data(), n, f.data(), n, s.data(), n, &scale) !=
          0 ||
      scale != 1)
    return {};
  return triangle.solve((s + s.transpose() - w) / 2);
}

}  // namespace

RealMatrix real_stable_basis(const EvenPencil<double>& pencil, const ExtendedForm& form) {
  const Index n = pencil.k.rows() / 2;
  // The extended form is that of [0 −K; K 0]. Of Z_top, only a + b is needed.
  Product<double> product{form.product.factors,
                          {form.product.bases[0], embedded_part(form.product.bases[1], 0) +
                                                      embedded_part(form.product.bases[1], 1)}};
  product.factors[0].matrix(Eigen::seqN(0, n, 2), Eigen::seqN(1, n, 2)) *= -1;
  std::vector<bool> stable;
  for (const ProductEigenvalue& value : periodic_schur(product)) stable.push_back(value.value().real() < 0);
  if (std::count(stable.begin(), stable.end(), true) != n || !reorder(product, stable)) return {};

  const RealMatrix a = embedded_part(product.bases[0].rightCols(n), 0);
  const RealMatrix b = embedded_part(product.bases[0].rightCols(n), 1);
  const RealMatrix coupling = a.transpose() * (pencil.k * b);
  const RealMatrix w = a.transpose() * (pencil.m * a) + b.transpose() * (pencil.m * b);
  const RealMatrix y = isotropic_graph(product.factors[0].matrix.bottomRightCorner(n, n),
                                       product.factors[1].matrix.bottomRightCorner(n, n),
                                       coupling + coupling.transpose(), (w - w.transpose()) / 2);
  if (y.size() == 0 || !y.allFinite()) return {};
  const RealMatrix q = Qr<double>(stacked<double>(y, RealMatrix::Identity(n, n))).q(n);
  RealMatrix& sums = product.bases[1];
  sums.rightCols(n) = beside(sums.rightCols(n), a + b) * q;
  // From an orthonormal basis of the extended subspace, the sums have n singular values √2 and the rest 0.
  return Qr<double>(std::move(sums), Pivoting::columns).q(n);
}

}  // namespace isotrope
