/// isotrope eig hamiltonian | hamiltonian-pencil | symplectic.
#include "dense_command.hpp"
#include "isotrope/structured/hamiltonian.hpp"
#include "pairs_choice.hpp"

namespace isotrope::program {
namespace {

/// The options and the output of all three.
class UrvCommand : public Command {
 protected:
  std::vector<Argument> with_options(std::vector<Argument> files) {
    files.insert(files.end(), {vectors_argument(vectors_), estimates_argument(estimates_),
                               balance_argument(no_balance_), tolerance_argument(tolerance_)});
    return files;
  }

  [[nodiscard]] SpectrumOptions options() const {
    return {!vectors_.empty(), !no_balance_, tolerance_, estimates_};
  }

  [[nodiscard]] Outcome finish(Context& context, const Heading& heading, const Spectrum& spectrum) const {
    write_result(context, vectors_, spectrum.vectors);
    return spectrum_outcome(heading, spectrum);
  }

 private:
  std::string vectors_;
  bool estimates_ = false;
  bool no_balance_ = false;
  double tolerance_ = default_structure_tolerance;
};

class EigMatrix : public UrvCommand {
 public:
  std::vector<Argument> arguments() override {
    return pairs_.after(
        with_options({{"H", &file_, "A Hamiltonian matrix: real or, without --pairs, complex"}}));
  }

  [[nodiscard]] bool distributed() const override { return pairs_.distributed(); }

  Outcome run(Context& context) override {
    pairs_.require_pairs_for_shift();
    if (pairs_.given()) return some_pairs(context);
    const auto solve = [&]<class Scalar>(const std::vector<Matrix<Scalar>>& m) {
      const auto work = [&] { return hamiltonian_eigenvalues(m[0], options()); };
      return finish(context,
                    {"hamiltonian", m[0].rows(), std::is_same_v<Scalar, double> ? "urv" : "embedding"},
                    solve_naming(context, {{"H", file_}}, work));
    };
    Outcome outcome = std::visit(solve, read_matrices(context, {file_}));
    pairs_.warn_without_pairs(outcome);
    return outcome;
  }

 private:
  Outcome some_pairs(Context& context) const {
    const SpectrumOptions common = options();
    const PairsOptions search = pairs_.options(context, common.structure_tolerance);
    SparseInput h = read_shared_matrix(context, file_);
    const Heading heading{"hamiltonian", h.rows(), "shira"};
    return finish(context, heading, context.solving([&] {
      return hamiltonian_pairs(std::move(h), search,
                               {.comm = context.comm, .vectors = common.vectors, .balance = common.balance});
    }));
  }

  std::string file_;
  PairsChoice pairs_;
};

class EigPencil : public UrvCommand {
 public:
  using Solver = Spectrum (*)(ConstRealView, ConstRealView, const SpectrumOptions&);

  EigPencil(const char* kind, Solver solver) : kind_(kind), solver_(solver) {}

  std::vector<Argument> arguments() override {
    return with_options(
        {{"A", &a_, "The real A of Ax = λEx"}, {"E", &e_, "The real E, which may be singular"}});
  }

  Outcome run(Context& context) override {
    const auto pencil = read_real_matrices(context, {a_, e_});
    const auto work = [&] { return solver_(pencil[0], pencil[1], options()); };
    return finish(context, {kind_, pencil[0].rows(), "urv"},
                  solve_naming(context, {{"A", a_}, {"E", e_}}, work));
  }

 private:
  std::string kind_;
  Solver solver_;
  std::string a_;
  std::string e_;
};

const Registration<EigMatrix> matrix_command("eig hamiltonian", "Hx = λx with (HJ)ᴴ = HJ");
const Registration<EigPencil> pencil_command("eig hamiltonian-pencil", "Ax = λEx with EJAᵀ = −AJEᵀ",
                                             "hamiltonian-pencil", &hamiltonian_pencil_eigenvalues);
const Registration<EigPencil> symplectic_command("eig symplectic", "Ax = λEx with EJEᵀ = AJAᵀ", "symplectic",
                                                 &symplectic_eigenvalues);

}  // namespace
}  // namespace isotrope::program
