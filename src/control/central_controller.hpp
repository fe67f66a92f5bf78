/// One level γ of the H∞ problem: whether a controller exists, and the central one.
///
/// The formulas are Glover and Doyle's (1988) for a general D11, multiplied through by bases of the two
/// stable subspaces as in (i')–(iii') of Benner, Byers, Mehrmann and Xu (1999). So neither X, Y nor
/// (I − YX/γ²)⁻¹ is formed, all of which may be unbounded at the optimal level.
#pragma once

#include "control/lq_pencil.hpp"
#include "isotrope/control/hinf.hpp"

namespace isotrope {

/// A system with the inputs (w, u) and the outputs (z, y).
template <class Scalar>
struct Plant : StateSpace<Scalar> {
  Index controls = 0;
  Index measurements = 0;

  [[nodiscard]] Index disturbances() const { return this->d.cols() - controls; }
  [[nodiscard]] Index errors() const { return this->d.rows() - measurements; }
  /// Estimation is control of this plant.
  [[nodiscard]] Plant dual() const {
    return {
        {this->a.adjoint(), this->c.adjoint(), this->b.adjoint(), this->d.adjoint()}, measurements, controls};
  }
};

/// For a plant with D12 = [0; I] and D21 = [0 I]. D22 is taken to be zero.
template <class Scalar>
class Level {
 public:
  /// γ must be above `feedthrough_bound`.
  Level(const Plant<Scalar>& plant, double gamma);

  /// No level up to this is feasible: the larger norm of the rows of D11 that no control reaches, and of the
  /// columns that no measurement sees.
  static double feedthrough_bound(const Plant<Scalar>& plant);

  [[nodiscard]] double gamma() const { return gamma_; }
  /// log(ρ(XY)/γ²), or +∞ if X or Y does not exist or is not semidefinite.
  [[nodiscard]] double excess() const { return excess_; }
  [[nodiscard]] bool feasible() const { return excess_ < 0; }

  /// The central controller of a feasible level. It has the descriptor form Êẋ = Âx + B̂y, and the equations
  /// in which Ê has a relative singular value up to `negligible` are taken as algebraic, and eliminated.
  [[nodiscard]] StateSpace<Scalar> controller(double negligible) const;

 private:
  [[nodiscard]] Matrix<Scalar> feedthrough() const;

  const Plant<Scalar>* plant_;
  double gamma_;
  double excess_;
  LqSubspace<Scalar> x_;
  LqSubspace<Scalar> y_;
};

}  // namespace isotrope
