#include "waves/full_response.hpp"

#include <fmt/core.h>

#include "bloch/equilibration.hpp"
#include "core/blocks.hpp"
#include "core/limits.hpp"
#include "isotrope/core/errors.hpp"

namespace isotrope {
namespace {

/// Thrown on all ranks where the response has no finite value.
struct Unbounded {};

/// Dense work, whose only SolveError is that of `GreensFunction`.
void on_root(const Comm& comm, const std::function<void()>& work) {
  bool failed = false;
  comm.agree([&] {
    try {
      if (comm.is_root()) work();
    } catch (const SolveError&) {
      failed = true;
    }
  });
  if (comm.any(failed)) throw Unbounded();
}

}  // namespace

FullResponse::FullResponse(const BlochOperator& bloch, SparseSolver solver)
    : bloch_(bloch), z_(bloch.terms().make_sum(true)) {
  const Row face = bloch.face().order();
  bloch.comm().agree([&] {
    constexpr double matrices = 30;
    require_memory(matrices * sizeof(Complex) * face * face,
                   fmt::format("the response of a cell with {} unknowns on a face, solved in full,", face));
  });
  Sparsity sparsity{.layout = bloch.layout()};
  z_.pattern().for_each([&](std::size_t, Row i, Row j) {
    sparsity.row.push_back(i);
    sparsity.column.push_back(j);
  });
  for (const Row row : std::span(bloch.layout().rows()).last(2 * bloch.face().size())) {
    sparsity.row.push_back(row);
    sparsity.column.push_back(row);
  }
  factors_ = make_factorization<Complex>(std::move(sparsity), solver);
}

ComplexMatrix FullResponse::on_faces(const ComplexMatrix& inputs) const {
  const Layout& face = bloch_.face();
  ComplexMatrix forces = ComplexMatrix::Zero(bloch_.layout().size(), inputs.cols());
  bloch_.left_of(forces) = inputs.topRows(face.order())(face.rows(), Eigen::all);
  bloch_.right_of(forces) = inputs.bottomRows(face.order())(face.rows(), Eigen::all);
  return forces;
}

ComplexMatrix FullResponse::faces_of(const ComplexMatrix& u) const {
  return stacked<Complex>(whole<Complex>(bloch_.face(), bloch_.left_of(u)),
                          whole<Complex>(bloch_.face(), bloch_.right_of(u)));
}

SprungBay FullResponse::sprung(const ComplexVector& weights, const RealVector& scale,
                               const ComplexMatrix& loads) {
  add_up_scaled(bloch_.terms(), weights, scale, z_);
  std::vector<Complex> values(z_.pattern().size() + 2 * bloch_.face().size(), 1);
  for (std::size_t k = 0; k < z_.pattern().size(); ++k) values[k] = z_.at(k);
  ++factorizations_;
  if (!factors_->factorize(std::move(values))) throw Unbounded();

  constexpr Index block = 64;
  const Index order = Index{2} * bloch_.face().order();
  ComplexMatrix compliance(order, order);
  for (Index first = 0; first < order; first += block) {
    const Index count = std::min(block, order - first);
    compliance.middleCols(first, count) = faces_of(
        factors_->solve(on_faces(ComplexMatrix::Identity(order, order).middleCols(first, count)), false));
  }
  const ComplexMatrix u = factors_->solve(loads, false);
  return {(compliance + compliance.transpose()) / 2, faces_of(u),
          summed<Complex>(bloch_.comm(), u.cwiseProduct(loads).colwise().sum().transpose())};
}

BayMotion FullResponse::solve(const Model& model, double hz, const RealMatrix& forces, const Bays& bays,
                              ComplexMatrix& displacements) try {
  const Comm& comm = bloch_.comm();
  const RealVector scale = equilibrating_scale(unknown_sizes(model, hz));
  const ComplexMatrix loads = scale.asDiagonal() * forces;
  const Index count = loads.cols();
  const Index loaded = bays.position(0) * count;
  const SprungBay bay = sprung(weights_with_loss(model, hz), scale, loads);
  std::optional<GreensFunction> green;
  ComplexMatrix inputs;
  on_root(comm, [&] { inputs = bays.inputs(green.emplace(bay.compliance, bay.moved)); });
  broadcast(comm, inputs);
  ComplexMatrix u = on_faces(inputs);
  u.middleCols(loaded, count) += loads;
  u = factors_->solve(std::move(u), false);
  displacements = scale.asDiagonal() * u;

  // The bays from −2 to 1 give the residuals of those from −1 on.
  ComplexMatrix residuals =
      scale.cwiseInverse().asDiagonal() * z_.times<Complex>(u.middleCols(loaded - 2 * count, 4 * count));
  residuals.middleCols(2 * count, count) -= forces;
  bloch_.left_of(residuals).rightCols(3 * count) += bloch_.right_of(residuals).leftCols(3 * count);
  BayMotion motion{.residual = column_norms(comm, residuals.topRightCorner(bloch_.folded().size(), 3 * count))
                                   .maxCoeff<Eigen::PropagateNaN>()};

  const RealVector lengths = column_norms(comm, u.middleCols(loaded, count));
  std::optional<SprungBay> lossier;
  if (comm.any(comm.is_root() && depends_on_added_loss(model, hz, *green)))
    lossier = sprung(weights_with_loss(model, hz, 2), scale, loads);
  on_root(comm, [&] { motion.trouble = trouble_of(bay, *green, lengths, lossier); });
  comm.broadcast_bytes(&motion.trouble, sizeof motion.trouble);
  return motion;
} catch (const Unbounded&) {
  return {Trouble::unbounded};
}

}  // namespace isotrope
