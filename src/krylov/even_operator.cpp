/// The caller's functions for a pencil H − λS, as the EvenQuadratic J·(H − λS).
#include <fmt/core.h>

#include "isotrope/krylov/operator.hpp"
#include "kernels/factorizations.hpp"
#include "krylov/even_quadratic.hpp"
#include "krylov/pairs.hpp"
#include "krylov/probing.hpp"

namespace isotrope {
namespace {

Layout layout_of(const HamiltonianOperator& problem, const Comm& comm) {
  comm.agree([&] {
    if (!problem.h || !problem.factorize) throw InputError("the operator needs h and factorize");
  });
  return operator_layout(2 * problem.rows, comm);
}

class OperatorEven final : public EvenQuadratic {
 public:
  OperatorEven(const HamiltonianOperator& problem, const Comm& ranks, double structure_tolerance)
      : problem_(problem), layout_(layout_of(problem, ranks)) {
    const ComplexMatrix x = probes_for(layout_);
    std::array images = {times(g, x), times(k, x)};
    for (const Coefficient which : {g, k}) {
      ComplexMatrix& image = images.at(which == g ? 0 : 1);
      // Entries of about 1 keep every norm in range.
      const double size = comm().max(frobenius_norm(image));
      scales_(which) = size > 0 ? unit_scale(size) : 1;
      image *= scales_(which);
      norms_(which) = norm(image);
      const ComplexMatrix mirrored_image = times(which, ComplexMatrix(x.conjugate())).conjugate();
      if (norm(image - mirrored_image) > (structure_tolerance + 10 * epsilon) * norms_(which))
        throw InputError(
            fmt::format("{} is complex, but SHIRA needs a real problem", which == g ? "S" : "H"));
    }
    require_transposes(comm(), x, images[1], images[1], "H is not Hamiltonian", structure_tolerance);
    require_transposes(comm(), x, images[0], -images[0], "S is not skew-Hamiltonian", structure_tolerance);
  }

  [[nodiscard]] const Layout& layout() const override { return layout_; }
  [[nodiscard]] const RealVector& norms() const override { return norms_; }
  [[nodiscard]] double unit() const override { return scales_(g) / scales_(k); }
  [[nodiscard]] RealMatrix times(Coefficient which, const RealMatrix& x) const override {
    return times(which, ComplexMatrix(x)).real();
  }
  [[nodiscard]] ComplexMatrix times(Coefficient which, const ComplexMatrix& x) const override {
    if (which == m) return ComplexMatrix::Zero(x.rows(), x.cols());
    if (which == k) return scales_(k) * j_times(checked_product(comm(), problem_.h, x, "h"));
    return -scales_(g) * j_times(problem_.s ? checked_product(comm(), problem_.s, x, "s") : x);
  }

  bool factorize(Complex shift) override {
    solve_ = nullptr;  // The old factors go before the new ones come.
    solve_ = problem_.factorize(shift * unit());
    return !comm().any(!solve_) && solves(shift, false) && solves(shift, true);
  }

  RealMatrix solve(RealMatrix b, bool transposed) override {
    return solve(ComplexMatrix(b), transposed).real();
  }

  /// Q⁻¹ = (H − σS)⁻¹·Jᵀ, and Q⁻ᵀ = J·(H − σS)⁻ᵀ.
  ComplexMatrix solve(ComplexMatrix b, bool transposed) override {
    if (!transposed) b = -j_times(b);
    const ComplexMatrix x = solve_(b, transposed);
    comm().agree([&] { require_size(x, "the result of a solve", b, "like its argument"); });
    return (transposed ? j_times(x) : x) / scales_(k);
  }

 private:
  [[nodiscard]] const Comm& comm() const { return layout_.comm(); }
  [[nodiscard]] double norm(const ComplexMatrix& x) const { return std::sqrt(comm().sum(x.squaredNorm())); }

  /// Tries one solve. Returns false if Q(σ) is singular.
  bool solves(Complex shift, bool transposed) {
    const ComplexMatrix b = layout_.random<Complex>(1, 2);
    const ComplexMatrix x = solve(b, transposed);
    if (!std::isfinite(norm(x))) return false;
    const double error = norm(times(k, x) + (transposed ? -shift : shift) * times(g, x) - b) /
                         (size_at(shift, norms_.data()) * norm(x) + norm(b));
    if (error <= largest_solve_error) return true;
    throw InputError(fmt::format(
        "the solve with (H − λS){} has a backward error of {:.1e} at λ = {:.6g}{:+.6g}i, where "
        "{:g} is allowed",
        transposed ? "ᵀ" : "", error, shift.real() * unit(), shift.imag() * unit(), largest_solve_error));
  }

  const HamiltonianOperator& problem_;
  Layout layout_;
  RealVector scales_ = RealVector::Ones(3);
  RealVector norms_ = RealVector::Zero(3);
  HamiltonianOperator::Solve solve_;
};

}  // namespace

Spectrum hamiltonian_pairs(const HamiltonianOperator& problem, const PairsOptions& options) {
  require_valid_for_shira(options);
  const OwnedComm comm = OwnedComm::duplicate(problem.comm);
  OperatorEven pencil(problem, comm, options.structure_tolerance);
  require_local_start(options, pencil.layout());
  return shira(pencil, options);
}

}  // namespace isotrope
