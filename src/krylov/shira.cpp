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
#include "krylov/estimates.hpp"
#include "krylov/pairs.hpp"
#include "krylov/search.hpp"
#include "sparse/factorization.hpp"
#include "sparse/ordering.hpp"
#include "sparse/sparse_units.hpp"
#include "sparse/symmetry.hpp"
#include "sparse/terms.hpp"
#include "structured/accuracy.hpp"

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

/// The denominator of a relative residual, from the norms of M, G and K.
double size_at(Complex lambda, const double* norms) {
  return (std::abs(lambda) * norms[0] + norms[1]) * std::abs(lambda) + norms[2];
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

  /// Whether Q(σ) differs from a singular matrix by more than rounding errors in its entries. For x = Q⁻¹b
  /// and y = Q⁻ᵀx̄, the form yᵀQx is ‖x‖², and these are the vectors that make it smallest.
  [[nodiscard]] bool is_regular() const {
    constexpr double margin = 60;  // For the errors of the factorisation.
    ComplexMatrix x = lu_->solve(layout().random<Complex>(1, 1), false);
    normalize_columns(layout().comm(), x);
    const QuadraticForm f = form(x, lu_->solve(x.conjugate(), true));
    return std::abs(f.at(shift_)) > margin * f.noise(shift_);
  }

  [[nodiscard]] QuadraticForm form(const ComplexVector& x, const ComplexVector& y) const {
    const auto of_term = [&](Index k) {
      return Form(
          layout(), [&](ConstComplexView v) { return terms_.term(k).times<Complex>(v); }, x, y);
    };
    return {of_term(0), of_term(1), of_term(2)};
  }

  /// Whether the vector moves next to no mass, as that of an infinite eigenvalue does.
  [[nodiscard]] bool is_massless(const ComplexMatrix& x) const {
    constexpr double next_to_none = 1e-5;
    return norm(mass(x)) <= next_to_none * norm(x) * norms_(0) / std::sqrt(layout().order());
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
    const double least = std::sqrt((lambda == 0.0 ? 1 : beside) * typical_square());
    if (!shift_to(lambda + beside * std::max(std::abs(lambda), least))) return;
    // Q(λ) is singular where its left vector, that of −λ, is excited.
    const ComplexMatrix start = x.rowwise().reverse().conjugate() + epsilon * layout().random<Complex>(2, 0);
    x.col(0) = lu_->solve(start.col(0), false);
    x.col(1) = lu_->solve(start.col(1), true);
  }

  /// Q(λ)x and Q(−λ)y.
  [[nodiscard]] ComplexMatrix images(const ComplexMatrix& x, Complex lambda) const {
    const ComplexVector both{{lambda, -lambda}};
    return lambda * lambda * mass(x) + 2 * coupling(x) * both.asDiagonal() + terms_.term(2).times<Complex>(x);
  }

  /// Normalises the vectors of λ and −λ, and returns their relative residuals.
  [[nodiscard]] RealVector residuals(ComplexMatrix& x, Complex lambda) const {
    normalize_columns(layout().comm(), x);
    return column_norms(layout().comm(), images(x, lambda)) / size_at(lambda, norms_.data());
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

/// λ and −λ, checked on Q itself.
struct OppositePair {
  Complex lambda;
  /// The vectors of both. As Q(−λ) = Q(λ)ᵀ, each is the other's left vector.
  ComplexMatrix x;
  RealVector residuals;
  /// To the root of the two-sided Rayleigh functional, and the error to first order.
  Complex step;
  double error = 0;
  bool massless = false;

  OppositePair(const Gyroscopic& problem, Complex value, ComplexMatrix vectors)
      : lambda(value), x(std::move(vectors)), residuals(problem.residuals(x, lambda)) {
    const QuadraticForm form = problem.form(x.col(0), x.col(1));
    step = form.step(lambda);
    error = form.error(lambda);
    massless = problem.is_massless(x.col(0));
  }

  /// Above 1, the pair asks for refinement. A step within the noise gains nothing.
  [[nodiscard]] double badness() const {
    const double target = std::max(accepted_error / 1000 * std::abs(lambda), 2 * (error - std::abs(step)));
    const double of_value = step == 0.0 ? 0 : std::abs(step) / target;
    return std::isnan(residuals.sum() + of_value)
               ? infinity
               : std::max(residuals.maxCoeff() / (accepted_residual / 100), of_value);
  }

  /// Rounding leaves an infinite eigenvalue as a huge one without a digit, and with a tiny residual.
  [[nodiscard]] bool is_infinite() const { return massless && !(error < std::abs(lambda) / 10); }
};

/// Rayleigh quotient iteration, at one factorisation a step. An eigenvalue on an axis stays on it.
OppositePair refined(Gyroscopic& problem, OppositePair best) {
  constexpr int most_steps = 3;
  OppositePair pair = best;
  for (int count = 0; count < most_steps && best.badness() > 1; ++count) {
    ComplexMatrix x = pair.x.array().isFinite().select(pair.x, 0);
    problem.improve(x, pair.lambda);
    pair = {problem, pair.lambda, std::move(x)};
    if (pair.badness() < best.badness()) best = pair;
    // A long step leads to another eigenvalue. But the root of λ² leaves a zero with half its digits.
    const Complex lambda = pair.lambda;
    const bool to_zero = lambda != 0.0 && pair.error > std::abs(lambda) / 10 &&
                         std::norm(lambda) < std::sqrt(epsilon) * problem.typical_square();
    if (best.badness() <= 1 || !(to_zero || std::abs(pair.step) < std::abs(lambda) / 100)) break;
    const Complex step = to_zero ? -lambda
                                 : Complex(lambda.real() == 0 ? 0 : pair.step.real(),
                                           lambda.imag() == 0 ? 0 : pair.step.imag());
    pair = {problem, lambda + step, std::move(pair.x)};
    if (pair.badness() < best.badness()) best = pair;
  }
  return best;
}

/// The pair of each λ² = `square` + 1/θ.
template <class Scalar>
std::vector<OppositePair> pairs_of(Gyroscopic& problem, const Found<Scalar>& found, Complex square) {
  std::vector<OppositePair> pairs;
  for (const Complex theta : found.values) {
    Complex lambda_squared = square + 1.0 / theta;
    // Complex arithmetic leaves rounding in the imaginary part of a real λ².
    if (is_complex<Scalar> && std::abs(lambda_squared.imag()) < 1e-12 / std::abs(theta))
      lambda_squared.imag(0);
    const Complex lambda = std::sqrt(lambda_squared + Complex(0, 0));
    pairs.emplace_back(problem, lambda, problem.separate(found.vectors.col(std::ssize(pairs)), lambda));
  }
  return pairs;
}

/// Refines the pairs, lists the finite ones, and gives the verdict on them.
Spectrum checked(Gyroscopic& problem, std::vector<OppositePair> pairs, bool complete, int restarts,
                 const PairsOptions& options) {
  for (OppositePair& pair : pairs)
    if (options.refine && !pair.is_infinite()) pair = refined(problem, std::move(pair));
  std::erase_if(pairs, [](const OppositePair& pair) { return pair.is_infinite(); });
  Spectrum spectrum{{.converged = complete}};
  spectrum.restarts = restarts;
  spectrum.vectors.resize(problem.layout().size(), 2 * std::ssize(pairs));
  for (const OppositePair& pair : pairs) {
    spectrum.vectors.middleCols(std::ssize(spectrum.values), 2) = pair.x;
    spectrum.values.insert(spectrum.values.end(), {pair.lambda, -pair.lambda});
    spectrum.residuals.insert(spectrum.residuals.end(), pair.residuals.begin(), pair.residuals.end());
    spectrum.error_estimates.insert(spectrum.error_estimates.end(), 2, pair.error);
    if ((pair.residuals.array() <= accepted_residual).all()) continue;
    spectrum.converged = false;
    spectrum.warnings.push_back(fmt::format("λ = ±({:.6g}{:+.6g}i) has a residual of {:.1e}",
                                            pair.lambda.real(), pair.lambda.imag(),
                                            pair.residuals.maxCoeff()));
  }
  for (Index j = 0; double& error : spectrum.error_estimates)
    error = std::max(error, splitting(problem.layout().comm(), spectrum.values, spectrum.vectors, j++) / 2);
  spectrum.error_estimates = widened_for_clusters(spectrum.values, spectrum.error_estimates);
  warn_of_errors(spectrum, spectrum.values, spectrum.error_estimates);
  if (const auto warning = shortfall(complete, std::ssize(pairs), restarts, options); !warning.empty())
    spectrum.warnings.push_back(warning);
  return spectrum;
}

/// Takes the vectors and their residuals to the caller's units.
void restore_units(const Gyroscopic& problem, const SparseUnits& units, const std::vector<Row>& number,
                   Spectrum& spectrum) {
  for (Index j = 0; j < spectrum.vectors.cols(); j += 2) {
    const ComplexMatrix r = problem.images(spectrum.vectors.middleCols(j, 2), spectrum.values[j]);
    for (const Index own : {j, j + 1}) {
      ComplexVector x = spectrum.vectors.col(own);
      spectrum.residuals[own] = units.restore(problem.layout(), number, x, r.col(own - j)) /
                                size_at(spectrum.values[j], units.norms().data());
      spectrum.vectors.col(own) = x;
    }
  }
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
    if (!problem.shift_to(std::sqrt(square)) || !problem.is_regular()) {
      distance = std::max(10 * distance, 1e-3 * scale);
      continue;
    }
    const Target target{[=](Complex theta) { return distance + 1.0 / theta; },
                        [=](Complex w) { return 1.0 / (w - distance); }};
    const auto found =
        search<Scalar>({problem.layout(), times}, target, {options.pairs, options.max_restarts});
    std::vector<OppositePair> pairs = pairs_of(problem, found, square);
    // The shift must not run after eigenvalues that may be infinite.
    std::vector<Complex> massive;
    for (std::size_t j = 0; j < pairs.size(); ++j)
      if (!pairs[j].massless) massive.push_back(found.values[j]);
    const double move = move_needed(massive, infinity);
    if (move <= 2 * distance || attempt + 1 == most_shifts)
      return checked(problem, std::move(pairs), found.complete, found.restarts, options);
    distance = move;
  }
  throw SolveError("the problem is singular: Q(λ) has no inverse at any shift that was tried");
}

}  // namespace

Spectrum gyroscopic_pairs(Entries m, Entries g, Entries k, const std::vector<Row>& rows, const Comm& comm,
                          const PairsOptions& options, bool balance) {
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
  const SparseUnits units({&terms[0], &terms[1], &terms[2]}, comm, balance);
  const Row order = terms.front().rows;
  const std::vector<Row> number = nested_dissection(terms, counting<Row>(order), order, comm);
  const Terms ordered(std::move(terms), number, Layout(comm, {order}));
  Gyroscopic problem(ordered, options.solver);
  const Complex centre = shift * shift;
  Spectrum spectrum = centre.imag() == 0 ? by_shira<double>(problem, centre, options)
                                         : by_shira<Complex>(problem, centre, options);
  if (units.changed()) restore_units(problem, units, number, spectrum);
  std::vector<Row> wanted = rows;
  for (Row& row : wanted) row = number[row];
  spectrum.vectors = Transfer(ordered.layout(), wanted).pull<Complex>(spectrum.vectors);
  return spectrum;
}

}  // namespace isotrope
