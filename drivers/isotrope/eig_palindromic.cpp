/// isotrope eig palindromic.
#include "pairs_choice.hpp"

namespace isotrope::program {
namespace {

class EigPalindromic final : public Command {
 public:
  std::vector<Argument> arguments() override {
    return pairs_.after({{"A0", &a0_, "The symmetric coefficient"},
                         {"A1", &a1_, "The constant coefficient"},
                         {"--method",
                          &method_,
                          "By default gtshira with --pairs, and sa1 without",
                          {"gtshira", "tshira", "sa1", "sa2", "krylov-schur"}},
                         vectors_argument(vectors_),
                         estimates_argument(estimates_),
                         balance_argument(no_balance_),
                         tolerance_argument(tolerance_)},
                        "Only so many pairs, those nearest the unit circle. By default, all",
                        "With --pairs: those nearest this shift instead, measured in λ + 1/λ");
  }

  [[nodiscard]] bool distributed() const override { return pairs_.distributed(); }

  Outcome run(Context& context) override {
    if (method_.empty()) method_ = pairs_.given() ? "gtshira" : "sa1";
    if (method_ == "sa1") sparse_.dense = PalindromicMethod::sa1;
    if (method_ == "sa2") sparse_.dense = PalindromicMethod::sa2;
    pairs_.require_pairs_for_shift();
    if (!pairs_.given() && !sparse_.dense)
      throw InputError(fmt::format("--method {} needs --pairs N", method_));
    sparse_.balance = !no_balance_;

    const bool arnoldi = !sparse_.dense && method_ != "krylov-schur";
    Spectrum spectrum = pairs_.given() ? some_pairs(context, arnoldi) : listed(all_pairs(context));
    const std::string where = "with --method " + method_;
    if (!arnoldi) pairs_.warn_without_arnoldi(spectrum, where);
    warn_if_unused(spectrum, !pairs_.refine() && method_ == "krylov-schur", "--no-refine", where);
    write_result(context, vectors_, spectrum.vectors);
    return spectrum_outcome({"palindromic", order_, method_}, spectrum);
  }

 private:
  ReciprocalSpectrum all_pairs(Context& context) {
    auto matrices = read_complex_matrices(context, {a0_, a1_});
    order_ = matrices[0].rows();
    const PalindromicOptions options{*sparse_.dense, !vectors_.empty(), sparse_.balance, pairs_.refine(),
                                     tolerance_};
    return solve_naming(context, {{"A0", a0_}, {"A1", a1_}},
                        [&] { return palindromic_eigenvalues(matrices[0], matrices[1], options); });
  }

  Spectrum some_pairs(Context& context, bool arnoldi) {
    PairsOptions options = pairs_.options(context, tolerance_, arnoldi);
    options.method = method_ == "tshira" ? KrylovMethod::tshira : KrylovMethod::gtshira;
    sparse_.comm = context.comm;
    sparse_.vectors = !vectors_.empty();
    SparseInput a0 = read_shared_matrix(context, a0_);
    SparseInput a1 = read_shared_matrix(context, a1_);
    order_ = a0.rows();
    return context.solving([&] {
      if (method_ == "krylov-schur")
        return unstructured_pairs(std::move(a0), std::move(a1), options, sparse_);
      const SparsePairs found = palindromic_pairs(std::move(a0), std::move(a1), options, sparse_);
      if (arnoldi)
        method_ = found.dense ? "sa1" : found.method == KrylovMethod::tshira ? "tshira" : "gtshira";
      return listed(found, true);
    });
  }

  std::string a0_, a1_, method_, vectors_;
  /// --error-estimates is accepted and not read, since the estimates are always given.
  bool estimates_ = false;
  bool no_balance_ = false;
  double tolerance_ = default_structure_tolerance;
  PairsChoice pairs_;
  SparseOptions sparse_;
  Index order_ = 0;
};

const Registration<EigPalindromic> eig_palindromic_command("eig palindromic",
                                                           "(λ²A1ᵀ + λA0 + A1)x = 0 with A0ᵀ = A0");

}  // namespace
}  // namespace isotrope::program
