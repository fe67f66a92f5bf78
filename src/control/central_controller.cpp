#include "control/central_controller.hpp"

#include <algorithm>

#include "control/state_space.hpp"
#include "kernels/factorizations.hpp"
#include "kernels/periodic_schur.hpp"

namespace isotrope {
namespace {

template <class Scalar>
Matrix<Scalar> adjoint_times(const Matrix<Scalar>& a, const Matrix<Scalar>& b) {
  return a.adjoint() * b;
}

/// The stable subspace of the game with the cost ‖z‖² − γ²‖w‖², if it is that of an X ≥ 0.
template <class Scalar>
std::optional<LqSubspace<Scalar>> game_subspace(const Plant<Scalar>& plant, double gamma) try {
  const Matrix<Scalar> c = plant.c.topRows(plant.errors());
  const Matrix<Scalar> d = plant.d.topRows(plant.errors());
  LqProblem<Scalar> game{plant.a, plant.b, adjoint_times(c, c), adjoint_times(d, d), adjoint_times(c, d)};
  game.r.diagonal().head(plant.disturbances()).array() -= gamma * gamma;
  const BalancedLq<Scalar> p(game, Time::continuous);
  LqSubspace<Scalar> found = lq_subspace(p, LqRoute::fastest);
  const auto complete = [&] { return found.converged && found.state.cols() == plant.a.rows(); };
  if (!complete() && has_hamiltonian_matrix(p) && !is_complex<Scalar>)
    found = lq_subspace(p, LqRoute::embedding);
  if (!complete()) return {};
  // With the state rows U, Uᴴ(X + τI)U needs no inverse of U. X is often singular, hence the shift τ, which
  // is in balanced variables. Where X passes through infinity, τ changes nothing.
  constexpr double tau = 1e-7;
  Matrix<Scalar> congruent = adjoint_times<Scalar>(found.state, found.costate + tau * found.state);
  impose_structure(congruent, Structure::hermitian);
  if (!is_positive_definite(congruent)) return {};
  const RealVector ones = RealVector::Ones(plant.a.rows());
  return LqSubspace<Scalar>{{},
                            scaled(p.state, found.state, ones),
                            scaled(p.input, found.input, ones),
                            scaled(p.equation, found.costate, ones)};
} catch (const SolveError&) {
  return {};
}

/// Turns Êẋ = Ax + By, u = Cx + Dy into a standard system, in the singular vectors of Ê.
template <class Scalar>
StateSpace<Scalar> standard_form(const Matrix<Scalar>& e, const StateSpace<Scalar>& k, double threshold) {
  const Svd<Scalar> svd(e);
  const Index n = e.rows();
  const Index kept = (svd.values.array() > threshold).count();
  const Index fast = n - kept;
  // [A B; C D], with the algebraic part last. Its Schur complement is the reduced system.
  const Index inputs = k.b.cols();
  const Index outputs = k.c.rows();
  const Matrix<Scalar> a = adjoint_times<Scalar>(svd.u, k.a * svd.v);
  const Matrix<Scalar> b = adjoint_times(svd.u, k.b);
  const Matrix<Scalar> c = k.c * svd.v;
  const auto corner = [&](Index row, Index rows, Index column, Index columns, bool with_outputs,
                          bool with_inputs) {
    Matrix<Scalar> block(rows + (with_outputs ? outputs : 0), columns + (with_inputs ? inputs : 0));
    block.topLeftCorner(rows, columns) = a.block(row, column, rows, columns);
    if (with_inputs) block.topRightCorner(rows, inputs) = b.middleRows(row, rows);
    if (with_outputs) block.bottomLeftCorner(outputs, columns) = c.middleCols(column, columns);
    if (with_inputs && with_outputs) block.bottomRightCorner(outputs, inputs) = k.d;
    return block;
  };
  Matrix<Scalar> whole = corner(0, kept, 0, kept, true, true);
  whole -= corner(0, kept, kept, fast, true, false) *
           Lu<Scalar>(a.bottomRightCorner(fast, fast)).solve(corner(kept, fast, 0, kept, false, true));
  const RealVector roots = svd.values.head(kept).cwiseSqrt().cwiseInverse();
  return {scaled<Scalar>(roots, whole.topLeftCorner(kept, kept), roots),
          scaled<Scalar>(roots, whole.topRightCorner(kept, inputs), RealVector::Ones(inputs)),
          scaled<Scalar>(RealVector::Ones(outputs), whole.bottomLeftCorner(outputs, kept), roots),
          whole.bottomRightCorner(outputs, inputs)};
}

}  // namespace

template <class Scalar>
double Level<Scalar>::feedthrough_bound(const Plant<Scalar>& p) {
  return std::max(spectral_norm<Scalar>(p.d.topLeftCorner(p.errors() - p.controls, p.disturbances())),
                  spectral_norm<Scalar>(p.d.topLeftCorner(p.errors(), p.disturbances() - p.measurements)));
}

template <class Scalar>
Level<Scalar>::Level(const Plant<Scalar>& plant, double gamma)
    : plant_(&plant), gamma_(gamma), excess_(infinity) {
  auto x = game_subspace(plant, gamma);
  auto y = x ? game_subspace(plant.dual(), gamma) : std::nullopt;
  if (!y) return;
  x_ = std::move(*x);
  y_ = std::move(*y);
  // The coupling condition ρ(XY) < γ². With X = X2·X1⁻¹ and Y = Y2·Y1⁻¹ = Yᴴ, the eigenvalues of XY are those
  // of the pencil (Y2ᴴX2, Y1ᴴX1).
  Product<Scalar> coupling{
      {{adjoint_times(y_.costate, x_.costate), +1}, {adjoint_times(y_.state, x_.state), -1}}};
  reduce_to_hessenberg_triangular(coupling);
  double radius = 0;
  for (const auto& value : periodic_eigenvalues(coupling, {.negligible = 0}))
    radius = value.kind == ProductEigenvalue::Kind::singular ? infinity
                                                             : std::max(radius, std::abs(value.value()));
  excess_ = std::log(radius) - 2 * std::log(gamma);
}

/// Parrott's central choice, −D1121·D1111ᴴ(γ²I − D1111·D1111ᴴ)⁻¹D1112 − D1122.
template <class Scalar>
Matrix<Scalar> Level<Scalar>::feedthrough() const {
  const Plant<Scalar>& p = *plant_;
  const Index rows = p.errors() - p.controls;
  const Index columns = p.disturbances() - p.measurements;
  const Matrix<Scalar> corner = p.d.topLeftCorner(rows, columns).adjoint();
  Matrix<Scalar> gap = -adjoint_times(corner, corner);
  gap.diagonal().array() += gamma_ * gamma_;
  const Matrix<Scalar> solved = corner * Lu<Scalar>(gap).solve(p.d.block(0, columns, rows, p.measurements));
  const Matrix<Scalar> coupled = Matrix<Scalar>(p.d.block(rows, 0, p.controls, columns)) * solved;
  return -coupled - p.d.block(rows, columns, p.controls, p.measurements);
}

template <class Scalar>
StateSpace<Scalar> Level<Scalar>::controller(double negligible) const {
  using Dense = Matrix<Scalar>;
  const Plant<Scalar>& p = *plant_;
  const auto inner = [&](const Dense& state, const Dense& costate) -> Dense {
    return adjoint_times(y_.state, state) - adjoint_times(y_.costate, costate) / (gamma_ * gamma_);
  };
  // The outputs along the worst-case trajectories, and their duals.
  const Dense outputs = p.c * x_.state;
  const Dense z = outputs.topRows(p.errors()) + Dense(Dense(p.d.topRows(p.errors())) * x_.input);
  const Dense y = outputs.bottomRows(p.measurements) +
                  x_.input.middleRows(p.disturbances() - p.measurements, p.measurements);
  const Dense dual_y = adjoint_times<Scalar>(p.b.rightCols(p.controls), y_.state) +
                       y_.input.middleRows(p.errors() - p.controls, p.controls);
  StateSpace<Scalar> k{.d = feedthrough()};
  k.b = adjoint_times(dual_y, k.d) - y_.input.bottomRows(p.measurements).adjoint();
  k.c = x_.input.bottomRows(p.controls) - Dense(k.d * y);
  // Ê·T_x, from the derivatives of the state and the costate.
  const Dense velocity = Dense(p.a * x_.state) + Dense(p.b * x_.input);
  const Dense dual_velocity =
      -adjoint_times(p.a, x_.costate) - adjoint_times<Scalar>(p.c.topRows(p.errors()), z);
  k.a = inner(velocity, dual_velocity) - Dense(k.b * y);
  const Dense e = inner(x_.state, x_.costate);
  const double size = std::max(
      e.norm(), y_.state.norm() * x_.state.norm() / static_cast<double>(std::max<Index>(e.rows(), 1)));
  return standard_form(e, k, negligible * size);
}

template class Level<double>;
template class Level<Complex>;

}  // namespace isotrope
