/// With M = LΣLᵀ for a diagonal Σ of signs, and v = λLᵀx, the gyroscopic problem is the even pencil
///
///     [K 0; 0 Σ] + λ[G LΣ; −ΣLᵀ 0].
///
/// Unlike the pencil [0 −K; M 0] − λ[M G; 0 M] of Mehrmann and Watkins (2001), it has the determinant of the
/// problem also for a singular M, and a light part enters it with the root of its mass only.
///
/// A scaling serves the eigenvalues of one size γ: it balances γ²M, γG and K together. Penalty springs and
/// nearly massless parts bring eigenvalues of very different sizes, so the problem is solved once for each
/// size, as in the tropical scaling of Gaubert and Sharify (2009).
#include "isotrope/structured/gyroscopic.hpp"

#include <algorithm>
#include <array>
#include <optional>
#include <set>

#include "core/blocks.hpp"
#include "core/lapack_call.hpp"
#include "core/limits.hpp"
#include "core/structure.hpp"
#include "kernels/factorizations.hpp"
#include "kernels/inverse_iteration.hpp"
#include "structured/accuracy.hpp"
#include "structured/checked_pencil.hpp"
#include "structured/dense_spectrum.hpp"
#include "structured/opposite.hpp"

namespace isotrope {
namespace {

/// K, G and M: the coefficient of λ^i is at i.
using Coefficients = std::array<RealMatrix, 3>;

/// M = 2^exponent·D⁻¹·LΣLᵀ·D⁻¹ with D = diag(2^rows). The rank is decided with M balanced on its own, so a
/// small mass is not taken for none.
struct MassFactor {
  RealMatrix l;
  RealVector signs;
  Exponents rows;
  int exponent = 0;

  explicit MassFactor(RealMatrix m) : l(std::move(m)) {
    const Index n = l.rows();
    Balancing balancing;
    const Balancing::Space space = balancing.space(n);
    balancing.add<double>(l, space, space, balancing.size());
    balancing.solve();
    rows = balancing.exponents(space);
    exponent = equilibrate(rows, l, rows);
    const RealVector occupied = (l.array() != 0).rowwise().any().cast<double>();
    const double negligible = 4 * epsilon * l.norm();
    RealVector masses(n);
    if (LAPACKE_dsyevd(LAPACK_COL_MAJOR, 'V', 'L', n, l.data(), n, masses.data()) != 0)
      throw SolveError("the factorisation of M did not converge");
    masses = (masses.array().abs() > negligible).select(masses, 0);
    signs = (masses.array() < 0).select(-RealVector::Ones(n), 1);
    l = occupied.asDiagonal() * l * masses.cwiseAbs().cwiseSqrt().asDiagonal();
  }
};

/// The binary exponents of the sizes γ, ascending. They come from the eigenvalues of single unknowns, and of
/// two that G couples more than M and K hold them, which no change of units alters.
std::vector<int> eigenvalue_sizes(const Coefficients& c) {
  constexpr int served = 12;  // An eigenvalue that many bits above γ loses as many.
  const auto bits = [](double x) { return std::log2(std::abs(x)); };
  const RealVector k = c[0].diagonal().unaryExpr(bits) / 2;
  const RealVector m = c[2].diagonal().unaryExpr(bits) / 2;
  std::set<int> all;
  const auto note = [&](double size) {
    if (std::isfinite(size)) all.insert(static_cast<int>(std::floor(size)));
  };
  for (Index j = 0; j < k.size(); ++j) {
    note(k(j) - m(j));
    for (Index i = 0; i < j; ++i) {
      const double g = c[1](i, j) == 0 ? -infinity : std::logb(c[1](i, j));
      if (2 * g > k(i) + k(j) + m(i) + m(j) + served) note(k(i) + k(j) - g), note(g - m(i) - m(j));
    }
  }
  std::vector<int> sizes;
  for (const int size : all)
    if (sizes.empty() || size > sizes.back() + served) sizes.push_back(size);
  return sizes;
}

/// The same where the diagonals say nothing: the γ at which the outer coefficients weigh the same.
int overall_size(const Coefficients& c, bool balance) {
  Balancing balancing;
  const Balancing::Space space = balancing.space(c[0].rows());
  for (const RealMatrix& a : c) balancing.add<double>(a, space, space, balancing.size());
  if (balance) balancing.solve();
  const Exponents d = balancing.exponents(space);
  std::vector<std::pair<int, int>> sizes;
  for (int i = 0; i < 3; ++i)
    if (RealMatrix a = c[i]; !a.isZero(0)) sizes.emplace_back(i, equilibrate(d, a, d));
  if (sizes.size() < 2) return 0;
  return (sizes.front().second - sizes.back().second) / (sizes.back().first - sizes.front().first);
}

/// The problem in λ/2^size and in units that balance it there, and its eigenvalues.
class ScaledGyroscopic {
 public:
  ScaledGyroscopic(Coefficients c, int size, bool balance) : c_(std::move(c)), size_(size) {
    Balancing balancing;
    const Balancing::Space space = balancing.space(c_[0].rows());
    const int common = balancing.size().unknown;
    for (int i = 0; i < 3; ++i) balancing.add<double>(c_[i], space, space, {common, i * size});
    if (balance) balancing.solve();
    rows_ = balancing.exponents(space);
    std::array<int, 3> exponents = {};
    std::optional<int> largest;
    for (int i = 0; i < 3; ++i) {
      exponents[i] = equilibrate(rows_, c_[i], rows_) + i * size;
      if (!c_[i].isZero(0)) largest = std::max(largest.value_or(exponents[i]), exponents[i]);
    }
    shift_ = -largest.value_or(0);
    for (int i = 0; i < 3; ++i) c_[i] *= std::ldexp(1.0, std::min(exponents[i] + shift_, 0));
  }

