/// The pencil [0 −K; M 0] − λ[M G; 0 M] has its second matrix in factors Z1·Z2, and W = Z1⁻¹[0 −K; M 0]Z2⁻¹
/// is Hamiltonian. The isotropic Arnoldi process runs on the skew-Hamiltonian (W² − σ²)⁻¹, for which one LU
/// of Q(σ) = Q(−σ)ᵀ serves. It is real for a real or imaginary σ, and keeps such eigenvalues exactly on their
/// axis.
///
/// For any other σ the paper takes the product with the conjugate operator, which is real too but ranks by
/// the distance to both σ² and its conjugate. Here the process is complex instead, at half the solves.
///
/// The operator needs no inverse of M. For M = 0 its range is the vectors (Gx/2, x), on which J is the form
/// xᵀGy. So a pencil's S is never split into factors, and may be singular.
#include <fmt/core.h>

#include "core/blocks.hpp"
#include "isotrope/core/errors.hpp"
#include "krylov/estimates.hpp"
#include "krylov/even_quadratic.hpp"
#include "krylov/pairs.hpp"
#include "krylov/search.hpp"
#include "structured/accuracy.hpp"

namespace isotrope {
namespace {

/// The shifted and inverted W of a problem, and the checks of its pairs.
class Gyroscopic {
 public:
  explicit Gyroscopic(EvenQuadratic& q)
      : q_(q), norms_(q.norms()), phases_(BilinearForm::phases(q.layout())) {}

  [[nodiscard]] const Layout& layout() const { return q_.layout(); }
  [[nodiscard]] double unit() const { return q_.unit(); }
  /// Whether M = 0, so that G leads.
  [[nodiscard]] bool is_linear() const { return norms_(0) == 0; }
  /// The size of λ² at which the leading coefficient and K weigh the same.
  [[nodiscard]] double typical_square() const {
    const double square = is_linear() ? std::pow(norms_(2) / norms_(1), 2) : norms_(2) / norms_(0);
    return std::isnormal(square) ? square : 1;
  }

  /// Returns false if Q(σ) is singular.
  bool shift_to(Complex shift) {
    shift_ = shift;
    if (!q_.factorize(shift)) return false;
    // W's eigenvectors are (λMx + Gx/2, x). Two steps of inverse iteration tell what makes the halves alike.
    ComplexMatrix x = layout().random<double>(1, 0);
    for (int step = 0; step < 2; ++step) {
      const double size = norm(x);
      x = q_.solve(ComplexMatrix(leading(x) / (size > 0 ? size : 1)), false);
    }
    const double lambda = std::sqrt(std::norm(shift) + 1 / norm(x));
    const double balance = norm(x) / (lambda * norm(mass(x)) + norm(coupling(x)));
    balance_ = std::isnormal(balance) ? balance : 1;
    return std::isfinite(norm(x));
  }

  /// Whether Q(σ) differs from a singular matrix by more than rounding errors in its entries. For x = Q⁻¹b
  /// and y = Q⁻ᵀx̄, the form yᵀQx is ‖x‖², and these are the vectors that make it smallest.
  [[nodiscard]] bool is_regular() const {
    constexpr double margin = 60;  // For the errors of the factorisation.
    ComplexMatrix x = q_.solve(layout().random<Complex>(1, 1), false);
    normalize_columns(layout().comm(), x);
    const QuadraticForm f = form(x, q_.solve(ComplexMatrix(x.conjugate()), true));
    return std::abs(f.at(shift_)) > margin * f.noise(shift_);
  }

  [[nodiscard]] QuadraticForm form(const ComplexVector& x, const ComplexVector& y) const {
    const ComplexMatrix probes = x.asDiagonal() * phases_;
    const auto of_term = [&](EvenQuadratic::Coefficient which) {
      return BilinearForm(layout().comm(), times(which, probes), y);
    };
    return {of_term(EvenQuadratic::m), of_term(EvenQuadratic::g), of_term(EvenQuadratic::k)};
  }

  /// Whether the leading coefficient takes the vector to next to nothing, as that of an infinite eigenvalue.
  [[nodiscard]] bool is_massless(const ComplexMatrix& x) const {
    constexpr double next_to_none = 1e-5;
    return norm(leading(x)) <=
           next_to_none * norm(x) * norms_(is_linear() ? 1 : 0) / std::sqrt(layout().order());
  }

  /// (W² − σ²)⁻¹u, as (W − σ)⁻¹(W + σ)⁻¹u. The upper half of the vector between the two is never formed.
  template <class Scalar>
  Matrix<Scalar> squared_resolvent(const Matrix<Scalar>& u) {
    if constexpr (!is_complex<Scalar>) {
      if (shift_.imag() != 0) return squared_resolvent<Complex>(u).real();
    }
    const Index n = layout().size();
    Matrix<Scalar> forces = mass<Scalar>(u.bottomRows(n));
    const Matrix<Scalar> between = resolved(u, forces, true);
    forces = -forces - times(EvenQuadratic::g, between);
    const Matrix<Scalar> x = q_.solve(std::move(forces), false);
    Matrix<Scalar> result(u.rows(), u.cols());
    result.topRows(n) =
        balance_ * (mass<Scalar>(between + shift<Scalar>() * x) + times(EvenQuadratic::g, x) * 0.5);
    result.bottomRows(n) = x;
    return result;
  }

