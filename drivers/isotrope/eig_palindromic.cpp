#include "choices.hpp"
#include "dense_command.hpp"
#include "isotrope/krylov/sparse.hpp"
#include "matrix_input.hpp"
#include "spectrum_output.hpp"

namespace isotrope::program {
namespace {

class EigPalindromic final : public Command {
 public:
  std::vector<Argument> arguments() override {
    return {{"A0", &a0_, "The symmetric coefficient"},
            {"A1", &a1_, "The constant coefficient"},
            {"--pairs N", &pairs_, "Only so many pairs, those nearest the unit circle. By default, all"},
            {"--near RE,IM", &near_, "With --pairs: those nearest this shift instead, measured in λ + 1/λ"},
            {"--method",
             &method_,
             "By default gtshira with --pairs, and sa1 without",
             {"gtshira", "tshira", "sa1", "sa2", "krylov-schur"}},
            vectors_argument(vectors_),
            estimates_argument(estimates_),
            solver_.argument(),
            balance_argument(no_balance_),
            refine_argument(no_refine_),
            {"--max-restarts N", &options_.max_restarts, "The most implicit restarts"},
            tolerance_argument(options_.structure_tolerance)};
  }

  [[nodiscard]] bool distributed() const override {
    return pairs_ && solver_.value() != SparseSolver::umfpack;
  }

  Outcome run(Context& context) override {
    if (method_.empty()) method_ = pairs_ ? "gtshira" : "sa1";
    if (method_ == "sa1") sparse_.dense = PalindromicMethod::sa1;
    if (method_ == "sa2") sparse_.dense = PalindromicMethod::sa2;
    if (!pairs_ && !near_.empty()) throw InputError("--near needs --pairs N");
    if (!pairs_ && !sparse_.dense) throw InputError(fmt::format("--method {} needs --pairs N", method_));
    sparse_.balance = !no_balance_;
    options_.refine = !no_refine_;

    const bool restarts = !sparse_.dense && method_ != "krylov-schur";
    Spectrum spectrum = pairs_ ? some_pairs(context) : listed(all_pairs(context));
    const std::string where = "with --method " + method_;
    warn_if_unused(spectrum, !pairs_ && solver_.value() != SparseSolver::automatic, "--solver",
                   "without --pairs");
    warn_if_unused(spectrum, !restarts && options_.max_restarts != PairsOptions().max_restarts,
                   "--max-restarts", where);
    warn_if_unused(spectrum, no_refine_ && method_ == "krylov-schur", "--no-refine", where);
    write_result(context, vectors_, spectrum.vectors);
    return spectrum_outcome({"palindromic", order_, method_}, spectrum);
  }

 private:
  ReciprocalSpectrum all_pairs(Context& context) {
    auto matrices = read_complex_matrices(context, {a0_, a1_});
    order_ = matrices[0].rows();
    const PalindromicOptions options{*sparse_.dense, !vectors_.empty(), sparse_.balance, options_.refine,
                                     options_.structure_tolerance};
    return solve_naming(context, {{"A0", a0_}, {"A1", a1_}},
                        [&] { return palindromic_eigenvalues(matrices[0], matrices[1], options); });
  }

  Spectrum some_pairs(Context& context) {
    options_.pairs = *pairs_;
    options_.near = shift_from(near_);
    options_.method = method_ == "tshira" ? KrylovMethod::tshira : KrylovMethod::gtshira;
    options_.solver = solver_.value();
    sparse_.comm = context.comm;
    sparse_.vectors = !vectors_.empty();
    SparseInput a0 = read_shared_matrix(context, a0_);
    SparseInput a1 = read_shared_matrix(context, a1_);
    order_ = a0.rows();
    return context.solving([&] {
      if (method_ == "krylov-schur")
        return unstructured_pairs(std::move(a0), std::move(a1), options_, sparse_);
      const SparsePairs found = palindromic_pairs(std::move(a0), std::move(a1), options_, sparse_);
      if (found.dense && !sparse_.dense) method_ = "sa1";
      return listed(found, true);
    });
  }

  std::string a0_, a1_, near_, method_, vectors_;
  std::optional<int> pairs_;
  /// They cost nothing here, and are always given.
  bool estimates_ = false;
  bool no_balance_ = false;
  bool no_refine_ = false;
  SolverChoice solver_;
  PairsOptions options_;
  SparseOptions sparse_;
  Index order_ = 0;
};

const Registration<EigPalindromic> eig_palindromic_command("eig palindromic",
                                                           "(λ²A1ᵀ + λA0 + A1)x = 0 with A0ᵀ = A0");

}  // namespace
}  // namespace isotrope::program
