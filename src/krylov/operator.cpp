/// The caller's functions as a Quadratic. What the solvers read off matrices comes from random products here.
#include "isotrope/krylov/operator.hpp"

#include <fmt/core.h>

#include "core/structure.hpp"
#include "kernels/factorizations.hpp"
#include "krylov/estimates.hpp"
#include "krylov/probing.hpp"

namespace isotrope {
namespace {

Layout layout_of(const PalindromicOperator& problem, const Comm& comm) {
  comm.agree([&] {
    if (!problem.a0 || !problem.a1 || !problem.a1_transposed || !problem.factorize)
      throw InputError("the operator needs all of a0, a1, a1_transposed and factorize");
  });
  return operator_layout(problem.rows, comm);
}

class OperatorQuadratic final : public Quadratic {
 public:
  OperatorQuadratic(const PalindromicOperator& problem, const Comm& ranks, double structure_tolerance)
      : problem_(problem), layout_(layout_of(problem, ranks)) {
    const ComplexMatrix x = probes_for(layout_);
    std::array images = {a0(x), a1(x), a1_transposed(x)};
    // Entries of about 1 keep every norm in range.
    scale_ = unit_scale(comm().max(std::max(frobenius_norm(images[0]), frobenius_norm(images[1]))));
    for (ComplexMatrix& image : images) image *= scale_;
    norms_ = {norm(images[0]), norm(images[1])};
    row_sizes_ =
        (images[0].cwiseAbs2() + images[1].cwiseAbs2() + images[2].cwiseAbs2()).rowwise().sum().cwiseSqrt();
    require_transposes(comm(), x, images[0], images[0], "A0 is not symmetric", structure_tolerance);
    require_transposes(comm(), x, images[1], images[2], "a1_transposed is not the plain transpose of a1",
                       structure_tolerance);
  }

  [[nodiscard]] const Layout& layout() const override { return layout_; }
  [[nodiscard]] ComplexMatrix a0(ConstComplexView x) const override { return times(problem_.a0, x, "a0"); }
  [[nodiscard]] ComplexMatrix a1(ConstComplexView x) const override { return times(problem_.a1, x, "a1"); }
  [[nodiscard]] ComplexMatrix a1_transposed(ConstComplexView x) const override {
    return times(problem_.a1_transposed, x, "a1_transposed");
  }
  [[nodiscard]] QuadraticNorms norms() const override { return norms_; }
  [[nodiscard]] RealVector row_sizes() const override { return row_sizes_; }

  bool factorize(Complex lambda) override {
    solve_ = nullptr;  // The old factors go before the new ones come.
    solve_ = problem_.factorize(lambda);
    return !comm().any(!solve_) && solves(lambda, false) && solves(lambda, true);
  }

  ComplexMatrix solve(ComplexMatrix b, bool transposed) override {
    const ComplexMatrix x = solve_(b, transposed);
    comm().agree([&] { require_size(x, "the result of a solve", b, "like its argument"); });
    return x / scale_;
  }

 private:
  [[nodiscard]] const Comm& comm() const { return layout_.comm(); }
  [[nodiscard]] double norm(const ComplexMatrix& x) const { return std::sqrt(comm().sum(x.squaredNorm())); }

  [[nodiscard]] ComplexMatrix times(const PalindromicOperator::Times& function, ConstComplexView x,
                                    std::string_view name) const {
    return scale_ * checked_product(comm(), function, x, name);
  }

  /// Tries one solve. Returns false if P(λ) is singular.
  bool solves(Complex lambda, bool transposed) {
    const ComplexMatrix b = layout_.random<Complex>(1, 2);
    const ComplexMatrix x = solve(b, transposed);
    if (!std::isfinite(norm(x))) return false;
    const ComplexMatrix rising = transposed ? a1(x) : a1_transposed(x);
    const ComplexMatrix constant = transposed ? a1_transposed(x) : a1(x);
    const double error =
        norm((lambda * rising + a0(x)) * lambda + constant - b) / (norms_.at(lambda) * norm(x) + norm(b));
    if (error <= largest_solve_error) return true;
    throw InputError(fmt::format(
        "the solve with P(λ){} has a backward error of {:.1e} at λ = {:.6g}{:+.6g}i, where {:g} is allowed. "
        "P(λ) is λ²A1ᵀ + λA0 + A1",
        transposed ? "ᵀ" : "", error, lambda.real(), lambda.imag(), largest_solve_error));
  }

  const PalindromicOperator& problem_;
  Layout layout_;
  double scale_ = 1;
  QuadraticNorms norms_;
  RealVector row_sizes_;
  PalindromicOperator::Solve solve_;
};

}  // namespace

ReciprocalSpectrum palindromic_pairs(const PalindromicOperator& problem, const PairsOptions& options) {
  require_valid(options);
  const OwnedComm comm = OwnedComm::duplicate(problem.comm);
  OperatorQuadratic quadratic(problem, comm, options.structure_tolerance);
  require_local_start(options, quadratic.layout());
  return estimated_spectrum(quadratic, {options}, [&](const PairsRequest& request) {
    ComplexVector start;
    return find_pairs(quadratic, request, start);
  });
}

}  // namespace isotrope
