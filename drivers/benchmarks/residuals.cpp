/// Example 6.2 of Huang, Lin and Qian on any case: how the residuals of TSHIRA and GTSHIRA spread over
/// frequency, without refinement. Prints a Markdown table.
///
///     benchmark_residuals meshes/60e1.toml
#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "bloch/bloch_pairs.hpp"
#include "io/cases/case_file.hpp"
#include "isotrope/core/errors.hpp"
#include "waves/motion.hpp"

namespace isotrope {
namespace {

constexpr std::array limits = {1e-18, 1e-17, 1e-16, 1e-15, 1e-14};
constexpr std::array bands = {50.0, 250.0, 1100.0, 5000.0};
constexpr int frequencies_per_band = 8;

void print_rows(const Model& model, const char* name, KrylovMethod method, SparseSolver solver) {
  BlochPairs pairs(model.bloch(),
                   {{.pairs = 10, .method = method, .solver = solver, .refine = false}, wave_accuracy});
  for (std::size_t band = 0; band + 1 < bands.size(); ++band) {
    std::array<int, limits.size() + 1> counts{};
    double worst = 0;
    for (int k = 0; k < frequencies_per_band; ++k) {
      const double hz =
          bands[band] * std::pow(bands[band + 1] / bands[band], (k + 0.5) / frequencies_per_band);
      for (const CheckedPair& pair : pairs.solve(model.weights(hz)).list) {
        for (const double residual : {pair.residual, pair.reciprocal_residual}) {
          ++counts.at(std::ranges::lower_bound(limits, residual) - limits.begin());
        }
        worst = std::max(worst, pair.worst_residual());
      }
    }
    fmt::print("| {} | {:g}–{:g} | {} | {:.0e} |\n", name, bands[band], bands[band + 1],
               fmt::join(counts, " | "), worst);
  }
}

void print_table(const std::string& path) {
  const Comm self(MPI_COMM_SELF);
  const Model model(load_cell(read_case(path, self), self), self);
  fmt::print("| Method | Hz | ≤ {:.0e} | more | Worst |\n|{}\n", fmt::join(limits, " | ≤ "),
             fmt::join(std::vector<std::string>(limits.size() + 4, "---|"), ""));
  print_rows(model, "TSHIRA", KrylovMethod::tshira, SparseSolver::umfpack);
  print_rows(model, "GTSHIRA", KrylovMethod::gtshira, SparseSolver::umfpack);
  print_rows(model, "GTSHIRA, condensed", KrylovMethod::gtshira, SparseSolver::automatic);
}

}  // namespace
}  // namespace isotrope

int main(int count, char** words) {
  MPI_Init(&count, &words);
  int status = 0;
  try {
    isotrope::print_table(count > 1 ? words[1] : "meshes/60e1.toml");
  } catch (const isotrope::Error& error) {
    fmt::print(stderr, "{}\n", error.what());
    status = 1;
  }
  MPI_Finalize();
  return status;
}
