#include "study/memory_estimate.hpp"

#include <algorithm>
#include <cmath>

#include "sparse/factorization.hpp"
#include "sparse/groups.hpp"

namespace isotrope {

MemoryEstimate::MemoryEstimate(const UnitCell& cell, const Comm& comm)
    : unknowns_(static_cast<double>(cell.order - std::ssize(cell.left))),
      face_(static_cast<double>(cell.left.size())),
      terms_(static_cast<double>(cell.terms.size())),
      memory_(memory_per_rank(comm) * comm.size()) {
  for (const CellTerm& term : cell.terms)
    entries_ += comm.sum(static_cast<double>(term.matrix.row.size())) * (term.matrix.symmetric ? 2 : 1);
}

/// By Weyl's law, the modes of a solid below ω grow as its volume times (ω/c)³. An unknown stands for a
/// volume h³, and its diagonal entries have the frequency c/h. One with a lower frequency than ω is a lumped
/// mass.
void MemoryEstimate::set_sweep(const Model& model, const std::vector<double>& hz, int pairs) {
  const double highest_hz = std::ranges::max(hz);
  const RealVector stiffness = model.diagonal(model.stiffness_weights(highest_hz / 2));
  const RealVector inertia = std::pow(omega_of(highest_hz), 2) * model.diagonal(model.mass_weights());
  double modes = 0;
  for (Index i = 0; i < stiffness.size(); ++i)
    modes += inertia(i) > 0 && inertia(i) < stiffness(i) ? std::pow(inertia(i) / stiffness(i), 1.5) : 0;
  modes_ = model.comm().sum(modes);
  pairs_ = pairs;
  frequencies_ = std::ssize(hz);
}

/// The constants are fitted to sweeps of the benchmark cells and of the examples, on 1 to 32 ranks.
double MemoryEstimate::bytes(int ranks) const {
  constexpr double program = 78e6;
  constexpr double per_entry = 35;
  constexpr double per_factor_entry = 8.5;
  // For each term and entry of a projected matrix: its half that is stored, and the solves at hand.
  constexpr double per_projected_entry = 21;
  // For each term, column and unknown of a face: the forces there, and the work on them.
  constexpr double per_face_entry = 88;
  // The shapes that a residual of 10⁻¹² takes, and then those for each mode of a soft part.
  const double for_waves =
      730 * std::pow(std::max(modes_, 1e-5), 0.07) * (0.75 + 0.25 * std::pow(pairs_ / 10.0, 2.4));
  const double columns = std::min({for_waves + 19 * modes_, 2 * unknowns_ / 3, 4000.0});
  // Nested dissection of a bar: the fill of a row grows a little more slowly than the section.
  double factor = per_factor_entry * unknowns_ * std::min(unknowns_ / 2, 3.5 * std::pow(face_, 0.72));
  if (factor > large_factor_share * memory_) factor /= 2;
  const double projected = per_projected_entry * terms_ * columns * columns;
  const double shared = per_entry * entries_ +
                        (sizeof(double) * unknowns_ + per_face_entry * terms_ * face_) * columns + factor;
  // The root keeps each wave with its shape. The constants above have those of a usual sweep.
  const double results = static_cast<double>(frequencies_ - usual_frequencies) * pairs_ * (3000 + 8 * face_);
  return program + projected + shared / ranks + std::max(results, 0.0);
}

}  // namespace isotrope
