#include "krylov/pairs.hpp"

#include <fmt/core.h>

#include "core/limits.hpp"
#include "core/structure.hpp"
#include "isotrope/core/errors.hpp"
#include "krylov/estimates.hpp"
#include "krylov/search.hpp"
#include "krylov/shifted_pencil.hpp"
#include "krylov/ties.hpp"
#include "structured/reciprocal.hpp"
#include "structured/units.hpp"

namespace isotrope {
namespace {

Complex mu_of(Complex lambda) { return lambda + 1.0 / lambda; }

/// The w of a Target: μ less the user's shift, or else the member of the pair outside the unit circle. Pairs
/// of equal |w| then lie on an ellipse in μ, with the foci ±2.
Complex place(Complex mu, const PairsOptions& options) {
  return options.near ? mu - mu_of(*options.near) : reciprocal_roots(mu).reciprocal;
}

Target target_for(const PairsOptions& options, Complex mu0) {
  return {[&options, mu0](Complex theta) { return place(mu0 + 1.0 / theta, options); },
          [&options, mu0](Complex w) {
            return 1.0 / (options.near ? w + (mu_of(*options.near) - mu0) : mu_of(w) - mu0);
          },
          options.near ? 0.0 : 1.0};
}

Pairs extracted(const Found<Complex>& found, const ShiftedPencil& pencil, Complex mu0) {
  Pairs pairs{{}, found.complete, found.restarts};
  for (Index k = 0; const Complex theta : found.values) {
    pairs.list.push_back({reciprocal_roots(mu0 + 1.0 / theta)});
    pencil.extract(found.vectors.col(k++), pairs.list.back());
  }
  return pairs;
}

Pairs by_arnoldi(Quadratic& problem, const PairsRequest& request, ComplexVector& start) {
  constexpr Index cheap_order = 500;
  SearchOptions<Complex> options{
      request.pairs, request.max_restarts, problem.layout().order() < cheap_order ? 4 : 1,
      start,         request.tolerance,    request.monitor};
  const bool guessed = problem.layout().comm().any(request.start.size() > 0);
  ShiftedPencil pencil(problem, request.method);
  // λ0 = i gives μ0 = 0, the centre of the ellipses.
  const Complex centre = request.near ? mu_of(*request.near) : 0;
  const double scale = std::max(1.0, std::abs(centre));
  double distance = 0;
  for (int attempt = 0; attempt < most_shifts; ++attempt) {
    const Complex mu0 = centre + std::polar(distance, 1.0 * attempt);
    if (!pencil.shift_to(reciprocal_roots(mu0).value)) {
      distance = std::max(10 * distance, first_shift_move * scale);
      continue;
    }
    if (guessed) options.start = pencil.start_from(request.start);
    const Found<Complex> found = search(pencil.pencil(), target_for(request, mu0), options);
    const double move = move_needed(found.values, scale);
    if (move <= 2 * distance || attempt + 1 == most_shifts) {
      start = found.next_start;
      return extracted(found, pencil, mu0);
    }
    distance = move;
  }
  throw SolveError("the problem is singular: P(λ) has no inverse at any shift that was tried");
}

/// Every rank solves the same small problem, and keeps its rows of the vectors.
Pairs by_dense_method(const Quadratic& problem, const PairsRequest& request) {
  const Layout& layout = problem.layout();
  const Index n = layout.order();
  require_memory(4.0 * sizeof(Complex) * n * n, fmt::format("a dense problem of order {}", n));
  const ComplexMatrix identity = layout.identity();
  ComplexMatrix a0 = whole(layout, problem.a0(identity));
  impose_structure(a0, Structure::symmetric);
  const ComplexMatrix a1 = whole(layout, problem.a1(identity));
  const auto spectrum = palindromic_eigenvalues(a0, a1,
                                                {.method = request.dense.value_or(PalindromicMethod::sa1),
                                                 .vectors = true,
                                                 .balance = request.balance,
                                                 .refine = request.refine});
  Pairs pairs;
  for (const ReciprocalPair& pair : spectrum.pairs) {
    pairs.list.push_back(
        {{pair.value, pair.reciprocal, pair.vector(layout.rows()), pair.reciprocal_vector(layout.rows())}});
  }
  keep_best(pairs.list, request);
  return pairs;
}

}  // namespace

void require_valid_search(const PairsOptions& options) {
  if (options.pairs < 1)
    throw InputError(fmt::format("the number of pairs is {}, and must be 1 or more", options.pairs));
  if (options.max_restarts < 0) throw InputError("the number of restarts must not be negative");
  if (!(options.tolerance >= 1e-15 && options.tolerance <= 1e-4))
    throw InputError(fmt::format("--tolerance must be from 1e-15 to 1e-4, not {}", options.tolerance));
}

void require_start(const ComplexVector& start, Index rows) {
  if (start.size() == 0) return;
  require_size(start, "the start vector", {rows, 1}, "to match the problem");
  require_finite(ComplexMatrix(start), "the start vector");
}

ComplexVector shared_start(const PairsOptions& options, Index order, const Comm& comm) {
  ComplexVector start = options.start;
  broadcast(comm, start);
  require_start(start, order);
  return start;
}

void require_local_start(const PairsOptions& options, const Layout& layout) {
  const bool given = layout.comm().any(options.start.size() > 0);
  layout.comm().agree([&] {
    if (given) require_size(options.start, "the start vector", {layout.size(), 1}, "to match the rows");
    require_start(options.start, layout.size());
  });
}

void require_valid(const PairsOptions& options) {
  require_valid_search(options);
  if (options.near && (*options.near == 0.0 || !std::isfinite(std::abs(mu_of(*options.near))))) {
    throw InputError("the shift must be finite and not 0, since pairs are measured from it in λ + 1/λ");
  }
}

void keep_best(std::vector<CheckedPair>& pairs, const PairsOptions& options) {
  const auto w = [&](const CheckedPair& pair) {
    return options.near ? place(pair.value + pair.reciprocal, options) : pair.reciprocal;
  };
  sort_with_ties(
      pairs, [&](const CheckedPair& pair) { return std::abs(w(pair)); }, w);
  pairs.resize(std::min<std::size_t>(pairs.size(), options.pairs));
}

Pairs find_pairs(Quadratic& problem, const PairsRequest& request, ComplexVector& start) {
  const bool dense = request.dense || too_small_for_arnoldi(problem.layout().order(), request.pairs);
  Pairs pairs = dense ? by_dense_method(problem, request) : by_arnoldi(problem, request, start);
  check_pairs(problem, pairs.list);
  if (request.refine) refine_pairs(problem, pairs.list, request.wanted_accuracy());
  // The zeros that a singular A1 brings come out at rounding level, with an error of their own size.
  constexpr double one_digit = 0.1;
  std::erase_if(pairs.list, [&](const CheckedPair& pair) {
    return std::abs(pair.value) < std::sqrt(epsilon) &&
           !(pair.relative_error(request.accuracy.floor) < one_digit);
  });
  keep_best(pairs.list, request);
  return pairs;
}

std::string shortfall(bool complete, Index found, int restarts, const PairsOptions& options) {
  if (!complete) {
    return fmt::format(
        "the search stopped after {} restarts with {} of {} pairs, and better ones may be missing. "
        "Allow more restarts, or choose a shift nearer to them",
        restarts, found, options.pairs);
  }
  return found < options.pairs
             ? fmt::format("only {} of {} pairs can be told from those at infinity", found, options.pairs)
             : "";
}

Status verdict(const Pairs& pairs, const PairsRequest& request) {
  Status status{.converged = pairs.complete};
  const std::string warning = shortfall(pairs.complete, std::ssize(pairs.list), pairs.restarts, request);
  if (!warning.empty() && !request.dense) status.warnings.push_back(warning);
  for (const CheckedPair& pair : pairs.list) {
    if (pair.accepted(request.accuracy.floor, request.tolerance)) continue;
    status.converged = false;
    status.warnings.push_back(
        fmt::format("λ = {:.6g}{:+.6g}i has a residual of {:.1e} and an error of about {:.1e}",
                    pair.value.real(), pair.value.imag(), pair.worst_residual(), pair.error));
  }
  return status;
}

ReciprocalSpectrum to_spectrum(Pairs pairs, const PairsRequest& request) {
  ReciprocalSpectrum spectrum{verdict(pairs, request), {}, 0, pairs.restarts};
  spectrum.pairs.assign(std::move_iterator(pairs.list.begin()), std::move_iterator(pairs.list.end()));
  return spectrum;
}

ReciprocalSpectrum palindromic_pairs(ConstComplexView a0, ConstComplexView a1, const PairsOptions& options) {
  require_valid(options);
  const ComplexMatrix symmetric =
      require_structure(a0, Structure::symmetric, "A0", options.structure_tolerance);
  require_same_size(a0, "A0", a1, "A1");
  require_finite(a1, "A1");
  require_start(options.start, a0.rows());
  if (a0.size() == 0) return to_spectrum({}, {options});
  Balancing balancing;
  const Balancing::Space space = balancing.space(a0.rows());
  balancing.add<Complex>(symmetric, space, space, balancing.size());
  balancing.add<Complex>(a1, space, space, balancing.size());
  const bool changed = balancing.solve(true);
  const Exponents d = balancing.exponents(space);
  if (changed)
    require_structure_in_units<Complex>(a0, symmetric, d, d, "A0 is not symmetric",
                                        options.structure_tolerance);
  const auto in_units = [&](const Exponents& units) {
    ComplexMatrix first = symmetric;
    ComplexMatrix second = a1;
    equilibrate_together(units, first, second, units);
    return DenseQuadratic(std::move(first), std::move(second));
  };
  DenseQuadratic problem = in_units(d);
  PairsRequest scaled{options};
  if (options.start.size() > 0) scaled.start = unit_columns<Complex>(-d, options.start);
  ReciprocalSpectrum spectrum = estimated_spectrum(problem, scaled, [&](const PairsRequest& request) {
    ComplexVector start;
    return find_pairs(problem, request, start);
  });
  if (!changed) return spectrum;
  problem = in_units(Exponents::Zero(d.size()));
  const auto restore = [&, norms = problem.norms()](Complex lambda, ComplexVector& x) {
    x = unit_columns<Complex>(d, x);
    return residual_vector(problem, lambda, x).norm() / norms.at(lambda);
  };
  for (ReciprocalPair& pair : spectrum.pairs) {
    pair.residual = restore(pair.value, pair.vector);
    pair.reciprocal_residual = restore(pair.reciprocal, pair.reciprocal_vector);
  }
  return spectrum;
}

}  // namespace isotrope
