/// The block method of Mehrmann, Schröder and Watkins (2009). A URV decomposition makes H² block triangular.
/// Each block then yields an isotropic invariant subspace of H, which is deflated in a way that keeps that
/// form for the next block.
#include "isotrope/structured/hamiltonian_schur.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/core.h>

#include "core/limits.hpp"
#include "core/random.hpp"
#include "core/structure.hpp"
#include "isotrope/core/errors.hpp"
#include "isotrope/structured/hamiltonian.hpp"
#include "kernels/factorizations.hpp"
#include "kernels/real_schur.hpp"
#include "kernels/symplectic_balance.hpp"
#include "structured/accuracy.hpp"
#include "structured/dense_spectrum.hpp"
#include "structured/hamiltonian_blocks.hpp"
#include "structured/hamiltonian_form.hpp"
#include "structured/hamiltonian_methods.hpp"
#include "structured/isotropic_subspace.hpp"
#include "structured/opposite.hpp"

namespace isotrope {
namespace {

/// Blocks of this size make the matrix products efficient, and their own eigenproblems still cost little.
constexpr Index efficient_block = 16;

/// The residual of a whole form may be this many times that of one block.
constexpr double many_blocks = 10;

Index count_unstable(ConstRealView t) { return (t.diagonal().array() > 0).count(); }

class BlockMethod {
 public:
  BlockMethod(const RealMatrix& h, const HamiltonianSchurOptions& options) : form(h), tests_(h) {
    const Index n = form.remaining();
    Index min_block =
        options.min_block > 0 ? options.min_block : std::clamp<Index>(n / 8, 1, efficient_block);
    while (form.remaining() / 2 >= min_block) {
      const Index before = form.remaining();
      if (deflate_blocks(decompose(min_block), options.mode)) break;
      // Decompositions that gain little each would add up to more than O(n³).
      if (8 * form.remaining() > 7 * before) min_block *= 2;
    }
    if (const Index size = deflate_last_block(); size > 0) blocks.push_back(size);
    if (options.sort) move_to_stable_side();
    if (options.limiting && form.remaining() > 0) deflate(limiting_subspace(form.active(), tests_));
    values = diagonal_eigenvalues(form.finished());
  }

  HamiltonianForm form;
  std::vector<Complex> values;
  std::vector<Index> blocks;
  int decompositions = 0;
  Index imaginary = 0;

 private:
  std::vector<Index> decompose(Index min_block) {
    const SquareBlocks square = square_blocks(form.active(), min_block);
    form.transform_last(square.u);
    ++decompositions;
    return square.sizes;
  }

  /// All blocks but the last. Returns false if rounding errors have spoilt the form of H² on the way.
  bool deflate_blocks(std::vector<Index> sizes, BlockMode mode) {
    const auto merge = [&] {
      sizes[1] += sizes[0];
      sizes.erase(sizes.begin());
    };
    for (bool fresh = true; sizes.size() > 1;) {
      const Index k = sizes[0];
      const RealMatrix x = block_subspace(form.active(), k, tests_, mode == BlockMode::shrink);
      if (x.cols() > 0) {
        form.deflate_in_stages(x, sizes);
        blocks.push_back(x.cols());
        sizes[0] -= x.cols();
        merge();
        fresh = false;
      } else if (fresh) {
        // Growing by a share, not by one block, bounds the cost of many failures.
        while (sizes.size() > 1 && 2 * sizes[0] < 3 * k) merge();
      } else {
        return false;
      }
    }
    return true;
  }

  Index deflate(const RealMatrix& x) {
    if (x.cols() > 0) form.deflate(x);
    return x.cols();
  }

  Index deflate_last_block() {
    if (form.remaining() == 0) return 0;
    const StableSubspace stable = stable_subspace(form.active(), tests_);
    imaginary = stable.imaginary;
    return deflate(stable.basis);
  }

  /// Unstable eigenvalues sink to the end of T11. There a few at a time become the last block again, and
  /// trade places with their opposites.
  void move_to_stable_side() {
    for (Index before = form.done() + 1, unstable = 0;; before = unstable) {
      unstable = count_unstable(form.finished());
      if (unstable == 0 || unstable >= before) return;
      std::vector<Index> keys;
      for (Index i = 0; i < form.done(); ++i) keys.push_back(form.finished()(i, i) > 0 ? 1 : 0);
      form.sort(keys);
      const Index count =
          std::min(std::ranges::count(keys, 1), std::max(2 * efficient_block, form.remaining()));
      form.reopen(splits_block(form.finished(), form.done() - count) ? count + 1 : count);
      deflate_last_block();
    }
  }

