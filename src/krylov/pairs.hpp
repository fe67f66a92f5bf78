/// TSHIRA and GTSHIRA of Huang, Lin and Qian (2008), from start to end, on any Quadratic: shift and invert in
/// μ = λ + 1/λ, search by the isotropic Arnoldi process, then check and refine each pair on P(λ) itself.
#pragma once

#include "isotrope/krylov/palindromic.hpp"
#include "isotrope/structured/palindromic.hpp"
#include "krylov/refinement.hpp"

namespace isotrope {

struct PairsRequest : PairsOptions {
  Accuracy accuracy = {};
  /// If set, a dense method finds all pairs, and the best are kept.
  std::optional<PalindromicMethod> dense = {};
  /// For that method.
  bool balance = true;

  /// `accuracy`, moved along with the caller's tolerance.
  [[nodiscard]] Accuracy wanted_accuracy() const {
    const double looser = std::max(tolerance / accepted_residual, 1.0);
    return {accuracy.floor, std::min(accuracy.residual * looser, tolerance), tolerance};
  }
};

struct Pairs {
  /// Best first, and checked.
  std::vector<CheckedPair> list;
  /// Whether no better pair can be missing.
  bool complete = true;
  int restarts = 0;
};

/// These throw InputError. The first leaves out what only a palindromic problem demands of the shift.
void require_valid_search(const PairsOptions& options);
void require_valid(const PairsOptions& options);
/// Unless `start` is empty, or has so many finite entries.
void require_start(const ComplexVector& start, Index rows);
/// Collective. Checks the start vector that rank 0 has passed whole, and gives it to every rank.
ComplexVector shared_start(const PairsOptions& options, Index order, const Comm& comm);
/// Collective. Checks one that comes in each rank's rows.
void require_local_start(const PairsOptions& options, const Layout& layout);

/// Whether the Krylov space would be most of the whole space. SA_I is then used instead.
inline bool too_small_for_arnoldi(Index order, Index pairs) { return order <= 2 * pairs + 4; }

/// Collective. `start` is empty, or what an earlier call for a like problem has left in it.
Pairs find_pairs(Quadratic& problem, const PairsRequest& request, ComplexVector& start);

/// Sorts the pairs, best first, and keeps as many as are wanted.
void keep_best(std::vector<CheckedPair>& pairs, const PairsOptions& options);

/// The warning for a search that is not complete, or has found fewer pairs than were asked for. Or nothing.
std::string shortfall(bool complete, Index found, int restarts, const PairsOptions& options);

/// Whether the pairs can be trusted, and if not, why.
Status verdict(const Pairs& pairs, const PairsRequest& request);

ReciprocalSpectrum to_spectrum(Pairs pairs, const PairsRequest& request);

}  // namespace isotrope
