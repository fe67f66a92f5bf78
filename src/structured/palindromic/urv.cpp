/// SA_II of Huang, Lin and Qian (2008), section 3, for a palindromic pencil λZᵀ + Z of even order 2n.
///
/// SA_II is SA_I on ζ²Zᵀ + Z, where the paper's appendix A.2 shows half of the rotations to be mere
/// exchanges. Only the others are done here, which gives the URV form (3.10) at once: with S = Z − Zᵀ, UᵀZV
/// is upper triangular, VᵀSV antitriangular and UᵀSU anti-Hessenberg. Their n × n blocks form the product
/// (3.8), whose eigenvalues are γ = (ζ + 1/ζ)² = λ + 1/λ + 2.
#include "kernels/factorizations.hpp"
#include "kernels/periodic/cycle.hpp"
#include "structured/palindromic/methods.hpp"
#include "structured/reciprocal.hpp"

namespace isotrope::palindromic {
namespace {

/// R1·R4⁻¹·R2·R3⁻¹. Bases 1 and 3 lead back to the two halves of an eigenvector of (3.3).
Product<Complex> urv_product(const ComplexMatrix& z) {
  const Index m = z.rows();
  const Index n = m / 2;
  const Qr<Complex> qr(z);
  const ComplexMatrix q = qr.q(m);
  ComplexMatrix sv = z - z.transpose();
  ComplexMatrix su = q.adjoint() * sv * q.conjugate();
  // The cycle keeps UᵀZV triangular, and its bases are conj(U) and V. It never touches its first factor.
  Product<Complex> triangle{{{ComplexMatrix(m, 0), 1}, {qr.r(), -1}}};
  triangle.bases = {q, ComplexMatrix::Identity(m, m)};
  periodic::Cycle cycle(triangle);
  for (Index low = 0, high = m - 1; low + 1 < high; ++low, --high) {
    const auto turn = [&](const Rotations<Complex>& of_u, const Rotations<Complex>& of_v, Index su_end) {
      rotate_rows<Complex>(su.leftCols(su_end), of_u);
      rotate_columns<Complex>(su.topRows(su_end), conjugated(of_u));
      rotate_rows<Complex>(sv.rightCols(m - low - 1), conjugated(of_v));
      rotate_columns<Complex>(sv.bottomRows(m - low - 1), of_v);
    };
    const Rotations<Complex> down = conjugated(fold_down<Complex>(sv.col(low), low + 1, high));
    turn(cycle.pass_forward(down), down, high + 1);
    const Rotations<Complex> up = fold_up<Complex>(su.col(high), low + 1, high - 1);
    turn(up, cycle.pass_backward(up), high);
  }
  const ComplexMatrix& t = triangle.factors[1].matrix;
  Product<Complex> product{{{su.topRightCorner(n, n).rowwise().reverse(), 1},
                            {t.bottomRightCorner(n, n).transpose().reverse(), -1},
                            {sv.bottomLeftCorner(n, n).colwise().reverse(), 1},
                            {-t.topLeftCorner(n, n), -1}}};
  product.bases = {
      {}, triangle.bases[0].rightCols(n).rowwise().reverse().conjugate(), {}, triangle.bases[1].leftCols(n)};
  return product;
}

/// The pairs of λZᵀ + Z. If `padded`, the pair nearest to (−1, −1) is left out.
Pairs pencil_pairs(const ComplexMatrix& z, bool padded, const PeriodicOptions& options) {
  Product<Complex> product = urv_product(z);
  const auto gamma = periodic_schur(product, options);
  std::vector<Index> positions = finite_positions(gamma);
  if (padded && !positions.empty())
    positions.erase(std::ranges::min_element(positions, {}, [&](Index p) { return gamma[p].scaled.log2(); }));
  const Index count = std::ssize(positions);
  const auto x = periodic_eigenvector_chains(product, positions);
  Pairs pairs{ComplexVector(2 * count), ComplexMatrix(z.rows(), 2 * count)};
  for (Index j = 0; j < count; ++j) {
    const Index p = positions[j];
    const Complex mu = std::sqrt(gamma[p].value());
    const Complex zeta = reciprocal_roots(mu).value;
    pairs.values.segment(2 * j, 2) << zeta * zeta, 1.0 / (zeta * zeta);
    // R1·u = μ·R3·v and R2·v = μ·R4·u each fix the ratio of the halves, unless the equation reads 0 = 0.
    const auto t = [&](std::size_t i) { return product.factors[i].matrix(p, p); };
    const bool first = magnitude(mu * t(3)) + magnitude(t(0)) >= magnitude(t(2)) + magnitude(mu * t(1));
    const ComplexVector u = (first ? mu * t(3) : t(2)) * x[1].col(j);
    const ComplexVector v = (first ? t(0) : mu * t(1)) * x[3].col(j);
    pairs.vectors.col(2 * j) = zeta * u + v;
    pairs.vectors.col(2 * j + 1) = u + zeta * v;
  }
  return pairs;
}

/// W = [U V] with C = UVᵀ − VUᵀ and 2⌊n/2⌋ columns, for a skew C: elimination with complete pivoting (Bunch,
/// 1982).
ComplexMatrix skew_factor(ComplexMatrix c) {
  const Index half = c.rows() / 2;
  ComplexMatrix w = ComplexMatrix::Zero(c.rows(), 2 * half);
  for (Index step = 0; step < half; ++step) {
    Index i = 0;
    Index j = 0;
    if (c.cwiseAbs2().maxCoeff(&i, &j) == 0) break;
    const Complex root = std::sqrt(c(i, j));
    w.col(step) = c.col(i) / root;
    w.col(half + step) = c.col(j) / root;
    for (Index k = 0; k < c.cols(); ++k)
      c.col(k) -= w(k, half + step) * w.col(step) - w(k, step) * w.col(half + step);
    for (const Index k : {i, j}) {
      c.row(k).setZero();
      c.col(k).setZero();
    }
    c.diagonal().setZero();
  }
  return w;
}

}  // namespace

Pairs urv_pairs(const Quadratic& problem, double avoided, const PeriodicOptions& options) {
  const Index n = problem.order();
  const ComplexMatrix& a1 = problem.a1;
  // (3.1), whose eigenvectors are [λx; x]. The sign of A0 is that of λ.
  ComplexMatrix z(2 * n, 2 * n);
  z << a1, a1, -avoided * problem.a0 - a1.transpose(), a1;
  Pairs pairs = pencil_pairs(z, false, options);
  pairs.values *= -avoided;
  // The larger half, where the paper's sum (3.9a) would cancel near λ = −1.
  for (Index j = 0; j < pairs.count(); ++j)
    pairs.vectors.col(2 * j).head(n) = pairs.vectors.col(2 * j).tail(n);
  pairs.vectors.conservativeResize(n, Eigen::NoChange);
  return pairs;
}

/// With P(λ) = λ·S(λ) and the skew P(−1) = W·Y⁻¹·Wᵀ, the Schur complement of λZᵀ − Z for Z = [A1 W; 0 Y] is
/// P(λ)/(λ + 1). Unlike (3.1), this linearisation stays regular when 1 and −1 are eigenvalues. At odd order
/// it has lost the forced −1, and a 1 × 1 block gives the forced 1 a partner.
Pairs anti_palindromic_pairs(const Quadratic& problem, const PeriodicOptions& options) {
  const Index n = problem.order();
  const Index half = n / 2;
  const ComplexMatrix skew = -problem.at(-1);
  const double size = std::max(frobenius_norm(skew), frobenius_norm(problem.a1)) / std::sqrt(n);
  ComplexMatrix z = ComplexMatrix::Zero(2 * n, 2 * n);
  z.topLeftCorner(n, n) = problem.a1;
  z.block(0, n, n, 2 * half) = size * skew_factor(skew / size);
  z.block(n, n + half, half, half).diagonal().setConstant(-size);
  z.block(n + half, n, half, half).diagonal().setConstant(size);
  if (n % 2 == 1) z(2 * n - 1, 2 * n - 1) = size;
  Pairs pairs = pencil_pairs(z, n % 2 == 1, options);
  pairs.values = -pairs.values;
  pairs.vectors.conservativeResize(n, Eigen::NoChange);
  return pairs;
}

}  // namespace isotrope::palindromic
