/// Small cells, and their waves and responses by dense algebra.
#pragma once

#include "kernels/factorizations.hpp"
#include "support/meshes.hpp"
#include "support/quadratics.hpp"
#include "support/sparse.hpp"

namespace isotrope::test {

/// A square steel bar of 0.6 m on a pad and a sleeper, or lying free, which makes its bending waves double.
inline UnitCell bar_cell(const Comm& comm, double loss, bool supported = true) {
  RailModel model = steel_bar(0.6, 8, 1);
  model.materials[0].loss_factor = loss;
  if (supported) {
    model.supports = {{.length = 0.15,
                       .stiffness = {40e6, 120e6, 30e6},
                       .loss_factor = 20 * loss,
                       .sleeper = Sleeper{150, {60e6, 100e6, 50e6}, 100 * loss}}};
  }
  return rail_cell(rectangle(0.15, 0.15, 2, 4), model, comm);
}

/// The whole dynamic stiffness of a cell that is on one rank.
inline ComplexMatrix dense_stiffness(const UnitCell& cell, double hz) {
  ComplexMatrix z = ComplexMatrix::Zero(cell.order, cell.order);
  for (const auto& [matrix, weight] : cell.terms) {
    const Complex factor = weight.at(hz);
    for (std::size_t k = 0; k < matrix.row.size(); ++k) {
      z(matrix.row[k], matrix.column[k]) += factor * matrix.real[k];
      if (matrix.row[k] != matrix.column[k]) z(matrix.column[k], matrix.row[k]) += factor * matrix.real[k];
    }
  }
  return z;
}

/// The least attenuated λ inside the unit circle, in order. The cell must have some loss.
inline std::vector<Complex> dense_waves(const UnitCell& cell, double hz, std::size_t count) {
  const ComplexMatrix z = dense_stiffness(cell, hz);
  std::vector<Row> faces = cell.left, inner;
  faces.insert(faces.end(), cell.right.begin(), cell.right.end());
  for (Row row = 0; row < cell.order; ++row) {
    if (std::ranges::count(faces, row) == 0) inner.push_back(row);
  }
  const ComplexMatrix coupling = z(inner, faces);
  const ComplexMatrix d =
      z(faces, faces) - coupling.transpose() * Lu<Complex>(z(inner, inner)).solve(coupling);
  const Index f = std::ssize(cell.left);
  auto values = companion_spectrum(d.topRightCorner(f, f), d.topLeftCorner(f, f) + d.bottomRightCorner(f, f),
                                   d.bottomLeftCorner(f, f));
  std::erase_if(values, [](Complex lambda) { return std::abs(lambda) >= 1; });
  return nearest(values, count, attenuation);
}

}  // namespace isotrope::test
