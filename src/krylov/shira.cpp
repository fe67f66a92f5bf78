/// The pencil [0 −K; M 0] − λ[M G; 0 M] has its second matrix in factors Z1·Z2, and W = Z1⁻¹[0 −K; M 0]Z2⁻¹
/// is Hamiltonian. The isotropic Arnoldi process runs on the skew-Hamiltonian (W² − σ²)⁻¹, for which one LU
/// of Q(σ) = Q(−σ)ᵀ serves. It is real for a real or imaginary σ, and keeps such eigenvalues exactly on their
/// axis.
///
/// For any other σ the paper takes the product with the conjugate operator, which is real too but ranks by
/// the distance to both σ² and its conjugate. Here the process is complex instead, at half the solves.
#include "krylov/shira.hpp"

#include <fmt/core.h>

#include "core/counting.hpp"
#include "core/structure.hpp"
#include "isotrope/core/errors.hpp"
#include "krylov/pairs.hpp"
#include "krylov/search.hpp"
#include "sparse/factorization.hpp"
#include "sparse/ordering.hpp"
#include "sparse/symmetry.hpp"
#include "sparse/terms.hpp"

namespace isotrope {
namespace {

Sparsity sparsity_of(const Terms& terms) {
  Sparsity sparsity{.layout = terms.layout()};
  terms.pattern().for_each([&](std::size_t, Row i, Row j) {
    sparsity.row.push_back(i);
    sparsity.column.push_back(j);
  });
  return sparsity;
}

class Gyroscopic {
 public:
  Gyroscopic(const Terms& terms, SparseSolver solver)
      : terms_(terms),
        norms_(summed<double>(layout().comm(), terms_.inner_products()).diagonal().cwiseSqrt()),
        q_(terms_.make_sum(true)),
        lu_(make_factorization<Complex>(sparsity_of(terms), solver)) {}

  [[nodiscard]] const Layout& layout() const { return terms_.layout(); }
  /// The size of λ² at which the mass and the stiffness weigh the same.
  [[nodiscard]] double typical_square() const {
    return norms_(0) > 0 && norms_(2) > 0 ? norms_(2) / norms_(0) : 1;
  }

  /// Returns false if Q(σ) is singular.
  bool shift_to(Complex shift) {
    shift_ = shift;
    terms_.add_up(ComplexVector{{shift * shift, shift, 1.0}}, q_);
    std::vector<Complex> values(terms_.pattern().size());
    for (std::size_t k = 0; k < values.size(); ++k) values[k] = q_.at(k);
    if (!lu_->factorize(std::move(values))) return false;
    // W's eigenvectors are (λMx + Gx/2, x). Two steps of inverse iteration tell what makes the halves alike.
    const ComplexMatrix first = lu_->solve(mass(layout().random<Complex>(1, 0)), false);
    const ComplexMatrix x = lu_->solve(mass(first), false) / norm(first);
    const double lambda = std::sqrt(std::norm(shift) + 1 / norm(x));
    const double balance = norm(x) / (lambda * norm(mass(x)) + norm(coupling(x)));
    balance_ = std::isnormal(balance) ? balance : 1;
    return std::isfinite(norm(x));
  }

  /// (W − σ)⁻¹z, or with `opposite` (W + σ)⁻¹z.
  ComplexMatrix resolvent(const ComplexMatrix& z, bool opposite) {
    const Index n = layout().size();
    const Complex shift = opposite ? -shift_ : shift_;
    const ComplexMatrix inertia = mass(z.bottomRows(n));
    ComplexMatrix result(z.rows(), z.cols());
    const ComplexMatrix q =
        lu_->solve(-z.topRows(n) / balance_ - coupling(z.bottomRows(n)) - shift * inertia, opposite);
    result.topRows(n) = balance_ * (inertia + shift * mass(q) + coupling(q));
    result.bottomRows(n) = q;
    return result;
  }

