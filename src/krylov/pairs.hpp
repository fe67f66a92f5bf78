/// TSHIRA and GTSHIRA from start to end, on any Quadratic.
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
};

struct Pairs {
  /// Best first, and checked.
  std::vector<CheckedPair> list;
  /// Whether no better pair can be missing.
  bool complete = true;
  int restarts = 0;
};

/// Throws InputError.
void require_valid(const PairsOptions& options);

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