  [[nodiscard]] const Exponents& rows() const { return rows_; }
  [[nodiscard]] int size() const { return size_; }

  /// The finite eigenvalues of the scaled problem, by ascending modulus and in pairs.
  [[nodiscard]] MethodResult solve(const MassFactor& mass, bool definite, Status& status) const {
    const Index n = c_[0].rows();
    const int exponent = mass.exponent + 2 * size_ + shift_;
    // An odd exponent goes into Σ, since its root would round.
    const RealVector signs = mass.signs * ((exponent & 1) == 0 ? 1 : 2);
    const RealMatrix l =
        rescaled<double>(rows_ - mass.rows, mass.l * signs.asDiagonal(), Exponents::Zero(n), exponent >> 1);
    RealMatrix k = RealMatrix::Zero(2 * n, 2 * n);
    RealMatrix m(2 * n, 2 * n);
    m << c_[1], l, -l.transpose(), RealMatrix::Zero(n, n);
    k.topLeftCorner(n, n) = c_[0];
    k.diagonal().tail(n) = signs;
    MethodResult found;
    found.spectrum = finite_spectrum(
        even_eigenvalues(EvenPencil<double>(SkewPart::plain, j_times(m), j_times(k)), &found.sensitive));
    warn_of_doubtful_infinity<double>(status, {{m, -1}}, found.spectrum.infinite);
    std::vector<Complex>& values = found.spectrum.values;
    // A definite energy keeps every eigenvalue on the axis, where rounding may split a double one off it.
    for (std::size_t j = 0; definite && j < values.size(); ++j)
      if (values[j].real() != 0) values[j] = {0, (j % 2 == 0 ? -1 : 1) * std::abs(values[j])};
    std::ranges::stable_sort(values, {}, [](Complex z) { return std::abs(z); });
    return found;
  }

