#include "bloch/bloch_pairs.hpp"
#include "bloch/sparse_pairs.hpp"
#include "choices.hpp"
#include "dense_command.hpp"
#include "io/matrices/matrix_file.hpp"
#include "krylov/unstructured.hpp"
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
            solver_.argument(),
            balance_argument(no_balance_),
            refine_argument(no_refine_),
            {"--max-restarts N", &request_.max_restarts, "The most implicit restarts"},
            tolerance_argument(request_.structure_tolerance)};
  }

  [[nodiscard]] bool distributed() const override {
    return pairs_ && solver_.value() != SparseSolver::umfpack;
  }

  Outcome run(Context& context) override {
    if (method_.empty()) method_ = pairs_ ? "gtshira" : "sa1";
    if (method_ == "sa1") request_.dense = PalindromicMethod::sa1;
    if (method_ == "sa2") request_.dense = PalindromicMethod::sa2;
    if (!pairs_ && !near_.empty()) throw InputError("--near needs --pairs N");
    if (!pairs_ && !request_.dense) throw InputError(fmt::format("--method {} needs --pairs N", method_));
    if (no_balance_ && !request_.dense) throw InputError("--no-balance needs --method sa1 or sa2");
    request_.balance = !no_balance_;
    request_.refine = !no_refine_;

    const Spectrum spectrum = pairs_ ? some_pairs(context) : listed(all_pairs(context));
    context.comm.agree([&] {
      if (context.comm.is_root() && !vectors_.empty()) write_matrix(vectors_, spectrum.vectors);
    });
    return spectrum_outcome({"palindromic", order_, method_}, spectrum);
  }

 private:
  ReciprocalSpectrum all_pairs(Context& context) {
    auto matrices = read_complex_matrices(context, {a0_, a1_});
    order_ = matrices[0].rows();
    const PalindromicOptions options{*request_.dense, !vectors_.empty(), request_.balance, request_.refine,
                                     request_.structure_tolerance};
    return solve_naming(context, {{"A0", a0_}, {"A1", a1_}},
                        [&] { return palindromic_eigenvalues(matrices[0], matrices[1], options); });
  }

  Spectrum some_pairs(Context& context) {
    request_.pairs = *pairs_;
    request_.near = shift_from(near_);
    request_.method = method_ == "tshira" ? KrylovMethod::tshira : KrylovMethod::gtshira;
    request_.solver = solver_.value();
    require_valid(request_);
    Entries a0 = context.reading([&] { return read_entries(a0_, context.comm); });
    Entries a1 = context.reading([&] { return read_entries(a1_, context.comm); });
    order_ = a0.rows;
    return context.solving([&] {
      const BlochOperator bloch =
          bloch_operator_of(std::move(a0), std::move(a1), context.comm, request_.structure_tolerance);
      Spectrum spectrum = method_ == "krylov-schur" ? unstructured(bloch) : structured(bloch);
      if (!vectors_.empty()) {
        const auto rows = rows_to_write(bloch.folded().order(), context.comm);
        spectrum.vectors = to_rows(bloch, rows).pull<Complex>(spectrum.vectors);
      }
      return spectrum;
    });
  }

  Spectrum structured(const BlochOperator& bloch) {
    if (!request_.dense && too_small_for_arnoldi(order_, request_.pairs)) method_ = "sa1";
    return listed(to_spectrum(BlochPairs(bloch, request_).solve(parts_weights()), request_), true);
  }

  [[nodiscard]] Spectrum unstructured(const BlochOperator& bloch) const {
    BlochQuadratic problem(bloch, request_.solver);
    problem.set_weights(parts_weights());
    return unstructured_eigenvalues(problem, request_);
  }

  std::string a0_, a1_, near_, method_, vectors_;
  std::optional<int> pairs_;
  bool no_balance_ = false;
  bool no_refine_ = false;
  SolverChoice solver_;
  PairsRequest request_;
  Index order_ = 0;
};

const Registration<EigPalindromic> eig_palindromic_command("eig palindromic",
                                                           "(λ²A1ᵀ + λA0 + A1)x = 0 with A0ᵀ = A0");

}  // namespace
}  // namespace isotrope::program
