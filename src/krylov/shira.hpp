/// SHIRA of Mehrmann and Watkins (2001): a few pairs (λ, −λ) of a sparse gyroscopic problem,
/// Q(λ)x = (λ²M + λG + K)x = 0 with real M and K symmetric and G skew, or of a real pencil Hx = λSx.
#pragma once

#include "core/entries.hpp"
#include "isotrope/core/results.hpp"
#include "isotrope/krylov/palindromic.hpp"
#include "sparse/comm.hpp"

namespace isotrope {

/// Collective. Checks its input. Each rank gets the vectors' entries in its `rows`.
Spectrum gyroscopic_pairs(Entries m, Entries g, Entries k, const std::vector<Row>& rows, const Comm& comm,
                          const PairsOptions& options, bool balance = true);

/// The same for a Hamiltonian H and a skew-Hamiltonian S. Without S it is the identity.
Spectrum hamiltonian_pairs(std::optional<Entries> s, Entries h, const std::vector<Row>& rows,
                           const Comm& comm, const PairsOptions& options, bool balance = true);

}  // namespace isotrope