  /// [0 I; −K −G] − λ[I 0; 0 M], with the vectors (x, λx). It holds the caller's own entries.
  [[nodiscard]] Factors<double> companion() const {
    const Index n = c_[0].rows();
    Factors<double> pencil = {{RealMatrix::Zero(2 * n, 2 * n), 1}, {RealMatrix::Identity(2 * n, 2 * n), -1}};
    pencil[0].matrix.topRightCorner(n, n).setIdentity();
    pencil[0].matrix.bottomRows(n) << -c_[0], -c_[1];
    pencil[1].matrix.bottomRightCorner(n, n) = c_[2];
    return pencil;
  }

  [[nodiscard]] ComplexMatrix vectors(const std::vector<Complex>& values) const {
    const Index n = c_[0].rows();
    Factors<double> pencil = companion();
    const ComplexMatrix z =
        pencil_eigenvectors(std::move(pencil[0].matrix), std::move(pencil[1].matrix), values);
    ComplexMatrix x(n, z.cols());
    for (Index j = 0; j < z.cols(); ++j)
      x.col(j) = z.col(j).segment(std::abs(values[j]) > 1 ? n : 0, n).normalized();
    return x;
  }

  [[nodiscard]] std::vector<double> residuals(const std::vector<Complex>& values,
                                              const ComplexMatrix& x) const {
    const auto lambda = ComplexVector::Map(values.data(), x.cols()).asDiagonal();
    const ComplexMatrix r =
        (real_times(c_[2], x) * lambda + real_times(c_[1], x)) * lambda + real_times(c_[0], x);
    const RealVector norms{{frobenius_norm(c_[0]), frobenius_norm(c_[1]), frobenius_norm(c_[2])}};
    std::vector<double> result;
    for (Index j = 0; j < x.cols(); ++j) {
      const double size = (std::abs(values[j]) * norms(2) + norms(1)) * std::abs(values[j]) + norms(0);
      result.push_back(size > 0 ? frobenius_norm(r.col(j)) / size : 0);
    }
    return result;
  }

 private:
  Coefficients c_;
  int size_;
  Exponents rows_;
  /// The power of 2 that all three were multiplied by.
  int shift_ = 0;
};

/// The eigenvalues that one scaling supplies.
struct SizeRange {
  ScaledGyroscopic problem;
  MethodResult found;
  /// It supplies the values from `first` up to `end`. Those before come from smaller sizes, and those after
  /// from larger ones.
  std::size_t first = 0;
  std::size_t end = found.spectrum.values.size();

  [[nodiscard]] std::vector<Complex> values() const {
    return {found.spectrum.values.begin() + static_cast<Index>(first),
            found.spectrum.values.begin() + static_cast<Index>(end)};
  }

