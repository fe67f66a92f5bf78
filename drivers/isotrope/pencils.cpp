/// isotrope eig | subspace, for skew-Hamiltonian/Hamiltonian pencils.
#include "isotrope/structured/pencils.hpp"

#include "dense_command.hpp"
#include "pairs_choice.hpp"

namespace isotrope::program {
namespace {

class PencilCommand : public Command {
 public:
  explicit PencilCommand(bool factored) : factored_(factored) {}

 protected:
  std::vector<Argument> arguments_with(Argument output) {
    return {factored_ ? Argument{"Z", &files_[0], "The factor of S = JZᴴJᵀZ"}
                      : Argument{"S", &files_[0], "The skew-Hamiltonian matrix"},
            {"H", &files_[1], "The Hamiltonian matrix"},
            std::move(output),
            balance_argument(no_balance_),
            tolerance_argument(tolerance_)};
  }
  [[nodiscard]] std::string kind() const { return factored_ ? "shh-factored" : "shh"; }
  auto solving(Context& context, const auto& work) const {
    return solve_naming(context, {{factored_ ? "Z" : "S", files_[0]}, {"H", files_[1]}}, work);
  }

  bool factored_;
  std::vector<std::string> files_{2};
  std::string output_;
  bool no_balance_ = false;
  double tolerance_ = default_structure_tolerance;
};

class PencilEigenvalues : public PencilCommand {
 public:
  using PencilCommand::PencilCommand;
  std::vector<Argument> arguments() override {
    std::vector<Argument> all = arguments_with(vectors_argument(output_));
    all.push_back(estimates_argument(estimates_));
    return factored_ ? all : pairs_.after(std::move(all));
  }

  [[nodiscard]] bool distributed() const override { return pairs_.distributed(); }

  Outcome run(Context& context) override {
    pairs_.require_pairs_for_shift();
    if (pairs_.given()) return some_pairs(context);
    const SpectrumOptions options{!output_.empty(), !no_balance_, tolerance_, estimates_};
    const auto solve = [&]<class Scalar>(const std::vector<Matrix<Scalar>>& m) {
      const Spectrum spectrum = solving(context, [&] {
        return factored_ ? shh_factored_eigenvalues(m[0], m[1], options)
                         : shh_eigenvalues(m[0], m[1], options);
      });
      write_result(context, output_, spectrum.vectors);
      return spectrum_outcome({kind(), m[0].rows(), std::is_same_v<Scalar, double> ? "urv" : "embedding"},
                              spectrum);
    };
    Outcome outcome = std::visit(solve, read_matrices(context, files_));
    pairs_.warn_without_pairs(outcome);
    return outcome;
  }

 private:
  Outcome some_pairs(Context& context) const {
    const PairsOptions options = pairs_.options(context, tolerance_);
    SparseInput s = read_shared_matrix(context, files_[0]);
    SparseInput h = read_shared_matrix(context, files_[1]);
    const Heading heading{kind(), h.rows(), "shira"};
    const Spectrum spectrum = context.solving([&] {
      return shh_pairs(std::move(s), std::move(h), options,
                       {.comm = context.comm, .vectors = !output_.empty(), .balance = !no_balance_});
    });
    write_result(context, output_, spectrum.vectors);
    return spectrum_outcome(heading, spectrum);
  }

  bool estimates_ = false;
  PairsChoice pairs_;
};

class PencilSubspace : public PencilCommand {
 public:
  using PencilCommand::PencilCommand;
  std::vector<Argument> arguments() override { return arguments_with(basis_argument(output_)); }

  Outcome run(Context& context) override {
    const SubspaceOptions options{.balance = !no_balance_, .structure_tolerance = tolerance_};
    const auto solve = [&](const auto& m) {
      const auto subspace = solving(context, [&] {
        return factored_ ? shh_factored_subspace(m[0], m[1], options) : shh_subspace(m[0], m[1], options);
      });
      write_result(context, output_, subspace.basis);
      return subspace_outcome(kind(), subspace, output_);
    };
    return std::visit(solve, read_matrices(context, files_));
  }
};

constexpr const char* plain = "Hx = λSx with S skew-Hamiltonian and H Hamiltonian, real or complex";
constexpr const char* factored = "Hx = λSx with S = JZᴴJᵀZ and H Hamiltonian, real or complex";

const Registration<PencilEigenvalues> eig_plain("eig shh", plain, false);
const Registration<PencilEigenvalues> eig_factored("eig shh-factored", factored, true);
const Registration<PencilSubspace> subspace_plain("subspace shh", plain, false);
const Registration<PencilSubspace> subspace_factored("subspace shh-factored", factored, true);
}  // namespace
}  // namespace isotrope::program
