#include "kernels/sensitivity.hpp"

#include <algorithm>

#include "core/random.hpp"
#include "kernels/factorizations.hpp"

namespace isotrope {
namespace {

/// Brings each factor to norm 1, adds noise to its Hessenberg or triangular part, and returns what the
/// product was divided by. The noise also removes the zeros that Hyman's method would divide by.
template <class Scalar>
Scaled normalize_and_perturb(std::vector<Factor<Scalar>>& factors, double gain) {
  Scaled size = 1;
  for (std::size_t k = 0; k < factors.size(); ++k) {
    auto& [t, exponent] = factors[k];
    const Index n = t.rows();
    const double norm = std::max(frobenius_norm(t), std::numeric_limits<double>::min());
    size = exponent > 0 ? size * norm : size / norm;
    const RealVector noise = 4 * gain * epsilon / static_cast<double>(n) * random_vector(3 * n, k);
    for (Index j = 0; j < n; ++j) {
      const Index rows = std::min(j + (k == 0 ? 2 : 1), n);
      // Pieces of one random vector serve as well as fresh numbers, in a fraction of the time.
      const auto start = static_cast<Index>(static_cast<double>(n) * std::abs(random_at(k + 1, j)));
      t.col(j).head(rows) = t.col(j).head(rows) * (1 / norm) + noise.segment(start, rows);
    }
  }
  return size;
}

/// Hyman's method for several z at once. With x_0 = x_k, it solves T_0·x_1 = z·x_0 and x_i = T_i^±1·x_{i+1}
/// from the last row up. All equations can be met but the first row of T_0, whose residual is the determinant
/// times a constant. The vectors are the rows of matrices, so that panels of T_i go to matrix products.
template <class Scalar>
class Hyman {
 public:
  Hyman(const std::vector<Factor<Scalar>>& factors, ComplexVector z)
      : factors_(factors),
        z_(std::move(z)),
        inputs_(factors.size(), ComplexMatrix::Zero(z_.size(), panel)),
        sums_(factors.size(), ComplexMatrix::Zero(z_.size(), factors[0].matrix.rows())),
        x_(ComplexVector::Ones(z_.size())),
        powers_(Eigen::VectorXi::Zero(z_.size())) {}

  std::vector<Scaled> determinants() && {
    for (Index end = factors_[0].matrix.rows(); end > 0; end -= panel) {
      const Index first = std::max<Index>(end - panel, 0);
      const Eigen::VectorXi before = powers_;
      for (Index row = end - 1; row >= first; --row) {
        solve_row(row, first, end);
        keep_in_range(first, end);
      }
      const RealVector factors =
          (before - powers_).unaryExpr([](int power) { return std::ldexp(1.0, power); });
      for (std::size_t k = 0; k < factors_.size(); ++k) {
        if (powers_ != before) sums_[k].leftCols(first).array().colwise() *= factors.array().cast<Complex>();
        parts(sums_[k]).leftCols(first).noalias() +=
            parts(inputs_[k]).leftCols(end - first) *
            factors_[k].matrix.block(0, first, first, end - first).transpose();
      }
    }
    std::vector<Scaled> result;
    for (Index i = 0; i < x_.size(); ++i) result.emplace_back(x_(i), powers_(i));
    return result;
  }

 private:
  static constexpr Index panel = 32;

  /// For a real product, the real and imaginary parts as rows of their own.
  static Eigen::Map<Matrix<Scalar>> parts(ComplexMatrix& a) {
    return {reinterpret_cast<Scalar*>(a.data()), (is_complex<Scalar> ? 1 : 2) * a.rows(), a.cols()};
  }

  /// Takes this row of x_1 round the product, and leaves the row above it.
  void solve_row(Index row, Index first, Index end) {
    inputs_[0].col(row - first) = x_;
    for (std::size_t k = 1; k <= factors_.size(); ++k) {
      const std::size_t i = k % factors_.size();
      const auto& [t, exponent] = factors_[i];
      const Vector<Scalar> entries = t.row(row).segment(row + 1, end - row - 1).transpose();
      parts(sums_[i]).col(row).noalias() +=
          parts(inputs_[i]).middleCols(row + 1 - first, entries.size()) * entries;
      const auto sum = sums_[i].col(row);
      auto input = inputs_[i].col(row - first);
      if (i == 0) {
        x_ = (z_.cwiseProduct(x_) - sum - t(row, row) * input) * (row > 0 ? 1.0 / t(row, row - 1) : 1.0);
      } else if (exponent > 0) {
        x_ = input = (x_ - sum) * (1.0 / t(row, row));
      } else {
        input = x_;
        x_ = sum + t(row, row) * x_;
      }
    }
  }

