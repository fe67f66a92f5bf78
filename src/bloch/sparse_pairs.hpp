/// The eigenvalue pairs of a sparse palindromic problem that is given as A0 and A1.
#pragma once

#include "bloch/bloch_operator.hpp"
#include "krylov/pairs.hpp"

namespace isotrope {

/// Collective. Checks A0 and A1, scales them to size 1 and puts them in the form of a Bloch operator, whose
/// weights are `parts_weights()`.
BlochOperator bloch_operator_of(Entries a0, Entries a1, const Comm& comm, double structure_tolerance);

/// The weights of a real and an imaginary part.
inline ComplexVector parts_weights() { return ComplexVector{{1.0, Complex(0, 1)}}; }

/// Collective. From the operator's folded vectors to these rows of A0.
Transfer to_rows(const BlochOperator& bloch, std::vector<Row> rows);

/// Collective. Each rank gets the vectors' entries in its `rows`.
ReciprocalSpectrum palindromic_pairs(Entries a0, Entries a1, const std::vector<Row>& rows, const Comm& comm,
                                     const PairsRequest& request);

}  // namespace isotrope
