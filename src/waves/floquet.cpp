#include "waves/floquet.hpp"

#include "core/blocks.hpp"
#include "core/lapack_call.hpp"
#include "kernels/factorizations.hpp"

namespace isotrope {
namespace {

FloquetLoad at_positive_frequency(const FloquetLoad& load) {
  return load.hz >= 0 ? load : FloquetLoad{-load.hz, std::conj(load.lambda), load.forces.conjugate()};
}

/// Tᴴ·A, where T gives the right face λ times the coordinates of the left one.
ComplexMatrix tied_rows(const ComplexMatrix& a, Index face, Complex lambda) {
  ComplexMatrix tied = a.bottomRows(a.rows() - face);
  tied.topRows(face) = a.topRows(face) + std::conj(lambda) * a.middleRows(face, face);
  return tied;
}

/// Tᴴ·Z·T.
ComplexMatrix tied_matrix(ComplexMatrix z, Index face, Complex lambda) {
  z.middleCols(face, face) = z.leftCols(face) + lambda * z.middleCols(face, face);
  const Index order = z.rows() - face;
  ComplexMatrix tied(order, order);
  for (Index j = 0; j < order; ++j) {
    const Complex* const column = &z(0, face + j);
    for (Index i = 0; i < face; ++i) tied(i, j) = column[i] + std::conj(lambda) * column[face + i];
    std::copy_n(column + 2 * face, order - face, tied.col(j).data() + face);
  }
  return tied;
}

/// T·x.
ComplexMatrix untied(const ComplexMatrix& x, Index face, Complex lambda) {
  ComplexMatrix u = stacked<Complex>(x.topRows(face), x);
  u.middleRows(face, face) *= lambda;
  return u;
}

Complex unit_power(Complex lambda, std::int64_t bays) {
  return bays == 0 ? 1 : std::polar(1.0, std::arg(lambda) * static_cast<double>(bays));
}

/// A part that lies in bay b reaches bay 0 from the port of bay −b.
ComplexMatrix amounts_of(const PortBasis& basis, const FloquetLoad& load) {
  ComplexMatrix amounts = ComplexMatrix::Zero(basis.projection().loads.cols(), load.forces.cols());
  for (Index port = 0; port < basis.ports(); ++port) {
    for (const PortPart& part : basis.parts(port))
      amounts.row(part.load) += unit_power(load.lambda, -part.bay) * load.forces.row(port);
  }
  return amounts;
}

ComplexMatrix ports_of(const PortBasis& basis, const ComplexMatrix& coordinates, Complex lambda) {
  const ComplexMatrix work =
      complex_columns(basis.projection().loads.transpose() * real_columns(coordinates));
  ComplexMatrix ports = ComplexMatrix::Zero(basis.ports(), work.cols());
  for (Index port = 0; port < basis.ports(); ++port) {
    for (const PortPart& part : basis.parts(port))
      ports.row(port) += unit_power(lambda, part.bay) * work.row(part.load);
  }
  return ports;
}

Fields floquet_fields(const ReducedCell& cell, const ComplexMatrix& amounts, Complex lambda) {
  const Index face = cell.size().face;
  const ComplexMatrix left = Lu<Complex>(tied_matrix(cell.stiffness(), face, lambda))
                                 .solve(tied_rows(cell.loads() * amounts, face, lambda));
  Fields fields{cell.complete(untied(left, face, lambda), amounts), amounts,
                ComplexVector::Ones(amounts.cols()), ComplexVector::Constant(amounts.cols(), 1.0 / lambda)};
  for (Index j = 0; j < amounts.cols(); ++j) fields.before.push_back(j);
  return fields;
}

}  // namespace

bool train_for(PortBasis& basis, const Model& model, const std::vector<FloquetLoad>& loads) {
  std::vector<double> hz;
  for (const FloquetLoad& load : loads) hz.push_back(std::abs(load.hz));
  const auto trials = basis.reduced().solve(model, hz, [&](Index i, const ReducedModel::CellAt& cell_at) {
    const FloquetLoad load = at_positive_frequency(loads[i]);
    const ReducedCell cell = cell_at(model.lossier_weights(load.hz, floquet_loss));
    constexpr double quiet = 1e-2;
    return basis.trial_of(model, load.hz, cell, floquet_fields(cell, amounts_of(basis, load), load.lambda),
                          quiet);
  });
  return std::ranges::all_of(trials, [](const std::optional<Trial>& trial) { return trial.has_value(); });
}

ComplexMatrix floquet_response(const PortBasis& basis, const Model& model, const FloquetLoad& load,
                               double added_loss) {
  if (load.hz < 0) return floquet_response(basis, model, at_positive_frequency(load), added_loss).conjugate();
  const Projection& projection = basis.projection();
  const Index face = projection.size.face;
  ComplexMatrix z = projection.terms.weighted(basis.split(model.lossier_weights(load.hz, added_loss)));
  const ComplexMatrix x =
      Lu<Complex>(tied_matrix(std::move(z), face, load.lambda))
          .solve(tied_rows(real_times(projection.loads, amounts_of(basis, load)), face, load.lambda));
  return ports_of(basis, untied(x, face, load.lambda), load.lambda);
}

BlochModes bloch_modes(const PortBasis& basis, const Model& model, double hz, Complex lambda) {
  const Projection& projection = basis.projection();
  const Index face = projection.size.face;
  const ComplexMatrix stiffness = projection.terms.weighted(basis.split(model.stiffness_weights(hz)));
  const ComplexMatrix mass = projection.terms.weighted(basis.split(model.mass_weights()));
  // Mx = μ(K + σM)x has a definite right side, even where a part has no mass or no support.
  const double shift = std::pow(omega_of(hz), 2);
  ComplexMatrix vectors = tied_matrix(mass, face, lambda);
  ComplexMatrix definite = tied_matrix(stiffness + shift * mass, face, lambda);
  const auto order = static_cast<int>(vectors.rows());
  RealVector inverses(order);
  if (lapack<Complex>(nullptr, LAPACKE_zhegvd, 1, 'V', 'L', order, vectors.data(), order, definite.data(),
                      order, inverses.data()) != 0)
    throw SolveError("the undamped track has a motion with neither stiffness nor mass");
  constexpr double massless = 1e-10;
  const Index count = (inverses.array() > massless).count();
  const RealVector kept = inverses.tail(count).reverse();
  BlochModes modes{kept.cwiseInverse().array() - shift};
  modes.shapes = vectors.rightCols(count).rowwise().reverse() * kept.cwiseSqrt().cwiseInverse().asDiagonal();
  const ComplexMatrix u = untied(modes.shapes, face, lambda);
  const ComplexMatrix inertia = mass * u;
  modes.inertia = tied_rows(inertia, face, lambda);
  modes.ports = ports_of(basis, u, lambda);
  // By Hellmann and Feynman, from du/dθ = −i·u on the right face.
  const ComplexMatrix on_right =
      stiffness.middleRows(face, face) * u - inertia.middleRows(face, face) * modes.squares.asDiagonal();
  modes.slopes = -2 * u.middleRows(face, face).conjugate().cwiseProduct(on_right).colwise().sum().imag();
  return modes;
}

}  // namespace isotrope
