#include "choices.hpp"
#include "dense_command.hpp"
#include "isotrope/krylov/sparse.hpp"
#include "isotrope/structured/gyroscopic.hpp"
#include "matrix_input.hpp"
#include "spectrum_output.hpp"

namespace isotrope::program {
namespace {

class EigGyroscopic final : public Command {
 public:
  std::vector<Argument> arguments() override {
    return {{"M", &m_, "The mass, symmetric"},
            {"G", &g_, "The gyroscopic matrix, skew-symmetric"},
            {"K", &k_, "The stiffness, symmetric"},
            {"--pairs N", &pairs_, "Only so many pairs, by SHIRA: those nearest the shift. By default, all"},
            {"--near RE,IM", &near_,
             "With --pairs: the shift, from which pairs are measured in λ². By default 0"},
            {"--method", &method_, "The method for --pairs", {"shira"}},
            vectors_argument(vectors_),
            estimates_argument(estimates_),
            balance_argument(no_balance_),
            solver_.argument(),
            refine_argument(no_refine_),
            {"--max-restarts N", &options_.max_restarts, "The most implicit restarts"},
            tolerance_argument(options_.structure_tolerance)};
  }

  [[nodiscard]] bool distributed() const override {
    return pairs_ && solver_.value() != SparseSolver::umfpack;
  }

  Outcome run(Context& context) override {
    if (!pairs_ && !(near_ + method_).empty()) throw InputError("--near and --method need --pairs N");
    Spectrum spectrum = pairs_ ? some_pairs(context) : all(context);
    for (const auto& [given, option] :
         {std::pair(solver_.value() != SparseSolver::automatic, "--solver"),
          {no_refine_, "--no-refine"},
          {options_.max_restarts != PairsOptions().max_restarts, "--max-restarts"}})
      warn_if_unused(spectrum, given && !pairs_, option, "without --pairs");
    write_result(context, vectors_, spectrum.vectors);
    return spectrum_outcome({"gyroscopic", order_, pairs_ ? "shira" : "shh"}, spectrum);
  }

 private:
  Spectrum all(Context& context) {
    const auto matrices = read_real_matrices(context, {m_, g_, k_}, 60);
    order_ = matrices[0].rows();
    const SpectrumOptions options{!vectors_.empty(), !no_balance_, options_.structure_tolerance, estimates_};
    return solve_naming(context, {{"M", m_}, {"G", g_}, {"K", k_}}, [&] {
      return gyroscopic_eigenvalues(matrices[0], matrices[1], matrices[2], options);
    });
  }

  Spectrum some_pairs(Context& context) {
    options_.pairs = *pairs_;
    options_.near = shift_from(near_);
    options_.solver = solver_.value();
    options_.refine = !no_refine_;
    SparseInput m = read_shared_matrix(context, m_);
    SparseInput g = read_shared_matrix(context, g_);
    SparseInput k = read_shared_matrix(context, k_);
    order_ = m.rows();
    return context.solving([&] {
      return gyroscopic_pairs(std::move(m), std::move(g), std::move(k), options_,
                              {.comm = context.comm, .vectors = !vectors_.empty(), .balance = !no_balance_});
    });
  }

  std::string m_, g_, k_, near_, method_, vectors_;
  std::optional<int> pairs_;
  bool estimates_ = false;
  bool no_balance_ = false;
  bool no_refine_ = false;
  SolverChoice solver_;
  PairsOptions options_;
  Index order_ = 0;
};

const Registration<EigGyroscopic> eig_gyroscopic_command("eig gyroscopic",
                                                         "(λ²M + λG + K)x = 0, real, with G skew-symmetric");

}  // namespace
}  // namespace isotrope::program
