#include "waves/band_edges.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "isotrope/core/errors.hpp"
#include "kernels/periodic_schur.hpp"
#include "krylov/anasazi.hpp"

namespace isotrope {
namespace {

/// Kx = sMx with s = ω², for one ratio λ = ±1 of the faces.
class PeriodicPencil {
 public:
  PeriodicPencil(const Model& model, const RealVector& stiffness, double ratio)
      : bloch_(model.bloch()),
        ratio_(ratio),
        stiffness_weights_(stiffness),
        mass_weights_(model.mass_weights()),
        mass_(bloch_.terms().make_sum(false)),
        shifted_(bloch_.terms().make_sum(false)),
        factors_(bloch_, BlochPart::folded, SystemKind::symmetric, SparseSolver::mumps, true) {
    bloch_.terms().add_up(mass_weights_, mass_);
  }

  [[nodiscard]] int factorizations() const { return factorizations_; }

  /// Ascending. Returns false if some could not be found.
  bool find(double low, double high, std::vector<double>& squares) {
    const Index below_high = count_below(high);
    return find(low, high, below_high, squares);
  }

 private:
  /// Also leaves K − sM factorised. An s that is an eigenvalue is moved by rounding.
  Index count_below(double s) {
    for (const double nudge : {0.0, 1e-10, 1e-7}) {
      shift_ = s * (1 + nudge);
      bloch_.terms().add_up(stiffness_weights_ - shift_ * mass_weights_, shifted_);
      ++factorizations_;
      if (factors_.factorize(shifted_, ratio_)) return factors_->negative_pivots();
    }
    throw SolveError("the cell is singular at every frequency: some motion has neither stiffness nor mass");
  }

  /// Halves a range that holds too many for one Krylov space, or in which some were missed.
  bool find(double low, double high, Index below_high, std::vector<double>& squares, int depth = 0) {
    constexpr Index most_at_once = 60;
    constexpr int deepest = 12;
    const Index count = below_high - count_below(low);
    if (count <= 0) return true;
    if (count <= most_at_once || depth == deepest) {
      const std::vector<double> found = above_shift(count, high);
      if (std::ssize(found) == count || depth == deepest) {
        squares.insert(squares.end(), found.begin(), found.end());
        return std::ssize(found) == count;
      }
    }
    const double middle = std::pow((std::sqrt(low) + std::sqrt(high)) / 2, 2);
    const bool lower = find(low, middle, count_below(middle), squares, depth + 1);
    return find(middle, high, below_high, squares, depth + 1) && lower;
  }

  [[nodiscard]] RealMatrix times(const SparseMatrix& matrix, const RealMatrix& x) const {
    RealMatrix u(bloch_.layout().size(), x.cols());
    u.topRows(x.rows()) = x;
    bloch_.right_of(u) = ratio_ * bloch_.left_of(x);
    u = matrix.times<double>(u);
    bloch_.left_of(u) += ratio_ * bloch_.right_of(u);
    return u.topRows(x.rows());
  }

  /// The eigenvalues from the shift up to `high`, of which there should be `count`.
  std::vector<double> above_shift(Index count, double high) {
    const Layout& layout = bloch_.folded();
    const RealOperator mass = [&](const RealMatrix& x) { return times(mass_, x); };
    const RealOperator inverse = [&](const RealMatrix& x) { return factors_->solve(mass(x), false); };
    KrylovSchurProblem problem{layout.comm(), inverse, mass, inverse(layout.random<double>(2, 1)), count};
    std::vector<double> squares;
    if (layout.order() <= 2 * problem.basis_size()) squares = all_of_a_small_pencil();
    // A block finds as many copies of an eigenvalue as it has columns.
    for (; layout.order() > 2 * problem.basis_size();
         problem.start = inverse(layout.random<double>(2 * problem.start.cols(), 1))) {
      squares = rayleigh_quotients(krylov_schur(problem).vectors);
      if (keep_range(squares, high) >= count || problem.start.cols() >= count) break;
    }
    keep_range(squares, high);
    return squares;
  }

  Index keep_range(std::vector<double>& squares, double high) const {
    // The inertia has the last word on an eigenvalue that rounding puts just outside.
    constexpr double slack = 1e-9;
    std::erase_if(squares, [&](double s) { return !(s >= shift_ * (1 - slack) && s <= high * (1 + slack)); });
    std::ranges::sort(squares);
    return std::ssize(squares);
  }

  /// Of the vectors whose residual shows them to be eigenvectors.
  [[nodiscard]] std::vector<double> rayleigh_quotients(const RealMatrix& x) const {
    constexpr double largest_residual = 1e-3;  // Relative to the forces of inertia; the error is its square.
    const RealMatrix elastic = times(shifted_, x);
    const RealMatrix inertial = times(mass_, x);
    std::vector<double> squares;
    for (Index j = 0; j < x.cols(); ++j) {
      const Comm& comm = bloch_.comm();
      const double above = comm.sum(x.col(j).dot(elastic.col(j))) / comm.sum(x.col(j).dot(inertial.col(j)));
      const double residual = column_norms(comm, elastic.col(j) - above * inertial.col(j))(0);
      if (residual <= largest_residual * (shift_ + above) * column_norms(comm, inertial.col(j))(0))
        squares.push_back(shift_ + above);
    }
    return squares;
  }

  [[nodiscard]] std::vector<double> all_of_a_small_pencil() const {
    const Layout& layout = bloch_.folded();
    const RealMatrix identity = layout.identity();
    Product<double> pencil{
        {{whole(layout, times(mass_, identity)), +1}, {whole(layout, times(shifted_, identity)), -1}}};
    reduce_to_hessenberg_triangular(pencil);
    std::vector<double> squares;
    for (const auto& value : periodic_eigenvalues(pencil))
      squares.push_back(shift_ + (1.0 / value.value()).real());
    return squares;
  }

  const BlochOperator& bloch_;
  double ratio_;
  RealVector stiffness_weights_, mass_weights_;
  SparseMatrix mass_, shifted_;
  BlochFactorization<double> factors_;
  double shift_ = 0;
  int factorizations_ = 0;
};

}  // namespace

BandEdges band_edges(const Model& model, double low_hz, double high_hz) {
  BandEdges edges;
  edges.unknowns = model.bloch().folded().order();
  edges.ranks = model.comm().size();
  const double middle_hz = std::sqrt(low_hz * high_hz);
  const RealVector stiffness = model.stiffness_weights(middle_hz);
  if (stiffness != model.stiffness_weights(low_hz) || stiffness != model.stiffness_weights(high_hz)) {
    edges.warnings.push_back(
        fmt::format("a stiffness that varies with frequency is taken at {:.4g} Hz", middle_hz));
  }
  for (const double ratio : {1.0, -1.0}) {
    PeriodicPencil pencil(model, stiffness, ratio);
    std::vector<double> squares;
    if (!pencil.find(std::pow(omega_of(low_hz), 2), std::pow(omega_of(high_hz), 2), squares)) {
      edges.converged = false;
      edges.warnings.push_back(
          fmt::format("the band edges with λ = {} are not all that the inertia counts", ratio));
    }
    for (const double s : squares)
      (ratio > 0 ? edges.in_phase_hz : edges.out_of_phase_hz).push_back(std::sqrt(s) / omega_of(1));
    edges.factorizations += pencil.factorizations();
  }
  return edges;
}

}  // namespace isotrope
