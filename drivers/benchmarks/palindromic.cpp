/// SA_I and SA_II beside LAPACK's QZ on the companion pencil: their times on a random problem, or Example 6.1
/// of Huang, Lin and Qian (2008) on the rail of a case file, with linear elements as in the paper.
///
///     benchmark_palindromic [CASE]
#include "isotrope/structured/palindromic.hpp"

#include <ctime>

#include <fmt/core.h>

#include "core/lapack.hpp"
#include "io/cases/case_file.hpp"
#include "structured/palindromic/condensation.hpp"
#include "structured/palindromic/methods.hpp"
#include "support/matrices.hpp"

namespace isotrope::palindromic {
namespace {

/// QZ on (1.2), whose eigenvectors are [x; λx].
Pairs companion_qz(const Quadratic& problem) {
  const Index n = problem.order();
  const ComplexMatrix zero = ComplexMatrix::Zero(n, n);
  const ComplexMatrix identity = ComplexMatrix::Identity(n, n);
  ComplexMatrix a(2 * n, 2 * n), b(2 * n, 2 * n), vectors(2 * n, 2 * n);
  a << zero, identity, problem.a1, problem.a0;
  b << identity, zero, zero, -problem.a1.transpose();
  ComplexVector alpha(2 * n), beta(2 * n);
  LAPACKE_zggev(LAPACK_COL_MAJOR, 'N', 'V', 2 * n, a.data(), 2 * n, b.data(), 2 * n, alpha.data(),
                beta.data(), nullptr, 1, vectors.data(), 2 * n);
  Pairs result{ComplexVector(2 * n), ComplexMatrix(n, 2 * n)};
  for (Index j = 0; j < 2 * n; ++j) {
    result.values(j) = beta(j) == 0.0 ? infinity : alpha(j) / beta(j);
    result.vectors.col(j) = vectors.col(j).segment(std::abs(result.values(j)) > 1 ? n : 0, n);
  }
  return result;
}

Pairs complete_solver(const Quadratic& problem, PalindromicMethod method) {
  const auto pairs = palindromic_eigenvalues(problem.a0, problem.a1, {method, true}).pairs;
  Pairs result{ComplexVector(2 * pairs.size()), ComplexMatrix(problem.order(), 2 * pairs.size())};
  for (Index j = 0; j < result.count(); ++j) {
    result.values.segment(2 * j, 2) << pairs[j].value, pairs[j].reciprocal;
    result.vectors.middleCols(2 * j, 2) << pairs[j].vector, pairs[j].reciprocal_vector;
  }
  return result;
}

/// The time, and for each band of |λ| the count, the worst residual (6.3) and the worst reciprocity. That is
/// |λλ′ − 1| for the best partner λ′, which is (6.4) without its trouble with equal moduli.
void report(const char* name, const Quadratic& problem, const std::vector<double>& edges,
            const auto& solver) {
  const std::clock_t start = std::clock();
  const auto [values, vectors] = solver();
  fmt::print("{:<12} {:5.2f} s", name, static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC);
  const ComplexMatrix rising = problem.a1.transpose() * vectors;
  const ComplexMatrix level = problem.a0 * vectors;
  const ComplexMatrix falling = problem.a1 * vectors;
  for (std::size_t band = 1; band < edges.size(); ++band) {
    int count = 0;
    double residual = 0;
    double reciprocity = 0;
    for (Index j = 0; j < values.size(); ++j) {
      const Complex lambda = values(j);
      const double size = std::abs(lambda);
      if (!(size >= edges[band - 1] && size < edges[band])) continue;
      ++count;
      const double weight =
          ((size + 1 / size) * problem.a1.norm() + problem.a0.norm()) * vectors.col(j).norm();
      residual = std::max(residual,
                          (lambda * rising.col(j) + level.col(j) + falling.col(j) / lambda).norm() / weight);
      double best = infinity;
      for (const Complex other : values) best = std::min(best, std::abs(lambda * other - 1.0));
      reciprocity = std::max(reciprocity, best);
    }
    fmt::print(" | {:3} {:.0e} {:.0e}", count, residual, reciprocity);
  }
  fmt::print("\n");
}

void compare(const Quadratic& problem, const std::vector<double>& edges) {
  fmt::print("order {}; count, residual and reciprocity for |λ| between", problem.order());
  for (const double edge : edges) fmt::print(" {:g}", edge);
  fmt::print("\n");
  const PeriodicOptions bare{.negligible = 0};
  report("SA_I alone", problem, edges, [&] { return patel_pairs(problem, bare); });
  report("SA_II alone", problem, edges, [&] { return urv_pairs(problem, -1, bare); });
  report("QZ", problem, edges, [&] { return companion_qz(problem); });
  report("sa1", problem, edges, [&] { return complete_solver(problem, PalindromicMethod::sa1); });
  report("sa2", problem, edges, [&] { return complete_solver(problem, PalindromicMethod::sa2); });
}

/// (6.1): the cell without its right face, which moves as λ times the left one.
Quadratic track_problem(const UnitCell& cell, double hz) {
  std::vector<Index> place(cell.order);
  std::vector<bool> right(cell.order);
  for (const Row row : cell.right) right[row] = true;
  Index n = 0;
  for (Row row = 0; row < cell.order; ++row)
    if (!right[row]) place[row] = n++;
  for (std::size_t i = 0; i < cell.right.size(); ++i) place[cell.right[i]] = place[cell.left[i]];
  Quadratic problem{ComplexMatrix::Zero(n, n), ComplexMatrix::Zero(n, n)};
  const auto add = [&](Row i, Row j, Complex value) {
    if (right[i] || !right[j]) (right[i] == right[j] ? problem.a0 : problem.a1)(place[i], place[j]) += value;
  };
  for (const auto& [matrix, weight] : cell.terms) {
    for (std::size_t k = 0; k < matrix.row.size(); ++k) {
      const Complex value = weight.at(hz) * matrix.real[k];
      add(matrix.row[k], matrix.column[k], value);
      if (matrix.symmetric && matrix.row[k] != matrix.column[k]) add(matrix.column[k], matrix.row[k], value);
    }
  }
  return problem;
}

void example(const char* path) {
  Case description = read_case(path, Comm());
  if (description.rail) description.rail->order = 1;
  constexpr double omega = 1000;
  const UnitCell cell = load_cell(description, Comm());
  fmt::print("a cell of {} unknowns at ω = {}\n", cell.order, omega);
  const Condensation condensation(track_problem(cell, omega / (2 * std::numbers::pi)), true);
  compare(condensation.face(), {1e-30, 1e-10, 1e-2, 1e2, 1e10, 1e30});
}

}  // namespace
}  // namespace isotrope::palindromic

int main(int count, char** words) {
  using namespace isotrope;
  if (count > 1) {
    palindromic::example(words[1]);
    return 0;
  }
  const ComplexMatrix b = test::random_matrix<Complex>(303, 303, 1);
  palindromic::compare({b + b.transpose(), test::random_matrix<Complex>(303, 303, 2)}, {0, infinity});
}