  SubspaceTests tests_;
};

/// Turns the form of D⁻¹HD into one of H: the leading columns of DQ span nested isotropic invariant
/// subspaces. Making them orthonormal may magnify their errors, so it returns the norm of what it discards.
double undo_balancing(HamiltonianForm& form, const RealVector& scales, const RealMatrix& h) {
  const HamiltonianForm balanced = std::exchange(form, HamiltonianForm(h));
  const RealMatrix x = scales.asDiagonal() * balanced.basis().leftCols(balanced.done());
  form.transform_last(Qr<Complex>(folded(x)).q(form.remaining()));
  double discarded = 0;
  while (form.done() < balanced.done())
    discarded =
        std::hypot(discarded, form.finish(splits_block(balanced.finished(), form.done() + 1) ? 2 : 1));
  return count_unstable(form.finished()) == count_unstable(balanced.finished()) ? discarded : infinity;
}

/// D⁻¹HD with D = diag(2^exponents), or H itself if that gains little.
struct BalancedHamiltonian {
  RealMatrix h;
  Exponents exponents;
  bool changed = false;
  /// How much the way back magnifies the errors of the stable subspace.
  double growth = 1;

  BalancedHamiltonian(const RealMatrix& given, const Units& units, bool balance)
      : h(given), exponents(units.columns[0]) {
    constexpr double worthwhile = 16;
    constexpr int widest = 300;  // Keeps the scaled basis and its squares in range.
    if (!balance) return;
    if (units.changed && exponents.cwiseAbs().maxCoeff() > widest) exponents.setZero();
    h = rescaled<double>(-exponents, std::move(h), exponents);
    const int exponent = normalize(h);
    exponents += balance_hamiltonian(h).unaryExpr([](double scale) { return std::ilogb(scale); });
    h *= std::ldexp(1.0, exponent);
    changed = worthwhile * frobenius_norm(h) < given.norm();
    if (!changed) h = given;
  }
};

BlockMethod reduced(const RealMatrix& h, BalancedHamiltonian& scaling,
                    const HamiltonianSchurOptions& options) {
  if (!scaling.changed) return {h, options};
  const SubspaceTests tests(h);
  const RealVector scales = scaling.exponents.unaryExpr([](int power) { return std::ldexp(1.0, power); });
  BlockMethod balanced(scaling.h, options);
  scaling.growth =
      RescaledBasis<double>(scaling.exponents, balanced.form.basis().leftCols(balanced.form.done())).growth;
  const double error = undo_balancing(balanced.form, scales, h) / tests.norm;
  if (error <= tests.strict) return balanced;

  BlockMethod plain(h, options);
  plain.decompositions = balanced.decompositions += plain.decompositions;
  plain.imaginary = std::min(plain.imaginary, balanced.imaginary);
  const bool resolves_more = balanced.form.done() > plain.form.done();
  return std::move(resolves_more && error <= many_blocks / 2 * tests.lenient ? balanced : plain);
}

/// ‖HQ − QT‖ / ‖H‖, estimated from the products with a few random vectors.
double residual(const RealMatrix& h, const RealMatrix& q, const RealMatrix& t) {
  constexpr Index probes = 16;
  RealMatrix x = RealMatrix::Identity(h.rows(), std::min(h.rows(), probes));
  if (h.rows() > probes) x.reshaped() = random_vector(x.size(), 0) / std::sqrt(probes);
  const double size = (h * (q * x) - q * (t * x)).norm();
  return size == 0 ? 0 : size / h.norm();
}

void set_schur_status(HamiltonianSchur& result, const HamiltonianSchurOptions& options,
                      const SubspaceTests& tests) {
  const auto fail = [&](std::string reason) {
    result.converged = false;
    result.warnings.push_back(std::move(reason));
  };
  if (!(result.residual <= many_blocks * tests.lenient))
    fail(fmt::format("the residual is {:.1e}", result.residual));
  if (options.sort && std::ranges::any_of(result.values, [](Complex z) { return z.real() > 0; }) &&
      !(options.limiting && result.imaginary > 0))
    fail("some eigenvalues are too ill-conditioned to be moved to the stable side");
  if (result.imaginary > 0) {
    result.warnings.push_back(
        fmt::format("{} eigenvalues are on the imaginary axis, to within rounding errors", result.imaginary));
  }
  if (result.unresolved > result.imaginary) {
    result.warnings.push_back(
        fmt::format("{} eigenvalues are off the imaginary axis, but too near it to be separated",
                    result.unresolved - result.imaginary));
  }
}

/// Whether the eigenvalues of T11 need a closer look. Each is also coupled to the opposite ones, across a gap
/// of its distance from the axis.
bool has_sensitive_values(ConstRealView t, const std::vector<Complex>& values, double norm) {
  const RealVector conditions = condition_numbers(t);
  for (Index j = 0; j < conditions.size(); ++j) {
    const double error =
        epsilon * norm * conditions(j) * std::max(1.0, norm / std::abs(values[j].real()) / 100);
    if (!(100 * error <= doubtful_error * std::abs(values[j])) || is_near_axis(values[j])) return true;
  }
  return false;
}

/// Adds the warnings of the eigenvalues and of the stable subspace. H was divided by 2^exponent.
void assess(HamiltonianSchur& result, const BlockMethod& method, const BalancedHamiltonian& scaling,
            int exponent) {
  if (method.values.empty()) return;
  ScaledProblem<double> problem({{scaling.h}});
  MethodResult found{{{}, method.values}};
  scale_eigenvalues(found.spectrum, -problem.exponent);
  problem.exponent += exponent;
  if (result.imaginary == 0) warn_of_basis(result, scaling.growth, found.spectrum.values);
  if (!scaling.changed && !has_sensitive_values(method.form.finished(), method.values, scaling.h.norm()))
    return;
  const Spectrum spectrum = assessed(std::move(found), problem, true);
  result.warnings.insert(result.warnings.end(), spectrum.warnings.begin(), spectrum.warnings.end());
  if (result.imaginary == 0) warn_of_doubtful_side(result, spectrum.values, spectrum.error_estimates);
}

HamiltonianSchur schur_form(ConstRealView h, const HamiltonianSchurOptions& options, bool assessing) {
  if (options.min_block < 0) throw InputError("--min-block must not be negative");
  constexpr double copies = 12;
  require_memory(copies * sizeof(double) * static_cast<double>(h.size()), "the Hamiltonian Schur form");
  Factors<double> given(1);
  RealMatrix& scaled = given[0].matrix =
      require_structure(h, Structure::hamiltonian, "H", options.structure_tolerance);
  const Units units = balanced_units(ProblemKind::hamiltonian, given, options.balance);
  if (units.changed)
    require_structure_in_units<double>(h, scaled, units.rows[0], units.columns[0], "H is not Hamiltonian",
                                       options.structure_tolerance);
  const int exponent = normalize(scaled);
  BalancedHamiltonian scaling(scaled, units, options.balance);
  const BlockMethod method = reduced(scaled, scaling, options);

  HamiltonianSchur result;
  result.q = completed(method.form.basis());
  result.t = method.form.t();
  result.residual = residual(scaled, result.q, result.t);
  result.t *= std::ldexp(1.0, exponent);
  if (!result.t.allFinite()) throw SolveError("the Schur form overflows: scale H down");
  for (const Complex value : method.values) result.values.push_back(value * std::ldexp(1.0, exponent));
  result.unresolved = 2 * method.form.remaining();
  result.imaginary = method.imaginary;
  result.blocks = method.blocks;
  result.decompositions = method.decompositions;
  set_schur_status(result, options, SubspaceTests(scaled));
  if (assessing) assess(result, method, scaling, exponent);
  return result;
}

Subspace<double> subspace_of(const HamiltonianSchur& form) {
  Subspace<double> result{Status(form), form.q.leftCols(std::ssize(form.values)), form.values, form.residual};
  if (form.unresolved > form.imaginary) result.converged = false;
  return result;
}

}  // namespace

HamiltonianSchur hamiltonian_schur(ConstRealView h, const HamiltonianSchurOptions& options) {
  return schur_form(h, options, true);
}

Subspace<double> hamiltonian_subspace(ConstRealView h, const SubspaceOptions& options) {
  return subspace_of(hamiltonian_schur(h, {.limiting = options.limiting,
                                           .balance = options.balance,
                                           .structure_tolerance = options.structure_tolerance}));
}

Subspace<double> block_method_subspace(ConstRealView h, bool limiting) {
  return subspace_of(schur_form(h, {.limiting = limiting, .balance = false}, false));
}

}  // namespace isotrope