  /// The vectors of λ and −λ, from a vector of the squared operator, which mixes them.
  ComplexMatrix separate(const ComplexMatrix& z, Complex lambda) {
    const Index n = layout().size();
    const ComplexVector once = resolvent(z, false).bottomRows(n);
    ComplexMatrix x(n, 2);
    x.col(0) = (lambda + shift_) * once + z.bottomRows(n);
    x.col(1) = (shift_ - lambda) * once + z.bottomRows(n);
    return x;
  }

  /// One step of inverse iteration on both vectors. It moves the shift.
  void improve(ComplexMatrix& x, Complex lambda) {
    constexpr double beside = 1e-14;
    if (!shift_to(lambda + beside * std::max(std::abs(lambda), std::sqrt(beside * typical_square())))) return;
    // Q(λ) is singular where its left vector, that of −λ, is excited.
    const ComplexMatrix start = x.rowwise().reverse().conjugate() + epsilon * layout().random<Complex>(2, 0);
    x.col(0) = lu_->solve(start.col(0), false);
    x.col(1) = lu_->solve(start.col(1), true);
  }

  /// Normalises the vectors of λ and −λ, and returns their relative residuals.
  [[nodiscard]] RealVector residuals(ComplexMatrix& x, Complex lambda) const {
    normalize_columns(layout().comm(), x);
    const ComplexVector both{{lambda, -lambda}};
    const ComplexMatrix r =
        lambda * lambda * mass(x) + 2 * coupling(x) * both.asDiagonal() + terms_.term(2).times<Complex>(x);
    return column_norms(layout().comm(), r) /
           ((std::abs(lambda) * norms_(0) + norms_(1)) * std::abs(lambda) + norms_(2));
  }

 private:
  [[nodiscard]] ComplexMatrix mass(ConstComplexView x) const { return terms_.term(0).times<Complex>(x); }
  /// Gx/2.
  [[nodiscard]] ComplexMatrix coupling(ConstComplexView x) const {
    return terms_.term(1).times<Complex>(x) / 2;
  }
  [[nodiscard]] double norm(const ComplexMatrix& x) const { return column_norms(layout().comm(), x)(0); }