  /// A start vector of the Arnoldi process, from a guess x at eigenvectors of Q, with σ for their λ.
  template <class Scalar>
  Vector<Scalar> start_from(const ComplexMatrix& x) {
    const ComplexMatrix z = stacked<Complex>(balance_ * (shift_ * mass(x) + coupling(x)), x);
    if constexpr (is_complex<Scalar>)
      return squared_resolvent(z);
    else
      return squared_resolvent<double>(z.real() + z.imag());
  }

  /// The vectors of λ and −λ, from a vector of the squared operator, which mixes them.
  ComplexMatrix separate(const ComplexMatrix& z, Complex lambda) {
    const Index n = layout().size();
    const ComplexVector once = resolved(z, mass<Complex>(z.bottomRows(n)), false);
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
    x.col(0) = q_.solve(ComplexMatrix(start.col(0)), false);
    x.col(1) = q_.solve(ComplexMatrix(start.col(1)), true);
  }

  /// Normalises the vectors of λ and −λ, and returns their relative residuals.
  [[nodiscard]] RealVector residuals(ComplexMatrix& x, Complex lambda) const {
    normalize_columns(layout().comm(), x);
    return column_norms(layout().comm(), opposite_images(q_, x, lambda)) / size_at(lambda, norms_.data());
  }

 private:
  /// A real one needs a real σ.
  template <class Scalar>
  [[nodiscard]] Scalar shift() const {
    if constexpr (is_complex<Scalar>)
      return shift_;
    else
      return shift_.real();
  }

  /// The lower half of (W − σ)⁻¹z, or with `opposite` of (W + σ)⁻¹z. `inertia` is M times that of z.
  template <class Scalar>
  Matrix<Scalar> resolved(const Matrix<Scalar>& z, const Matrix<Scalar>& inertia, bool opposite) {
    const Index n = layout().size();
    Matrix<Scalar> forces = times<Scalar>(EvenQuadratic::g, z.bottomRows(n));
    forces =
        (opposite ? 1.0 : -1.0) * shift<Scalar>() * inertia - forces * 0.5 - z.topRows(n) * (1 / balance_);
    return q_.solve(std::move(forces), opposite);
  }

  template <class Scalar>
  [[nodiscard]] Matrix<Scalar> times(EvenQuadratic::Coefficient which, const Matrix<Scalar>& x) const {
    if (norms_(which) == 0) return Matrix<Scalar>::Zero(x.rows(), x.cols());
    return q_.times(which, x);
  }
  template <class Scalar>
  [[nodiscard]] Matrix<Scalar> mass(const Matrix<Scalar>& x) const {
    return times(EvenQuadratic::m, x);
  }
  /// Gx/2.
  template <class Scalar>
  [[nodiscard]] Matrix<Scalar> coupling(const Matrix<Scalar>& x) const {
    return times(EvenQuadratic::g, x) * 0.5;
  }
  [[nodiscard]] ComplexMatrix leading(const ComplexMatrix& x) const {
    return times(is_linear() ? EvenQuadratic::g : EvenQuadratic::m, x);
  }
  [[nodiscard]] double norm(const ComplexMatrix& x) const { return column_norms(layout().comm(), x)(0); }

  EvenQuadratic& q_;
  RealVector norms_;
  ComplexMatrix phases_;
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
  [[nodiscard]] double badness(double tolerance) const {
    const double target =
        std::max(accepted_error_at(tolerance) / 1000 * std::abs(lambda), 2 * (error - std::abs(step)));
    const double of_value = step == 0.0 ? 0 : std::abs(step) / target;
    const double residual = std::max(tolerance / 100, std::min(tolerance, accepted_residual / 100));
    return std::isnan(residuals.sum() + of_value) ? infinity
                                                  : std::max(residuals.maxCoeff() / residual, of_value);
  }

