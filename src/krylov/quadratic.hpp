/// P(λ) = λ²A1ᵀ + λA0 + A1 as the Krylov methods see it: dense or sparse, on one rank or many.
#pragma once

#include <optional>

#include "kernels/factorizations.hpp"
#include "sparse/layout.hpp"

namespace isotrope {

/// Frobenius norms.
struct QuadraticNorms {
  double a0 = 0;
  double a1 = 0;

  /// The denominator of the relative residual, (6.3) of Huang, Lin and Qian.
  [[nodiscard]] double at(Complex lambda) const {
    return (std::norm(lambda) + 1) * a1 + std::abs(lambda) * a0;
  }
};

/// All calls but `layout` are collective, and take and return this rank's rows.
class Quadratic {
 public:
  virtual ~Quadratic() = default;
  [[nodiscard]] virtual const Layout& layout() const = 0;
  [[nodiscard]] virtual ComplexMatrix a0(ConstComplexView x) const = 0;
  [[nodiscard]] virtual ComplexMatrix a1(ConstComplexView x) const = 0;
  [[nodiscard]] virtual ComplexMatrix a1_transposed(ConstComplexView x) const = 0;
  [[nodiscard]] virtual QuadraticNorms norms() const = 0;
  /// About the largest entry of each row of A0, A1 and A1ᵀ.
  [[nodiscard]] virtual RealVector row_sizes() const = 0;

  /// Factorises P(λ) for some λ ≠ 0. Returns false if it is singular.
  [[nodiscard]] virtual bool factorize(Complex lambda) = 0;
  /// P(λ)⁻¹B or P(λ)⁻ᵀB for the last λ.
  [[nodiscard]] virtual ComplexMatrix solve(ComplexMatrix b, bool transposed) = 0;
};

/// On one rank.
class DenseQuadratic final : public Quadratic {
 public:
  DenseQuadratic(ComplexMatrix a0, ComplexMatrix a1)
      : layout_(Comm(), {static_cast<Row>(a0.rows())}),
        a0_(std::move(a0)),
        a1_(std::move(a1)),
        a1_transposed_(a1_.transpose()) {}
  /// From the stiffness between the two faces of a cell, the left one first.
  static DenseQuadratic between_faces(const ComplexMatrix& d);

  [[nodiscard]] const ComplexMatrix& a0() const { return a0_; }
  [[nodiscard]] const ComplexMatrix& a1() const { return a1_; }
  /// P(λ).
  [[nodiscard]] ComplexMatrix at(Complex lambda) const;

  [[nodiscard]] const Layout& layout() const override { return layout_; }
  [[nodiscard]] ComplexMatrix a0(ConstComplexView x) const override;
  [[nodiscard]] ComplexMatrix a1(ConstComplexView x) const override;
  [[nodiscard]] ComplexMatrix a1_transposed(ConstComplexView x) const override;
  [[nodiscard]] QuadraticNorms norms() const override;
  [[nodiscard]] RealVector row_sizes() const override;
  [[nodiscard]] bool factorize(Complex lambda) override;
  [[nodiscard]] ComplexMatrix solve(ComplexMatrix b, bool transposed) override;

 private:
  Layout layout_;
  ComplexMatrix a0_, a1_, a1_transposed_;
  std::optional<Lu<Complex>> lu_;
  Complex shift_;
};

}  // namespace isotrope
