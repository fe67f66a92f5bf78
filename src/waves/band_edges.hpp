/// The natural frequencies of the undamped cell with u_right = ±u_left, at which its pass bands begin and
/// end.
#pragma once

#include "bloch/model.hpp"
#include "isotrope/waves/results.hpp"

namespace isotrope {

/// Collective. All of them from `low_hz` to `high_hz`. The inertia of K − ω²M = LDLᵀ at the two ends says how
/// many there are, and Anasazi's symmetric Krylov–Schur method, with shift-and-invert, finds that many.
BandEdges band_edges(const Model& model, double low_hz, double high_hz);

}  // namespace isotrope
