#include "control/regularization.hpp"

#include "control/dynamics.hpp"

namespace isotrope {
namespace {

/// The units of the columns do not decide it.
template <class Scalar>
bool has_full_column_rank(Matrix<Scalar> a) {
  if (a.rows() < a.cols()) return false;
  for (auto column : a.colwise()) column.stableNormalize();
  return Svd<Scalar>(std::move(a), SingularVectors::none).values.minCoeff() > 100 * epsilon;
}

/// The transfer function at the mean size of the poles, in a direction that is off both axes.
template <class Scalar>
ComplexMatrix typical_response(const StateSpace<Scalar>& plant) {
  if (plant.a.size() == 0) return plant.d;
  const Dynamics dynamics(plant.a, Matrix<Scalar>(), Time::continuous);
  // Rounding spreads a chain of integrators far beyond ε, and those poles say nothing of the plant's speed.
  const double least = 1e-5 * frobenius_norm(plant.a);
  double logarithms = 0;
  double count = 0;
  for (const Complex pole : dynamics.poles())
    if (std::abs(pole) > least) logarithms += std::log(std::abs(pole)), ++count;
  const double rate = count > 0 ? std::exp(logarithms / count) : least > 0 ? frobenius_norm(plant.a) : 1;
  const ComplexMatrix x = dynamics.resolvent_times(std::polar(rate, 1.0), plant.b);
  return ComplexMatrix(ComplexMatrix(plant.c) * x) + ComplexMatrix(plant.d);
}

/// The norm of each column, times 2^−(its exponent + shift). A channel without any gain counts as 1.
RealVector channel_weights(const ComplexMatrix& gains, const Exponents& exponents, int shift) {
  RealVector weights(gains.cols());
  for (Index j = 0; j < gains.cols(); ++j) {
    const double gain = gains.col(j).norm();
    weights(j) = std::ldexp(std::isnormal(gain) ? gain : 1, -exponents(j) - shift);
  }
  return weights;
}

}  // namespace

template <class Scalar>
Regularization<Scalar>::Regularization(const RescaledSystem<Scalar>& plant) {
  const Index m = plant.controls.size();
  const Index p = plant.measurements.size();
  const Index z = plant.d.rows() - p;
  const Index w = plant.d.cols() - m;
  const bool weighted = has_full_column_rank<Scalar>(plant.d.topRightCorner(z, m));
  const bool noisy = has_full_column_rank<Scalar>(plant.d.bottomLeftCorner(p, w).transpose());
  if (weighted && noisy) return;
  const ComplexMatrix g = typical_response(balanced<Scalar>(plant, 0));
  if (!weighted)
    control_weights_ =
        channel_weights(g.topRightCorner(z, m), plant.controls, plant.gain - plant.disturbances);
  if (!noisy)
    noise_weights_ =
        channel_weights(g.bottomLeftCorner(p, w).transpose(), plant.measurements, plant.disturbances);
}

template <class Scalar>
std::string Regularization<Scalar>::defect() const {
  return fmt::format(
      "{}{}{}", errors() > 0 ? "D12, from the controls to the errors, lacks full column rank" : "",
      errors() > 0 && disturbances() > 0 ? ", and " : "",
      disturbances() > 0 ? "D21, from the disturbances to the measurements, lacks full row rank" : "");
}

template <class Scalar>
StateSpace<Scalar> Regularization<Scalar>::applied_to(const StateSpace<Scalar>& given, double size) const {
  const auto padded = [](const Matrix<Scalar>& a, Index rows, Index columns) {
    Matrix<Scalar> larger = Matrix<Scalar>::Zero(rows + a.rows(), columns + a.cols());
    larger.bottomRightCorner(a.rows(), a.cols()) = a;
    return larger;
  };
  StateSpace<Scalar> plant{given.a, padded(given.b, 0, disturbances()), padded(given.c, errors(), 0),
                           padded(given.d, errors(), disturbances())};
  plant.d.topRightCorner(errors(), errors()).diagonal() = size * control_weights_;
  plant.d.bottomLeftCorner(disturbances(), disturbances()).diagonal() = size * noise_weights_;
  return plant;
}

template class Regularization<double>;
template class Regularization<Complex>;

}  // namespace isotrope
