/// isotrope eig gyroscopic.
#include "isotrope/structured/gyroscopic.hpp"
#include "pairs_choice.hpp"

namespace isotrope::program {
namespace {

class EigGyroscopic final : public Command {
 public:
  std::vector<Argument> arguments() override {
    return pairs_.after({{"M", &m_, "The mass, symmetric"},
                         {"G", &g_, "The gyroscopic matrix, skew-symmetric"},
                         {"K", &k_, "The stiffness, symmetric"},
                         vectors_argument(vectors_),
                         estimates_argument(estimates_),
                         balance_argument(no_balance_),
                         tolerance_argument(tolerance_)});
  }

  [[nodiscard]] bool distributed() const override { return pairs_.distributed(); }

  Outcome run(Context& context) override {
    pairs_.require_pairs_for_shift();
    Spectrum spectrum = pairs_.given() ? some_pairs(context) : all(context);
    pairs_.warn_without_pairs(spectrum);
    write_result(context, vectors_, spectrum.vectors);
    return spectrum_outcome({"gyroscopic", order_, pairs_.given() ? "shira" : "shh"}, spectrum);
  }

 private:
  Spectrum all(Context& context) {
    const auto matrices = read_real_matrices(context, {m_, g_, k_}, 60);
    order_ = matrices[0].rows();
    const SpectrumOptions options{!vectors_.empty(), !no_balance_, tolerance_, estimates_};
    return solve_naming(context, {{"M", m_}, {"G", g_}, {"K", k_}}, [&] {
      return gyroscopic_eigenvalues(matrices[0], matrices[1], matrices[2], options);
    });
  }

  Spectrum some_pairs(Context& context) {
    const PairsOptions options = pairs_.options(context, tolerance_);
    SparseInput m = read_shared_matrix(context, m_);
    SparseInput g = read_shared_matrix(context, g_);
    SparseInput k = read_shared_matrix(context, k_);
    order_ = m.rows();
    return context.solving([&] {
      return gyroscopic_pairs(std::move(m), std::move(g), std::move(k), options,
                              {.comm = context.comm, .vectors = !vectors_.empty(), .balance = !no_balance_});
    });
  }

  std::string m_, g_, k_, vectors_;
  bool estimates_ = false;
  bool no_balance_ = false;
  double tolerance_ = default_structure_tolerance;
  PairsChoice pairs_;
  Index order_ = 0;
};

const Registration<EigGyroscopic> eig_gyroscopic_command("eig gyroscopic",
                                                         "(λ²M + λG + K)x = 0, real, with G skew-symmetric");

}  // namespace
}  // namespace isotrope::program