  /// A small subdiagonal entry multiplies a vector by up to 1/ε. The sums above the panel are scaled later.
  void keep_in_range(Index first, Index end) {
    constexpr double large = 1e40;
    for (Index i = 0; i < x_.size(); ++i) {
      const double size = magnitude(x_(i));
      if (!(size > large && size < infinity)) continue;
      const double factor = unit_scale(size);
      powers_(i) += std::ilogb(size);
      x_(i) *= factor;
      for (ComplexMatrix& input : inputs_) input.row(i) *= factor;
      for (ComplexMatrix& sum : sums_) sum.row(i).segment(first, end - first) *= factor;
    }
  }

  const std::vector<Factor<Scalar>>& factors_;
  ComplexVector z_;
  /// For each factor, the panel of the vector that it multiplies, and the products with the rows so far.
  std::vector<ComplexMatrix> inputs_;
  std::vector<ComplexMatrix> sums_;
  ComplexVector x_;
  Eigen::VectorXi powers_;
};

/// Whether three roots stand close together and not in a line, as rounding leaves those of a Jordan block. A
/// nearly triangular form may hold them so that only noise below its subdiagonal would move them.
bool has_ring(const std::vector<Complex>& roots) {
  constexpr double harmless = 1e-7;
  constexpr double off_line = 0.2;
  // So narrow that roots which are spread over the plane seldom come that close.
  const double width = std::max(1e-3, 0.3 / static_cast<double>(roots.size()));
  for (const Complex root : roots) {
    const double size = squared_modulus(root);
    std::vector<Complex> steps;
    for (const Complex other : roots)
      if (const double gap = squared_modulus(other - root);
          gap > harmless * harmless * size && gap < width * width * size)
        steps.push_back(other - root);
    if (steps.size() < 2) continue;
    std::ranges::partial_sort(steps, steps.begin() + 2, {}, [](Complex z) { return squared_modulus(z); });
    if (std::abs((steps[0] / steps[1]).imag()) > off_line) return true;
  }
  return false;
}

}  // namespace

template <class Scalar>
bool is_sensitive(std::vector<Factor<Scalar>> factors, const ProductEigenvalues& values, double gain) {
  using enum ProductEigenvalue::Kind;
  // f is sampled at μ(1 + offset), with |offset| = 10⁻⁶. A change of the ratio by `tolerated` is then a
  // relative move of 10⁻⁷.
  constexpr Complex offset(0.6e-6, 0.8e-6);
  constexpr double tolerated = 0.1;
  const Scaled size = normalize_and_perturb(factors, gain);
  // The inverse product has the Hessenberg factor upright.
  const bool inverted = factors[0].exponent < 0;
  if (inverted) {
    std::reverse(factors.begin() + 1, factors.end());
    for (Factor<Scalar>& factor : factors) factor.exponent = -factor.exponent;
  }
  std::vector<Complex> roots;
  std::vector<Complex> points;
  for (const auto& [kind, scaled] : values) {
    if (kind == infinite && !inverted) continue;
    const Complex root = (inverted ? size / scaled : scaled / size).value();
    if (kind != finite || !std::isnormal(std::norm(root))) return true;
    roots.push_back(root);
    if (is_complex<Scalar> || root.imag() >= 0) points.push_back(root + offset * root);
  }
  if (roots.empty()) return false;
  if (has_ring(roots)) return true;
  points.push_back(Complex(0.3, 0.4) * roots.front());  // One eigenvalue alone needs a point to compare with.

  constexpr Index batch = 128;
  std::vector<Scaled> ratios;
  for (Index start = 0; start < std::ssize(points); start += batch) {
    const Index count = std::min(batch, std::ssize(points) - start);
    for (const Scaled& determinant :
         Hyman(factors, ComplexVector::Map(&points[start], count)).determinants()) {
      Scaled product = 1;
      for (const Complex root : roots) product = product * (points[ratios.size()] - root);
      ratios.push_back(determinant / product);
      if (!(std::abs((ratios.back() / ratios.front()).value() - 1.0) <= tolerated)) return true;
    }
  }
  return false;
}

template bool is_sensitive(std::vector<Factor<double>>, const ProductEigenvalues&, double);
template bool is_sensitive(std::vector<Factor<Complex>>, const ProductEigenvalues&, double);

}  // namespace isotrope
