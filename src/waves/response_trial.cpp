#include "waves/response_trial.hpp"

#include "isotrope/core/errors.hpp"
#include "kernels/factorizations.hpp"

namespace isotrope {
namespace {

/// Bays that move less than this part of the loaded one are judged as if they moved so much.
constexpr double quiet = 1e-3;

SprungBay on_springs(const ReducedCell& cell, Index forces) {
  const Index order = cell.stiffness().rows();
  const ComplexMatrix identity = ComplexMatrix::Identity(order, order);
  const ComplexMatrix compliance = Lu<Complex>(cell.stiffness() + identity).solve(identity);
  if (!compliance.allFinite()) throw SolveError("the projected bay resonates");
  SprungBay bay{(compliance + compliance.transpose()) / 2};
  bay.moved = bay.compliance * cell.loads();
  const Index loads = bay.moved.cols();
  bay.receptances =
      cell.work(cell.complete(bay.moved, ComplexMatrix::Identity(loads, loads))).diagonal().head(forces);
  return bay;
}

Fields fields_in(const Bays& bays, const ReducedCell& cell, const SprungBay& bay, GreensFunction& green) {
  const Index loads = bay.moved.cols();
  const Index loaded = bays.position(0) * loads;
  ComplexMatrix faces = bay.compliance * bays.inputs(green);
  faces.middleCols(loaded, loads) += bay.moved;
  Fields fields{.amounts = ComplexMatrix::Zero(loads, faces.cols()),
                .left_factor = ComplexVector::Zero(faces.cols())};
  fields.amounts.middleCols(loaded, loads).setIdentity();
  fields.coordinates = cell.complete(faces, fields.amounts);
  // The left face of a bay is judged only if the bay before it is listed too.
  for (Index i = 0; i < bays.count(); ++i) {
    const Index before = bays.position(bays.numbers[i] - 1);
    if (before < i) fields.left_factor.segment(i * loads, loads).setOnes();
    for (Index j = 0; j < loads; ++j) fields.before.push_back(before * loads + j);
  }
  fields.right_factor = fields.left_factor;
  return fields;
}

}  // namespace

Trial response_trial(const ReducedModel::CellAt& cell_at, const Model& model, double hz, const Bays& bays,
                     const ResponseTests& tests) {
  const Index forces = tests.scaled_forces.size();
  const Index loads = forces + probe_count;
  const Index loaded = bays.position(0) * loads;
  const ReducedCell cell = cell_at(weights_with_loss(model, hz));
  const SprungBay bay = on_springs(cell, forces);
  GreensFunction green(bay.compliance, bay.moved);
  Trial trial{.fields = fields_in(bays, cell, bay, green)};
  const std::vector<Residual> residuals = cell.residuals(trial.fields);
  const RealVector receptances = bay.receptances_in(green).cwiseAbs();

  BayMotion motion;
  for (Index column = 0; const Residual& residual : residuals) {
    const Index load = column % loads;
    ResidualNorms limits{infinity, probe_residual, infinity};
    if (load < forces) {
      // The error under the force is the work of the residuals on the answer to them, summed over the bays.
      // Those of the other displacements are of first order, so the residuals are held down beside the force
      // too.
      constexpr double margin = 100;
      const double share =
          std::clamp(residual.scaled_length / residuals[loaded + load].scaled_length, quiet, 1.0);
      limits.scaled = share * tests.scaled_forces(load) * std::sqrt(tests.tolerance / margin);
      limits.energy = share * std::sqrt(tests.tolerance / margin * receptances(load) / tests.softening);
      if (std::abs(bays.numbers[column / loads]) <= 1)
        motion.residual = std::max(motion.residual, std::hypot(residual.interior.plain, residual.face.plain));
    }
    trial.excess.emplace_back(residual, limits, limits);
    ++column;
  }
  // What a face inherits comes from the interiors on both sides of it.
  for (Index column = 0; const Index before : trial.fields.before) {
    const Excess& own = trial.excess[column];
    if (own.scaled * residuals[column].interior_share > trial.excess[before].scaled &&
        residuals[before].interior.energy > residuals[column].interior.energy) {
      trial.excess[before].scaled = own.scaled;
    }
    ++column;
  }

  if (trial.worst_excess() <= 1) {
    RealVector lengths(forces);
    for (Index j = 0; j < forces; ++j) lengths(j) = residuals[loaded + j].scaled_length;
    std::optional<SprungBay> lossier;
    if (depends_on_added_loss(model, hz, green))
      lossier = on_springs(cell_at(weights_with_loss(model, hz, 2)), forces);
    motion.trouble = trouble_of(bay, green, lengths, lossier);
    trial.set_record<BayMotion>({motion});
    trial.kept.resize(cell.size().total(), bays.count() * forces);
    for (Index i = 0; i < bays.count(); ++i)
      trial.kept.middleCols(i * forces, forces) = trial.fields.coordinates.middleCols(i * loads, forces);
  }
  return trial;
}

}  // namespace isotrope
