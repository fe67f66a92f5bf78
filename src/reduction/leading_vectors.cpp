#include "reduction/leading_vectors.hpp"

#include "core/blocks.hpp"
#include "core/lapack.hpp"
#include "isotrope/core/errors.hpp"
#include "sparse/threads.hpp"

namespace isotrope {
namespace {

/// G ≈ PLLᵀPᵀ, up to the first pivot that is no more than `least`.
struct PivotedCholesky {
  RealMatrix l;
  /// Row i of L is row `order[i]` of G.
  std::vector<int> order;

  PivotedCholesky(RealMatrix gram, Index most, double least) : l(std::move(gram)), order(l.rows()) {
    const auto n = static_cast<int>(l.rows());
    int rank = 0;
    RealVector work(2 * n);
    if (n > 0 && l.allFinite() && l.diagonal().maxCoeff() > least)
      LAPACKE_dpstrf_work(LAPACK_COL_MAJOR, 'L', n, l.data(), n, order.data(), &rank, least, work.data());
    l.conservativeResize(n, std::min<Index>(rank, most));
    l.triangularView<Eigen::StrictlyUpper>().setZero();
    for (int& row : order) --row;
  }
};

RealMatrix from_root(const Comm& comm, const auto& work) {
  RealMatrix result;
  comm.agree([&] {
    if (comm.is_root()) result = work();
  });
  broadcast(comm, result);
  return result;
}

}  // namespace

RealMatrix gram_matrix(const Comm& comm, ConstRealView a) {
  constexpr Index panel = 48;
  RealMatrix gram = RealMatrix::Zero(a.cols(), a.cols());
  parallel_for(a.rows() > 0 ? (a.cols() + panel - 1) / panel : 0, [&](Index k) {
    const Index rest = a.cols() - k * panel;
    gram.bottomRightCorner(rest, rest).leftCols(std::min(panel, rest)).noalias() =
        a.rightCols(rest).transpose() * a.middleCols(k * panel, std::min(panel, rest));
  });
  return mirrored(summed(comm, std::move(gram)));
}

/// Pivoting picks the vectors that span most, and the eigenvectors of LᵀL then turn them to the main axes.
RealMatrix leading_combinations(const Comm& comm, const RealMatrix& gram, Index most, double least,
                                double share) {
  return from_root(comm, [&] {
    constexpr Index oversampling = 24;
    // Many vectors that each hold this part of a singular value could still make up one that counts.
    constexpr double negligible = 0.15;
    const double floor = negligible * std::max(least, share * std::sqrt(gram.diagonal().maxCoeff()));
    const PivotedCholesky factor(gram, most + oversampling, floor * floor);
    const auto rank = static_cast<int>(factor.l.cols());
    if (rank == 0) return RealMatrix(gram.rows(), 0);
    RealMatrix axes = -factor.l.transpose() * factor.l;
    RealVector values(rank);
    if (LAPACKE_dsyevd(LAPACK_COL_MAJOR, 'V', 'L', rank, axes.data(), rank, values.data()) != 0)
      throw SolveError("the residuals' singular vectors have not converged");
    values = (-values).cwiseMax(0).cwiseSqrt();
    const Index count = std::min(most, (values.array() > std::max(least, share * values(0))).count());
    RealMatrix combinations(gram.rows(), count);
    combinations(factor.order, Eigen::all) =
        RealMatrix(factor.l * axes.leftCols(count)) * values.head(count).cwiseInverse().asDiagonal();
    return combinations;
  });
}

RealMatrix orthonormalizing(const Comm& comm, const RealMatrix& gram, Index most, double least) {
  return from_root(comm, [&] {
    const RealVector scale =
        gram.diagonal().unaryExpr([](double square) { return square > 0 ? 1 / std::sqrt(square) : 0; });
    PivotedCholesky factor(scale.asDiagonal() * (gram + gram.transpose()) * (scale / 2).asDiagonal(), most,
                           least);
    const auto rank = static_cast<int>(factor.l.cols());
    RealMatrix change = RealMatrix::Zero(gram.rows(), rank);
    if (rank == 0) return change;
    LAPACKE_dtrtri_work(LAPACK_COL_MAJOR, 'L', 'N', rank, factor.l.data(), static_cast<int>(factor.l.rows()));
    for (int i = 0; i < rank; ++i)
      change.row(factor.order[i]) = scale(factor.order[i]) * factor.l.col(i).head(rank).transpose();
    return change;
  });
}

}  // namespace isotrope
