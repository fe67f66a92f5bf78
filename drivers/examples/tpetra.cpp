/// Three waves of the strip in dense.cpp, from the caller's own Tpetra matrices on its own communicator.
#include <cstdio>
#include <numbers>

#include <Tpetra_Core.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <isotrope/krylov/tpetra.hpp>

int main(int count, char** words) {
  const Tpetra::ScopeGuard mpi(&count, &words);
  using Global = Tpetra::Map<>::global_ordinal_type;
  constexpr Global n = 2000;
  constexpr double d = 4.5;
  const auto comm = Tpetra::getDefaultComm()->duplicate();
  const auto map = Teuchos::rcp(new Tpetra::Map<>(n, 0, comm));

  Tpetra::CrsMatrix<double> a0(map, 3);
  Tpetra::CrsMatrix<double> a1(map, 1);
  for (Global i = map->getMinGlobalIndex(); i <= map->getMaxGlobalIndex(); ++i) {
    for (Global j = std::max<Global>(i - 1, 0); j <= std::min(i + 1, n - 1); ++j) {
      a0.insertGlobalValues(i, Teuchos::tuple(j), Teuchos::tuple(i == j ? d : -1.0));
    }
    a1.insertGlobalValues(i, Teuchos::tuple(i), Teuchos::tuple(-1.0));
  }
  a0.fillComplete();
  a1.fillComplete();

  // A complex matrix is {real_part, &imaginary_part}. Each pair's vectors hold this rank's rows.
  const auto result = isotrope::palindromic_pairs({a0}, {a1}, {.pairs = 3, .near = 0.5});

  for (const auto& pair : result.pairs) {
    if (comm->getRank() == 0) std::printf("%.14f, residual %.0e\n", pair.value.real(), pair.residual);
  }
  const auto sum = result.pairs.at(0).value + result.pairs.at(0).reciprocal;
  return result.converged && std::abs(sum - d + 2 * std::cos(std::numbers::pi / (n + 1))) < 1e-12 ? 0 : 1;
}
