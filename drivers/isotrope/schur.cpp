/// isotrope schur, and isotrope subspace hamiltonian.
#include <fmt/format.h>

#include "dense_command.hpp"
#include "isotrope/io/files.hpp"
#include "isotrope/structured/hamiltonian.hpp"
#include "isotrope/structured/hamiltonian_schur.hpp"
#include "matrix_input.hpp"

namespace isotrope::program {
namespace {

Argument limiting_argument(bool& limiting) {
  return {"--limiting", &limiting, "Split double imaginary eigenvalues between the halves too"};
}

class Schur : public Command {
 public:
  std::vector<Argument> arguments() override {
    return {
        {"H", &file_, "A real Hamiltonian matrix"},
        output_argument(Output::folder, "-o,--output DIR", folder_, "The folder for Q.mtx and T.mtx", true),
        {"--no-sort", &no_sort_, "Leave each eigenvalue on the side where it is found"},
        {"--min-block N", &min_block_,
         "The least number of eigenvalue pairs to deflate together. By default chosen by the order"},
        {"--mode",
         &mode_,
         "When a block fails its tests: first try a part of it, or start afresh",
         {"shrink", "restart"}},
        limiting_argument(options_.limiting),
        balance_argument(no_balance_),
        tolerance_argument(options_.structure_tolerance)};
  }

  Outcome run(Context& context) override {
    options_.sort = !no_sort_;
    options_.min_block = min_block_.value_or(0);
    options_.mode = mode_ == "restart" ? BlockMode::restart : BlockMode::shrink;
    options_.balance = !no_balance_;
    const auto h = read_real_matrices(context, {file_});
    const HamiltonianSchur form =
        solve_naming(context, {{"H", file_}}, [&] { return hamiltonian_schur(h[0], options_); });
    context.writing([&] {
      make_folder(folder_);
      write_matrix(folder_ + "/Q.mtx", form.q);
      write_matrix(folder_ + "/T.mtx", form.t);
    });
    const Json json = {{"order", form.t.rows()},
                       {"unresolved", form.unresolved},
                       {"imaginary", form.imaginary},
                       {"eigenvalues", to_json(form.values)},
                       {"residual", form.residual},
                       {"blocks", form.blocks},
                       {"decompositions", form.decompositions}};
    return {Status(form), json,
            fmt::format("{} Hamiltonian Schur form of order {}, in {}\n"
                        "unresolved: {}\nresidual: {:.1e}\nblocks: {}\nURV decompositions: {}\n",
                        form.unresolved == 0 ? "full" : "partial", form.t.rows(), folder_, form.unresolved,
                        form.residual, fmt::join(form.blocks, " "), form.decompositions)};
  }

 private:
  std::string file_, folder_;
  std::string mode_ = "shrink";
  std::optional<int> min_block_;
  bool no_sort_ = false;
  bool no_balance_ = false;
  HamiltonianSchurOptions options_;
};

class InvariantSubspace : public Command {
 public:
  std::vector<Argument> arguments() override {
    return {{"H", &file_, "A Hamiltonian matrix, real or complex"},
            basis_argument(output_),
            limiting_argument(options_.limiting),
            balance_argument(no_balance_),
            tolerance_argument(options_.structure_tolerance)};
  }

  Outcome run(Context& context) override {
    options_.balance = !no_balance_;
    const auto solve = [&](const auto& m) {
      const auto subspace =
          solve_naming(context, {{"H", file_}}, [&] { return hamiltonian_subspace(m[0], options_); });
      write_result(context, output_, subspace.basis);
      return subspace_outcome("hamiltonian", subspace, output_);
    };
    return std::visit(solve, read_matrices(context, {file_}));
  }

 private:
  std::string file_, output_;
  bool no_balance_ = false;
  SubspaceOptions options_;
};

const Registration<Schur> schur_command("schur", "The Hamiltonian real Schur form HQ = QT");
const Registration<InvariantSubspace> subspace_command("subspace hamiltonian", "Hx = λx with (HJ)ᴴ = HJ");

}  // namespace
}  // namespace isotrope::program
