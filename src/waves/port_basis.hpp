/// A reduced basis for the Green's function of the endless structure between some ports. A port is a
/// displacement that is read and, by reciprocity, a unit force with the same weights.
///
/// The projection is symmetric, so the error of a transfer is r_aᵀZ⁻¹r_b, with the residuals of the two
/// ports' fields. Each is held to √(tolerance/10) of its field in the energy norm. So the error is within the
/// tolerance unless a motion that the basis lacks resonates more than tenfold, and an integral across such a
/// resonance does not feel even that. docs/theory.md has the argument.
#pragma once

#include "reduction/reduced_model.hpp"
#include "waves/interpolant.hpp"

namespace isotrope {

/// The part of a port that lies in one bay, as one of the basis's loads. Ports share like parts.
struct PortPart {
  Index load = 0;
  std::int64_t bay = 0;
};

class PortBasis {
 public:
  /// Collective. Throws SolveError if the cell has no reduced basis.
  PortBasis(const Model& model, const std::vector<Interpolant>& ports, SparseSolver solver, double highest_hz,
            double tolerance);

  [[nodiscard]] Index ports() const { return std::ssize(parts_); }
  [[nodiscard]] const std::vector<PortPart>& parts(Index port) const { return parts_[port]; }
  [[nodiscard]] double tolerance() const { return tolerance_; }
  [[nodiscard]] int factorizations() const { return factorizations_; }
  [[nodiscard]] ReducedModel& reduced() { return *reduced_; }
  [[nodiscard]] const Projection& projection() const { return reduced_->basis().projection(); }
  /// From weights of the cell's terms to those of the projection's.
  [[nodiscard]] ComplexVector split(const ComplexVector& weights) const { return reduced_->split(weights); }

  /// A trial of these fields. One with less energy than `quiet` times the largest is judged as if it had
  /// that.
  [[nodiscard]] Trial trial_of(const Model& model, double hz, const ReducedCell& cell, Fields fields,
                               double quiet) const;

 private:
  std::vector<std::vector<PortPart>> parts_;
  double tolerance_;
  int factorizations_ = 0;
  std::unique_ptr<ReducedModel> reduced_;
};

/// Throws InputError unless a PortBasis can take this tolerance.
void require_port_tolerance(double tolerance);

}  // namespace isotrope
