/// SA_I of Huang, Lin and Qian (2008), section 2 and appendix A.1. The (S + S⁻¹)-transform (2.4) is kept as
/// the pencil of two skew matrices, (K − μN)·J, on which the paper's pairs of transformations are
/// congruences:
///
///     [ Ka   Kb ]       [ Na   Nb ]     [ A1 − A1ᵀ     A0    ]       [  0   −A1 ]
///     [ −Kbᵀ Kd ]  − μ  [ −Nbᵀ 0  ]  =  [   −A0     A1 − A1ᵀ ]  − μ  [ A1ᵀ   0  ].
///
/// Once Kd = 0, the pencil Kb − μNb holds each μ = λ + 1/λ once.
#include "core/structure.hpp"
#include "core/views.hpp"
#include "isotrope/core/errors.hpp"
#include "kernels/factorizations.hpp"
#include "kernels/periodic/cycle.hpp"
#include "structured/palindromic/methods.hpp"
#include "structured/reciprocal.hpp"

namespace isotrope::palindromic {
namespace {

class PatelReduction {
 public:
  PatelReduction(const Quadratic& problem)
      : n_(problem.order()),
        kd_(problem.a1 - problem.a1.transpose()),
        ka_(kd_),
        na_(ComplexMatrix::Zero(n_, n_)) {
    const Qr<Complex> qr(-problem.a1);
    const ComplexMatrix q = qr.q(n_);
    pencil_.factors = {{q.adjoint() * problem.a0, 1}, {qr.r(), -1}};
    ka_ = q.adjoint() * ka_ * q.conjugate();
    // The congruence is [conj(bases[0]) bases[1]].
    pencil_.bases.assign(2, ComplexMatrix::Zero(2 * n_, n_));
    pencil_.bases[0].topRows(n_) = q;
    pencil_.bases[1].bottomRows(n_).setIdentity();
  }

  /// (Kb, Nb) in Hessenberg-triangular form. Basis 1 takes its eigenvectors to those of the whole pencil.
  Product<Complex> reduced() && {
    periodic::Cycle cycle(pencil_);
    for (Index j = 0; j + 1 < n_; ++j) {
      const Rotations<Complex> down = conjugated(fold_down<Complex>(kd_.col(j), j + 1, n_ - 1));
      turn(j, cycle.pass_forward(down), down, j);
      exchange_halves(j);
      const Rotations<Complex> up = fold_up<Complex>(kb().col(j), j + 1, n_ - 1);
      turn(j, up, cycle.pass_backward(up), j + 1);
    }
    pencil_.bases[0] = {};
    return std::move(pencil_);
  }

 private:
  ComplexMatrix& kb() { return pencil_.factors[0].matrix; }
  ComplexMatrix& nb() { return pencil_.factors[1].matrix; }

  /// Applies the rotations of both halves to all but Nb, which has had them. Column j of Kd is done, and so
  /// are the columns of Kb before `first_column`.
  void turn(Index j, const Rotations<Complex>& upper, const Rotations<Complex>& lower, Index first_column) {
    rotate_rows<Complex>(kb().rightCols(n_ - first_column), upper);
    rotate_columns<Complex>(kb(), lower);
    rotate_columns<Complex>(kd_.bottomRows(n_ - j - 1), lower);
    rotate_rows<Complex>(kd_.rightCols(n_ - j - 1), conjugated(lower));
    pending_.insert(pending_.end(), upper.begin(), upper.end());
  }

  /// The rotation in the plane (n, 2n) that annihilates Kd(n, j). It leaves the zero block of N alone, as the
  /// last row of Nb has one entry, and a skew 2 × 2 matrix is kept by any congruence of determinant 1.
  void exchange_halves(Index j) {
    for (ComplexMatrix* skew : {&ka_, &na_}) {
      rotate_rows<Complex>(*skew, pending_);
      rotate_columns<Complex>(*skew, conjugated(pending_));
    }
    pending_.clear();
    const Index last = n_ - 1;
    const auto g = zeroing_second(kb()(last, j), kd_(last, j));
    for (Index i = 0; i < last; ++i) {
      g.apply(ka_(i, last), kb()(i, last));
      g.apply(na_(i, last), nb()(i, last));
      if (i >= j) g.apply(kb()(last, i), kd_(last, i));
      ka_(last, i) = -ka_(i, last);
      na_(last, i) = -na_(i, last);
      kd_(i, last) = -kd_(last, i);
    }
    for (Index i = 0; i < 2 * n_; ++i) {
      Complex upper = std::conj(pencil_.bases[0](i, last));
      g.apply(upper, pencil_.bases[1](i, last));
      pencil_.bases[0](i, last) = std::conj(upper);
    }
  }

  Index n_;
  ComplexMatrix kd_;
  ComplexMatrix ka_;
  ComplexMatrix na_;
  Product<Complex> pencil_;
  /// Rotations that Ka and Na have yet to see.
  Rotations<Complex> pending_;
};

}  // namespace

std::vector<Index> finite_positions(const ProductEigenvalues& values) {
  std::vector<Index> positions;
  for (Index p = 0; p < std::ssize(values); ++p) {
    if (values[p].kind == ProductEigenvalue::Kind::singular) refuse_singular("problem");
    if (magnitude(values[p].value()) < 1 / std::numeric_limits<double>::min()) positions.push_back(p);
  }
  return positions;
}

Pairs patel_pairs(const Quadratic& problem, const PeriodicOptions& options) {
  const Index n = problem.order();
  Product<Complex> pencil = PatelReduction(problem).reduced();
  const auto mu = periodic_schur(pencil, options);
  const std::vector<Index> positions = finite_positions(mu);
  const Index count = std::ssize(positions);
  const ComplexMatrix z = periodic_eigenvectors(pencil, positions, 1);
  Pairs pairs{ComplexVector(2 * count), ComplexMatrix(n, 2 * count)};
  for (Index j = 0; j < count; ++j) {
    const ReciprocalPair roots = reciprocal_roots(mu[positions[j]].value());
    pairs.values.segment(2 * j, 2) << roots.value, roots.reciprocal;
    // Theorem 2.2.
    pairs.vectors.col(2 * j) = roots.value * z.col(j).head(n) + z.col(j).tail(n);
    pairs.vectors.col(2 * j + 1) = z.col(j).head(n) + roots.value * z.col(j).tail(n);
  }
  return pairs;
}

}  // namespace isotrope::palindromic
