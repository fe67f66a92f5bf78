/// The palindromic problem of a Bloch operator, for one set of weights at a time.
#pragma once

#include "bloch/bloch_operator.hpp"
#include "krylov/quadratic.hpp"

namespace isotrope {

/// The Frobenius norms of A0 and A1 for any weights, from the inner products of the terms.
class BlochNorms {
 public:
  /// Collective.
  explicit BlochNorms(const BlochOperator& bloch);
  [[nodiscard]] QuadraticNorms at(const ComplexVector& weights) const;

 private:
  RealMatrix a0_, a1_;
};

/// A problem for x/scale instead of x.
struct Equilibrated {
  /// For each local unknown, and the same on both faces. Empty on all ranks to leave the problem as it is.
  RealVector scale = {};
  /// Is then added to the diagonal.
  double springs = 0;
};

class BlochQuadratic final : public Quadratic {
 public:
  BlochQuadratic(const BlochOperator& bloch, SparseSolver solver);

  void set_weights(const ComplexVector& weights, const Equilibrated& equilibrated = {});
  [[nodiscard]] const SparseMatrix& z() const { return z_; }
  [[nodiscard]] int factorizations() const { return factorizations_; }

  [[nodiscard]] const Layout& layout() const override { return bloch_.folded(); }
  [[nodiscard]] ComplexMatrix a0(ConstComplexView x) const override;
  [[nodiscard]] ComplexMatrix a1(ConstComplexView x) const override;
  [[nodiscard]] ComplexMatrix a1_transposed(ConstComplexView x) const override;
  [[nodiscard]] QuadraticNorms norms() const override { return norms_; }
  [[nodiscard]] RealVector row_sizes() const override;
  [[nodiscard]] bool factorize(Complex lambda) override;
  [[nodiscard]] ComplexMatrix solve(ComplexMatrix b, bool transposed) override;

 private:
  /// x with 0 on the right face, and x's left face on the right with 0 elsewhere.
  [[nodiscard]] ComplexMatrix zero_on_right(ConstComplexView x) const;
  [[nodiscard]] ComplexMatrix left_on_right(ConstComplexView x) const;

  const BlochOperator& bloch_;
  SparseSolver solver_;
  SparseMatrix z_;
  /// Local rows: those of P(λ), those of the right face, and those of P(λ) that reach the right face.
  std::vector<Row> folded_rows_, right_rows_, coupled_rows_;
  BlochNorms term_norms_;
  QuadraticNorms norms_;
  std::optional<BlochFactorization<Complex>> lu_;
  Complex shift_;
  int factorizations_ = 0;
};

}  // namespace isotrope
