/// isotrope eig anti-palindromic | hermitian-palindromic.
#include "dense_command.hpp"
#include "isotrope/structured/palindromic.hpp"
#include "matrix_input.hpp"

namespace isotrope::program {
namespace {

/// The pairs, and then the forced eigenvalues.
Spectrum with_forced(const AntiPalindromicSpectrum& result) {
  Spectrum all = listed(result);
  const Spectrum& forced = result.forced;
  all.values.insert(all.values.end(), forced.values.begin(), forced.values.end());
  all.residuals.insert(all.residuals.end(), forced.residuals.begin(), forced.residuals.end());
  all.error_estimates.resize(all.values.size());
  if (forced.vectors.size() > 0) {
    all.vectors.conservativeResize(forced.vectors.rows(), std::ssize(all.values));
    all.vectors.rightCols(forced.vectors.cols()) = forced.vectors;
  }
  return all;
}

class EigPalindromicVariant : public Command {
 public:
  explicit EigPalindromicVariant(bool hermitian) : hermitian_(hermitian) {}

  std::vector<Argument> arguments() override {
    return {{"A0", &a0_, hermitian_ ? "The Hermitian A0" : "The skew-symmetric A0"},
            {"A1", &a1_, "A1, which may be singular"},
            vectors_argument(vectors_),
            estimates_argument(estimates_),
            balance_argument(no_balance_),
            refine_argument(no_refine_),
            tolerance_argument(tolerance_)};
  }

  Outcome run(Context& context) override {
    const auto a = read_complex_matrices(context, {a0_, a1_}, 12);
    const PalindromicOptions options{.vectors = !vectors_.empty(),
                                     .balance = !no_balance_,
                                     .refine = !no_refine_,
                                     .structure_tolerance = tolerance_};
    const Spectrum spectrum = solve_naming(context, {{"A0", a0_}, {"A1", a1_}}, [&] {
      return hermitian_ ? hermitian_palindromic_eigenvalues(a[0], a[1], options)
                        : with_forced(anti_palindromic_eigenvalues(a[0], a[1], options));
    });
    write_result(context, vectors_, spectrum.vectors);
    return spectrum_outcome({hermitian_ ? "hermitian-palindromic" : "anti-palindromic", a[0].rows(),
                             hermitian_ ? "cayley" : "urv"},
                            spectrum);
  }

 private:
  bool hermitian_;
  std::string a0_;
  std::string a1_;
  std::string vectors_;
  /// --error-estimates is accepted and not read, since the estimates are always given.
  bool estimates_ = false;
  bool no_balance_ = false;
  bool no_refine_ = false;
  double tolerance_ = default_structure_tolerance;
};

const Registration<EigPalindromicVariant> eig_anti_palindromic_command(
    "eig anti-palindromic", "(λ²A1ᵀ + λA0 − A1)x = 0 with A0ᵀ = −A0", false);
const Registration<EigPalindromicVariant> eig_hermitian_palindromic_command(
    "eig hermitian-palindromic", "(λ²A1ᴴ + λA0 + A1)x = 0 with A0ᴴ = A0", true);

}  // namespace
}  // namespace isotrope::program
