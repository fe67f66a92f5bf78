/// The numerical examples of Benner, Mehrmann and Xu (1998) and of Mehrmann, Schröder and Watkins (2009).
/// The second paper's matrices are unpublished, so those here only have the same shape.
///
///     benchmark_hamiltonian_examples [CAREX]
///
/// CAREX is a folder with a folder for each Riccati benchmark, which holds A.mtx, B.mtx, Q.mtx and R.mtx.
#include <ctime>
#include <filesystem>
#include <set>

#include <fmt/core.h>

#include "io/matrices/matrix_file.hpp"
#include "isotrope/structured/hamiltonian.hpp"
#include "isotrope/structured/hamiltonian_schur.hpp"
#include "kernels/real_schur.hpp"
#include "support/hamiltonians.hpp"

namespace isotrope {
namespace {

using namespace test;

/// The median and the worst error in each of the `exact` eigenvalues of F, over random Hamiltonian matrices
/// with the spectrum of ±F.
void print_errors(const char* title, const RealMatrix& f, const std::vector<double>& exact) {
  constexpr std::uint64_t draws = 41;
  std::vector<std::vector<Complex>> ours;
  std::vector<std::vector<Complex>> lapack;
  for (std::uint64_t seed = 0; seed < draws; ++seed) {
    const RealMatrix h = with_spectrum_of(f, 0, seed);
    ours.push_back(hamiltonian_eigenvalues(h).values);
    lapack.push_back(diagonal_eigenvalues(RealSchur(h).t));
  }
  fmt::print("{}\n{:>12} {:>9} {:>9} {:>14} {:>9}\n", title, "eigenvalue", "median", "worst", "LAPACK median",
             "worst");
  for (const double value : exact) {
    const auto errors = [&](const auto& runs) {
      std::vector<double> all;
      for (const auto& values : runs) {
        all.push_back(infinity);
        for (const Complex found : values) all.back() = std::min(all.back(), std::abs(found - value));
      }
      std::ranges::sort(all);
      return all;
    };
    const auto a = errors(ours);
    const auto b = errors(lapack);
    fmt::print("{:12.4g} {:9.1e} {:9.1e} {:14.1e} {:9.1e}\n", value, a[draws / 2], a.back(), b[draws / 2],
               b.back());
  }
  fmt::print("\n");
}

void eigenvalue_examples() {
  const std::vector<double> graded = {1, 1e-2, 1e-4, 1e-6, 1e-8};
  print_errors("Table 1: graded eigenvalues", RealVector::Map(graded.data(), 5).asDiagonal(), graded);
  constexpr Index n = 12;
  const RealMatrix frank = RealMatrix::NullaryExpr(
      n, n, [](Index i, Index j) { return j + 1 >= i ? static_cast<double>(n - std::max(i, j)) : 0.0; });
  print_errors("Table 2: the Frank matrix", frank,
               {0.2847497205584782, 0.14364651976922047, 0.08122765924040504, 0.049507429185278303,
                0.031028060644010015});
}

double norm_2(const RealMatrix& a) { return Svd<double>(a, SingularVectors::none).values(0); }

void print_form(const std::string& name, const RealMatrix& h, const HamiltonianSchurOptions& options = {}) {
  const std::clock_t start = std::clock();
  const HamiltonianSchur form = hamiltonian_schur(h, options);
  const double seconds = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
  fmt::print("{:<36} {:5} {:9.1e} {:10} {:6} {:7} {:4} {:7.3f}\n", name, h.rows(),
             norm_2(h * form.q - form.q * form.t) / norm_2(h), form.unresolved, form.blocks.size(),
             form.blocks.empty() ? 0 : std::ranges::max(form.blocks), form.decompositions, seconds);
}

void riccati_examples(const std::filesystem::path& folder) {
  const std::set<std::filesystem::path> sorted(std::filesystem::directory_iterator(folder), {});
  for (const auto& example : sorted) {
    const auto read = [&](const char* name) { return read_dense(example / name).real; };
    const RealMatrix b = read("B.mtx");
    const RealMatrix g = b * Lu<double>(read("R.mtx")).solve(b.transpose());
    print_form("1, 2: CAREX " + example.filename().string(),
               hamiltonian_of(read("A.mtx"), -g, -read("Q.mtx")));
  }
}

void cluster_examples() {
  const HamiltonianSchurOptions smallest{.min_block = 1, .mode = BlockMode::restart};
  print_form("3: one ill-conditioned cluster",
             with_spectrum_of(clustered(-RealVector::Ones(20), 1e-3, 0.3, 1), 1, 1), smallest);
  const RealVector five = -RealVector::LinSpaced(5, 1, 5).replicate(12, 1);
  print_form("4: five clusters of 12", with_spectrum_of(clustered(five, 1e-9, 1e-3, 1), 1, 1), smallest);
  RealVector mixed = -RealVector::LinSpaced(200, 1, 11);
  for (Index i = 0; i < 10; ++i) mixed.segment(20 * i, 6 + i % 9).setConstant(mixed(20 * i));
  print_form("5: ten clusters among others", with_spectrum_of(clustered(mixed, 1e-9, 1e-3, 1), 1, 1),
             smallest);
  print_form("6: double ±i", with_imaginary(8, {1, -1}, 1), smallest);
  const RealMatrix large = regulator_hamiltonian(500, 1);
  print_form("7: blocks from 1", large, {.min_block = 1, .mode = BlockMode::restart});
  print_form("7: blocks from 40, mode 1", large, {.min_block = 40, .mode = BlockMode::restart});
  print_form("7: blocks from 40, mode 2", large, {.min_block = 40, .mode = BlockMode::shrink});
  print_form("7: one block", large, {.min_block = 500});
  print_form("7: the defaults", large);
}

}  // namespace
}  // namespace isotrope

int main(int count, char** words) try {
  isotrope::eigenvalue_examples();
  fmt::print("{:<36} {:>5} {:>9} {:>10} {:>6} {:>7} {:>4} {:>7}\n", "Schur form, example", "order",
             "residual", "unresolved", "blocks", "largest", "URVs", "seconds");
  if (count > 1) isotrope::riccati_examples(words[1]);
  isotrope::cluster_examples();
  return 0;
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 1;
}