  /// Leaves to `next` the eigenvalues that it has more accurately. They are counted from the smallest, since
  /// its own small ones may be anything. Below γ an eigenvalue loses twice as many bits as above.
  void hand_over(SizeRange& next) {
    // The cut lies two thirds of the way to the next size, where the losses are equal, but before half the
    // digits are lost. It never falls between moduli within 1%, so pairs and clusters stay whole.
    constexpr int most_bits = 26;
    constexpr double apart = 1.01;
    const std::vector<Complex>& all = found.spectrum.values;
    const double limit = std::ldexp(1.0, std::min(2 * (next.problem.size() - problem.size()) / 3, most_bits));
    for (end = first; end < all.size(); ++end)
      if (std::abs(all[end]) > limit && (end == first || std::abs(all[end]) > apart * std::abs(all[end - 1])))
        break;
    next.first = end;
  }
};

/// Solves at each size. A larger one may lose the problem's rank, and is then left out.
std::vector<SizeRange> solve_by_sizes(const Coefficients& c, bool balance, Status& status) {
  std::vector<int> sizes = balance ? eigenvalue_sizes(c) : std::vector<int>();
  if (sizes.empty()) sizes = {overall_size(c, balance)};
  const MassFactor mass(c[2]);
  const bool definite = mass.signs.minCoeff() > 0 && is_positive_definite(c[0]);
  std::vector<SizeRange> ranges;
  for (const int size : sizes) {
    ScaledGyroscopic problem(c, size, balance);
    try {
      Status own;
      MethodResult found = problem.solve(mass, definite, own);
      if (!ranges.empty() && found.spectrum.infinite > ranges.back().found.spectrum.infinite) continue;
      ranges.push_back({std::move(problem), std::move(found)});
      status = std::move(own);
    } catch (const SolveError&) {
      if (ranges.empty() && size == sizes.back()) throw;
    }
  }
  for (std::size_t i = 1; i < ranges.size(); ++i) ranges[i - 1].hand_over(ranges[i]);
  return ranges;
}

void add_range_vectors(const Coefficients& c, const std::vector<SizeRange>& ranges, Spectrum& spectrum) {
  spectrum.vectors.resize(c[0].rows(), std::ssize(spectrum.values));
  std::vector<double> balanced;
  for (const SizeRange& range : ranges) {
    const std::vector<Complex> values = range.values();
    if (values.empty()) continue;
    ComplexMatrix x = range.problem.vectors(values);
    std::ranges::copy(range.problem.residuals(values, x), std::back_inserter(balanced));
    x = unit_columns(range.problem.rows(), std::move(x));
    spectrum.vectors.middleCols(static_cast<Index>(range.first), x.cols()) = x;
    std::ranges::copy(ScaledGyroscopic(c, range.problem.size(), false).residuals(values, x),
                      std::back_inserter(spectrum.residuals));
  }
  warn_of_residuals(spectrum, balanced);
}

void add_range_errors(const std::vector<SizeRange>& ranges, bool wanted, Spectrum& spectrum) {
  std::vector<EigenvalueError> errors;
  for (const SizeRange& range : ranges) {
    const std::vector<Complex> values = range.values();
    std::ranges::copy(
        eigenvalue_errors(range.problem.companion(), std::vector<Scaled>(values.begin(), values.end()),
                          range.problem.size()),
        std::back_inserter(errors));
  }
  record_errors(spectrum, errors, wanted);
}

}  // namespace

Spectrum gyroscopic_eigenvalues(ConstRealView m, ConstRealView g, ConstRealView k,
                                const SpectrumOptions& options) {
  require_same_size(m, "M", g, "G");
  require_same_size(m, "M", k, "K");
  require_memory(
      4 * (options.vectors || options.error_estimates ? copies_for_subspaces : copies_for_eigenvalues) *
          sizeof(double) * static_cast<double>(m.size()),
      "this gyroscopic problem");
  const double tolerance = options.structure_tolerance;
  Coefficients c;
  c[2] = require_structure(m, Structure::symmetric, "M", tolerance);
  c[1] = require_structure(g, Structure::skew_symmetric, "G", tolerance);
  c[0] = require_structure(k, Structure::symmetric, "K", tolerance);
  if (m.size() == 0) return {};
  Spectrum spectrum;
  const std::vector<SizeRange> ranges = solve_by_sizes(c, options.balance, spectrum);
  const Exponents& rows = ranges.front().problem.rows();
  require_structure_in_units<double>(m, c[2], rows, rows, "M is not symmetric", tolerance);
  require_structure_in_units<double>(g, c[1], rows, rows, "G is not skew-symmetric", tolerance);
  require_structure_in_units<double>(k, c[0], rows, rows, "K is not symmetric", tolerance);
  for (const SizeRange& range : ranges) {
    Spectrum part{{}, range.values()};
    scale_eigenvalues(part, range.problem.size());
    spectrum.values.insert(spectrum.values.end(), part.values.begin(), part.values.end());
  }
  spectrum.infinite = 2 * m.rows() - std::ssize(spectrum.values);
  if (options.error_estimates || ranges.size() > 1 || ranges.front().found.sensitive)
    add_range_errors(ranges, options.error_estimates, spectrum);
  if (options.vectors) add_range_vectors(c, ranges, spectrum);
  return spectrum;
}

}  // namespace isotrope
