/// The free motion Eẋ = Ax or E·x(k+1) = A·x(k) in complex Schur form, for its poles and its Lyapunov
/// equations.
#pragma once

#include "control/lq_problem.hpp"
#include "kernels/periodic_schur.hpp"

namespace isotrope {

class Dynamics {
 public:
  /// An empty E is the identity. Throws SolveError if the iteration does not converge.
  template <class Scalar>
  Dynamics(const Matrix<Scalar>& a, const Matrix<Scalar>& e, Time time);

  /// An infinite pole is +∞, and a singular pencil has NaN. Those of real matrices are exact conjugates.
  [[nodiscard]] const std::vector<Complex>& poles() const { return poles_; }
  /// How far a pole is inside the region of stability: −Re λ, or 1 − |λ|.
  [[nodiscard]] double margin(Complex pole) const {
    return time_ == Time::continuous ? -pole.real() : 1 - std::abs(pole);
  }
  /// How far rounding moves a well-conditioned pole.
  [[nodiscard]] double rounding(Complex pole) const;
  /// Whether a pole is stable by more than that.
  [[nodiscard]] bool is_stable(Complex pole) const { return margin(pole) > rounding(pole); }

  /// The Hermitian X of AᴴXE + EᴴXA + C = 0, or of AᴴXA − EᴴXE + C = 0. It is not finite if that is singular.
  template <class Scalar>
  [[nodiscard]] Matrix<Scalar> lyapunov(const Matrix<Scalar>& c) const;

  /// (sI − A)⁻¹B, if E is the identity.
  [[nodiscard]] ComplexMatrix resolvent_times(Complex s, const ComplexMatrix& b) const;

 private:
  Time time_;
  Product<Complex> form_;
  std::vector<Complex> poles_;
  /// The Frobenius norm of A over the largest entry of E: the scale of the poles.
  double rate_ = 0;
};

}  // namespace isotrope
