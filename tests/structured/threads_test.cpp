#include <future>
#include <vector>

#include <gtest/gtest.h>

#include "isotrope/dense.hpp"
#include "support/hamiltonians.hpp"

namespace isotrope::test {
namespace {

/// The eigenvalues of one real and one complex problem.
std::vector<Complex> seeded_spectra(std::uint64_t seed) {
  std::vector<Complex> values = hamiltonian_schur(regulator_hamiltonian(60, seed)).values;
  const ComplexMatrix a = random_matrix<Complex>(50, 50, seed);
  for (const auto& pair : palindromic_eigenvalues(a + a.transpose(), a).pairs) values.push_back(pair.value);
  return values;
}

TEST(Threads, SolversThatRunAtOnceDoNotDisturbEachOther) {
  std::vector<std::future<std::vector<Complex>>> runs;
  for (std::uint64_t seed = 0; seed < 4; ++seed)
    runs.push_back(std::async(std::launch::async, seeded_spectra, seed));
  for (std::uint64_t seed = 0; seed < 4; ++seed) EXPECT_EQ(runs[seed].get(), seeded_spectra(seed));
}

}  // namespace
}  // namespace isotrope::test