  const Terms& terms_;
  RealVector norms_;
  SparseMatrix q_;
  std::unique_ptr<Factorization<Complex>> lu_;
  Complex shift_;
  double balance_ = 1;
};

/// Records the residuals of columns j and j + 1, after improving them if they need it.
void check_pair(Gyroscopic& problem, Index j, bool refine, Spectrum& spectrum) {
  const Complex lambda = spectrum.values[j];
  ComplexMatrix x = spectrum.vectors.middleCols(j, 2);
  RealVector residuals = problem.residuals(x, lambda);
  if (refine && !(residuals.array() <= accepted_residual / 100).all()) {
    ComplexMatrix better = x.array().isFinite().select(x, 0);
    problem.improve(better, lambda);
    const RealVector after = problem.residuals(better, lambda);
    if (!(after.sum() >= residuals.sum())) std::tie(x, residuals) = std::pair(better, after);
  }
  spectrum.vectors.middleCols(j, 2) = x;
  spectrum.residuals.insert(spectrum.residuals.end(), residuals.begin(), residuals.end());
  if ((residuals.array() <= accepted_residual).all()) return;
  spectrum.converged = false;
  spectrum.warnings.push_back(fmt::format("λ = ±({:.6g}{:+.6g}i) has a residual of {:.1e}", lambda.real(),
                                          lambda.imag(), residuals.maxCoeff()));
}

/// The vectors for each λ² = `square` + 1/θ, and the verdict on them.
template <class Scalar>
Spectrum checked(Gyroscopic& problem, const Found<Scalar>& found, Complex square,
                 const PairsOptions& options) {
  Spectrum spectrum;
  spectrum.restarts = found.restarts;
  spectrum.vectors.resize(problem.layout().size(), 2 * std::ssize(found.values));
  for (Index j = 0; const Complex theta : found.values) {
    Complex lambda_squared = square + 1.0 / theta;
    // Complex arithmetic leaves rounding in the imaginary part of a real λ².
    if (is_complex<Scalar> && std::abs(lambda_squared.imag()) < 1e-12 / std::abs(theta))
      lambda_squared.imag(0);
    const Complex lambda = std::sqrt(lambda_squared + Complex(0, 0));
    spectrum.values.insert(spectrum.values.end(), {lambda, -lambda});
    spectrum.vectors.middleCols(2 * j, 2) = problem.separate(found.vectors.col(j), lambda);
    ++j;
  }
  for (Index j = 0; j < spectrum.vectors.cols(); j += 2) check_pair(problem, j, options.refine, spectrum);
  if (const auto warning = shortfall(found.complete, std::ssize(found.values), found.restarts, options);
      !warning.empty()) {
    spectrum.warnings.push_back(warning);
  }
  spectrum.converged = spectrum.converged && found.complete;
  return spectrum;
}

template <class Scalar>
Spectrum by_shira(Gyroscopic& problem, Complex centre, const PairsOptions& options) {
  const auto times = [&](const Matrix<Scalar>& u) -> Matrix<Scalar> {
    const ComplexMatrix result =
        problem.resolvent(problem.resolvent(u.template cast<Complex>(), true), false);
    if constexpr (is_complex<Scalar>) {
      return result;
    } else {
      return result.real();
    }
  };
  // The shift moves along the real axis, so that a real process stays real.
  const double scale = centre != 0.0 ? std::abs(centre) : std::sqrt(epsilon) * problem.typical_square();
  double distance = 0;
  for (int attempt = 0; attempt < most_shifts; ++attempt) {
    const Complex square = centre + distance;
    if (!problem.shift_to(std::sqrt(square))) {
      distance = std::max(10 * distance, 1e-3 * scale);
      continue;
    }
    const Target target{[=](Complex theta) { return distance + 1.0 / theta; },
                        [=](Complex w) { return 1.0 / (w - distance); }};
    const auto found =
        search<Scalar>({problem.layout(), times}, target, {options.pairs, options.max_restarts});
    const double move = move_needed(found.values, infinity);
    if (move <= 2 * distance || attempt + 1 == most_shifts) return checked(problem, found, square, options);
    distance = move;
  }
  throw SolveError("the problem is singular: Q(λ) has no inverse at any shift that was tried");
}

}  // namespace

Spectrum gyroscopic_pairs(Entries m, Entries g, Entries k, const std::vector<Row>& rows, const Comm& comm,
                          const PairsOptions& options) {
  require_valid({.pairs = options.pairs, .max_restarts = options.max_restarts});
  const Complex shift = options.near.value_or(0);
  if (!std::isfinite(std::norm(shift))) throw InputError("the shift must be finite");
  require_room(m, comm);
  for (const Entries* matrix : {&m, &g, &k}) {
    if (matrix->complex) throw InputError(matrix->name + " is complex, but a gyroscopic problem is real");
    require_same_size({m.rows, m.columns}, m.name, {matrix->rows, matrix->columns}, matrix->name);
  }
  std::vector<Entries> terms;
  terms.push_back(require_symmetric(std::move(m), comm, options.structure_tolerance));
  terms.push_back(require_skew_symmetric(std::move(g), comm, options.structure_tolerance));
  terms.push_back(require_symmetric(std::move(k), comm, options.structure_tolerance));
  const Row order = terms.front().rows;
  const std::vector<Row> number = nested_dissection(terms, counting<Row>(order), order, comm);
  const Terms ordered(std::move(terms), number, Layout(comm, {order}));
  Gyroscopic problem(ordered, options.solver);
  const Complex centre = shift * shift;
  Spectrum spectrum = centre.imag() == 0 ? by_shira<double>(problem, centre, options)
                                         : by_shira<Complex>(problem, centre, options);
  std::vector<Row> wanted = rows;
  for (Row& row : wanted) row = number[row];
  spectrum.vectors = Transfer(ordered.layout(), wanted).pull<Complex>(spectrum.vectors);
  return spectrum;
}

}  // namespace isotrope