  /// Rounding leaves an infinite eigenvalue as a huge one without a digit, and with a tiny residual.
  [[nodiscard]] bool is_infinite() const { return massless && !(error < std::abs(lambda) / 10); }
};

/// Rayleigh quotient iteration, at one factorisation a step. An eigenvalue on an axis stays on it.
OppositePair refined(Gyroscopic& problem, OppositePair best, double tolerance) {
  constexpr int most_steps = 3;
  OppositePair pair = best;
  for (int count = 0; count < most_steps && best.badness(tolerance) > 1; ++count) {
    ComplexMatrix x = pair.x.array().isFinite().select(pair.x, 0);
    problem.improve(x, pair.lambda);
    pair = {problem, pair.lambda, std::move(x)};
    if (pair.badness(tolerance) < best.badness(tolerance)) best = pair;
    // A long step leads to another eigenvalue. But the root of λ² leaves a zero with half its digits.
    const Complex lambda = pair.lambda;
    const bool to_zero = lambda != 0.0 && pair.error > std::abs(lambda) / 10 &&
                         std::norm(lambda) < std::sqrt(epsilon) * problem.typical_square();
    if (best.badness(tolerance) <= 1 || !(to_zero || std::abs(pair.step) < std::abs(lambda) / 100)) break;
    const Complex step = to_zero ? -lambda
                                 : Complex(lambda.real() == 0 ? 0 : pair.step.real(),
                                           lambda.imag() == 0 ? 0 : pair.step.imag());
    pair = {problem, lambda + step, std::move(pair.x)};
    if (pair.badness(tolerance) < best.badness(tolerance)) best = pair;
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
    constexpr double rounding = 1e-12;  // Relative to |λ² − σ²|.
    if (is_complex<Scalar> && std::abs(lambda_squared.imag()) < rounding / std::abs(theta))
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
    if (options.refine && !pair.is_infinite()) pair = refined(problem, std::move(pair), options.tolerance);
  std::erase_if(pairs, [](const OppositePair& pair) { return pair.is_infinite(); });
  Spectrum spectrum{{.converged = complete}};
  spectrum.restarts = restarts;
  spectrum.vectors.resize(problem.layout().size(), 2 * std::ssize(pairs));
  for (OppositePair& pair : pairs) {
    pair.lambda *= problem.unit();
    pair.error *= problem.unit();
    if (!std::isfinite(std::abs(pair.lambda)))
      throw SolveError("an eigenvalue overflows: scale the problem down");
    spectrum.vectors.middleCols(std::ssize(spectrum.values), 2) = pair.x;
    spectrum.values.insert(spectrum.values.end(), {pair.lambda, -pair.lambda});
    spectrum.residuals.insert(spectrum.residuals.end(), pair.residuals.begin(), pair.residuals.end());
    spectrum.error_estimates.insert(spectrum.error_estimates.end(), 2, pair.error);
    if ((pair.residuals.array() <= options.tolerance).all()) continue;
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

template <class Scalar>
Spectrum by_shira(Gyroscopic& problem, Complex centre, const PairsOptions& options) {
  const auto times = [&](const Matrix<Scalar>& u) { return problem.squared_resolvent(u); };
  const Index most_pairs = problem.layout().order() / (problem.is_linear() ? 2 : 1);
  SearchOptions<Scalar> settings{.count = std::clamp<Index>(most_pairs, 1, options.pairs),
                                 .max_restarts = options.max_restarts,
                                 .tolerance = options.tolerance,
                                 .monitor = options.monitor};
  const bool guessed = problem.layout().comm().any(options.start.size() > 0);
  // The shift moves along the real axis, so that a real process stays real.
  const double scale = centre != 0.0 ? std::abs(centre) : std::sqrt(epsilon) * problem.typical_square();
  double distance = 0;
  for (int attempt = 0; attempt < most_shifts; ++attempt) {
    const Complex square = centre + distance;
    if (!problem.shift_to(std::sqrt(square)) || !problem.is_regular()) {
      distance = std::max(10 * distance, first_shift_move * scale);
      continue;
    }
    const Target target{[=](Complex theta) { return distance + 1.0 / theta; },
                        [=](Complex w) { return 1.0 / (w - distance); }};
    if (guessed) settings.start = problem.start_from<Scalar>(options.start);
    auto found = search<Scalar>({problem.layout(), times}, target, settings);
    std::vector<OppositePair> pairs = pairs_of(problem, found, square);
    found.vectors.resize(0, 0);
    // The shift must not run after eigenvalues that may be infinite.
    std::vector<Complex> massive;
    for (std::size_t j = 0; j < pairs.size(); ++j)
      if (!pairs[j].massless) massive.push_back(found.values[j]);
    const double move = move_needed(massive, infinity);
    if (move <= 2 * distance || attempt + 1 == most_shifts)
      return checked(problem, std::move(pairs), found.complete, found.restarts, options);
    distance = move;
  }
  throw SolveError("the problem is singular: it has no inverse at any shift that was tried");
}

}  // namespace

void require_valid_for_shira(const PairsOptions& options) {
  require_valid_search(options);
  if (!std::isfinite(std::abs(options.near.value_or(0)))) throw InputError("the shift must be finite");
}

ComplexMatrix opposite_images(const EvenQuadratic& problem, const ComplexMatrix& x, Complex lambda) {
  const ComplexVector both{{lambda, -lambda}};
  ComplexMatrix images = problem.times(EvenQuadratic::k, x);
  images += problem.times(EvenQuadratic::g, x) * both.asDiagonal();
  if (problem.norms()(EvenQuadratic::m) > 0) images += lambda * lambda * problem.times(EvenQuadratic::m, x);
  return images;
}

Spectrum shira(EvenQuadratic& problem, const PairsOptions& options) {
  Gyroscopic shifted(problem);
  const Complex shift = options.near.value_or(0) / problem.unit();
  const Complex centre = shift * shift;
  if (!std::isfinite(std::abs(centre))) throw InputError("the shift is too large for this problem");
  return centre.imag() == 0 ? by_shira<double>(shifted, centre, options)
                            : by_shira<Complex>(shifted, centre, options);
}

}  // namespace isotrope
