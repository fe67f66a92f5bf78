/// isotrope eig lossless.
#include "dense_command.hpp"
#include "isotrope/structured/lossless.hpp"
#include "matrix_input.hpp"
#include "spectrum_output.hpp"

namespace isotrope::program {
namespace {

class LosslessEigenvalues : public Command {
 public:
  std::vector<Argument> arguments() override {
    return {{"B", &files_[0], "The skew-symmetric structure matrix"},
            {"A", &files_[1], "With AᵀE symmetric"},
            {"E", &files_[2], "The matrix of the derivatives"},
            vectors_argument(output_),
            estimates_argument(options_.error_estimates),
            balance_argument(no_balance_),
            tolerance_argument(options_.structure_tolerance)};
  }

  Outcome run(Context& context) override {
    options_.balance = !no_balance_;
    options_.vectors = !output_.empty();
    const auto solve = [&](const auto& m) {
      const Spectrum spectrum =
          solve_naming(context, {{"B", files_[0]}, {"A", files_[1]}, {"E", files_[2]}},
                       [&] { return lossless_eigenvalues(m[0], m[1], m[2], options_); });
      write_result(context, output_, spectrum.vectors);
      return spectrum_outcome({"lossless", m[0].rows(), "urv"}, spectrum);
    };
    return std::visit(solve, read_matrices(context, files_));
  }

 private:
  std::vector<std::string> files_{3};
  std::string output_;
  bool no_balance_ = false;
  SpectrumOptions options_;
};

const Registration<LosslessEigenvalues> eig_lossless_command(
    "eig lossless", "BAx = λEx with Bᵀ = −B and AᵀE = EᵀA, real or complex");

}  // namespace
}  // namespace isotrope::program
