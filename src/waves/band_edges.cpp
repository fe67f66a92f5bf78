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

  /// The eigenvalues below s. It also leaves K − sM factorised. An s that is an eigenvalue is moved by
  /// rounding.
  Index count_below(double s) {
    for (const double nudge : {0.0, 1e-10, 1e-7}) {
      shift_ = s * (1 + nudge);
      bloch_.terms().add_up(stiffness_weights_ - shift_ * mass_weights_, shifted_);
      ++factorizations_;
      if (factors_.factorize(shifted_, ratio_)) return factors_->negative_pivots();
    }
    throw SolveError("the cell is singular at every frequency: some motion has neither stiffness nor mass");
  }

  /// Ascending. Returns false if some could not be found.
  bool find(double low, double high, std::vector<double>& squares) {
    const Index below_high = count_below(high);
    return find(low, high, below_high, squares);
  }

 private:
  /// Halves a range that holds too many for one Krylov space, or in which some were missed.
  bool find(double low, double high, Index below_high, std::vector<double>& squares, int depth = 0) {
    constexpr Index most_at_once = 60;
    constexpr int deepest = 12;
    const Index count = below_high - count_below(low);
    if (count <= 0) return true;
    if (count <= most_at_once || depth == deepest) {
      const std::vector<double> found = in_range(low, high, count, below_high);
      if (std::ssize(found) == count || depth == deepest) {
        squares.insert(squares.end(), found.begin(), found.end());
        return std::ssize(found) == count;
      }
    }
    const double middle = std::pow((std::sqrt(low) + std::sqrt(high)) / 2, 2);
    const bool lower = find(low, middle, count_below(middle), squares, depth + 1);
    return find(middle, high, below_high, squares, depth + 1) && lower;
  }

  /// K − low·M is factorised. An eigenvalue right beside that shift, as a rigid motion is beside one near 0,
  /// drowns the others in rounding. The shift then steps back, and those that it passes are sought too.
  std::vector<double> in_range(double low, double high, Index count, Index below_high) {
    constexpr double near_zero = 1e-6;
    constexpr double step_back = 1e-3;
    low = shift_;
    if (low > near_zero * high) {
      std::vector<double> found = above_shift(count, count, low, high);
      if (std::ssize(found) == count) return found;
    }
    return above_shift(below_high - count_below(low - step_back * (high - low)), count, low, high);
  }

  [[nodiscard]] RealMatrix times(const SparseMatrix& matrix, const RealMatrix& x) const {
    RealMatrix u(bloch_.layout().size(), x.cols());
    u.topRows(x.rows()) = x;
    bloch_.right_of(u) = ratio_ * bloch_.left_of(x);
    u = matrix.times<double>(u);
    bloch_.left_of(u) += ratio_ * bloch_.right_of(u);
    return u.topRows(x.rows());
  }

  /// Of the `sought` eigenvalues next above the shift, those from `low` to `high`, which should be `count`.
  std::vector<double> above_shift(Index sought, Index count, double low, double high) try {
    const Layout& layout = bloch_.folded();
    const RealOperator mass = [&](const RealMatrix& x) { return times(mass_, x); };
    const RealOperator inverse = [&](const RealMatrix& x) { return factors_->solve(mass(x), false); };
    KrylovSchurProblem problem{layout.comm(), inverse, mass, inverse(layout.random<double>(2, 1)), sought};
    std::vector<double> squares;
    if (layout.order() <= 2 * problem.basis_size()) squares = all_of_a_small_pencil();
    // A block finds as many copies of an eigenvalue as it has columns.
    for (; layout.order() > 2 * problem.basis_size();
         problem.start = inverse(layout.random<double>(2 * problem.start.cols(), 1))) {
      squares = rayleigh_quotients(krylov_schur(problem).vectors);
      if (keep_range(squares, low, high) >= count || problem.start.cols() >= sought) break;
    }
    keep_range(squares, low, high);
    return squares;
  } catch (const SolveError&) {
    return {};  // The Krylov method has broken down, and the caller tries another shift.
  }

  static Index keep_range(std::vector<double>& squares, double low, double high) {
    // The inertia has the last word on an eigenvalue that rounding puts just outside.
    constexpr double slack = 1e-9;
    std::erase_if(squares, [&](double s) { return !(s >= low * (1 - slack) && s <= high * (1 + slack)); });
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

/// The ω² that rounding in K can give a rigid motion. The median of K_ii/M_ii does not depend on the units of
/// the unknowns, nor on a few that have almost no mass.
double rounding_of_rigid_motions(const Model& model, const RealVector& stiffness) {
  constexpr double margin = 100;
  const RealVector k = model.diagonal(stiffness);
  const RealVector m = model.diagonal(model.mass_weights());
  std::vector<double> ratios;
  for (Index i = 0; i < k.size(); ++i) {
    if (m(i) > 0) ratios.push_back(std::abs(k(i)) / m(i));
  }
  ratios = model.comm().gather_all(std::move(ratios));
  std::ranges::sort(ratios);
  return ratios.empty() ? 0 : margin * epsilon * ratios[ratios.size() / 2];
}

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
  const double rounding = rounding_of_rigid_motions(model, stiffness);
  for (const double ratio : {1.0, -1.0}) {
    PeriodicPencil pencil(model, stiffness, ratio);
    std::vector<double> squares;
    double low = std::pow(omega_of(low_hz), 2);
    const double high = std::pow(omega_of(high_hz), 2);
    if (const Index rigid = low < rounding ? pencil.count_below(rounding) : 0; rigid > 0) {
      low = rounding;
      edges.warnings.push_back(
          fmt::format("{} motions with λ = {} lie below {:.2g} Hz, where rounding cannot tell them from "
                      "rigid ones, and are left out",
                      rigid, ratio, std::sqrt(low) / omega_of(1)));
    }
    if (low <= high && !pencil.find(low, high, squares)) {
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
