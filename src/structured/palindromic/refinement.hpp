/// Newton's method for pairs of eigenvalues.
///
/// The methods are stable in norm, which leaves a tiny eigenvalue with few digits or none. A residual in the
/// caller's own matrices has errors that are small entry by entry, so Newton's method on it reaches what the
/// data determine. A pair is refined as one: λ and its right and left vectors.
#pragma once

#include "structured/palindromic/assessment.hpp"
#include "structured/palindromic/condensation.hpp"

namespace isotrope::palindromic {

struct AssessedPairs : Pairs {
  std::vector<Assessment> assessments;
};

/// Takes pairs of the face, with vectors, to the whole problem. If `refine`, improves those that ask for it.
AssessedPairs assess_and_refine(const Quadratic& problem, const Condensation& condensation, Pairs face,
                                bool refine);

/// Sets the residuals of vectors that come from other units. Undoing a scaling can magnify a residual, and
/// the singular vectors of S(λ) then take their place.
void fit_vectors(const Quadratic& problem, AssessedPairs& pairs);

}  // namespace isotrope::palindromic
