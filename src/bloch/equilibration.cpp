#include "bloch/equilibration.hpp"

namespace isotrope {
namespace {

/// A distributed vector, on every rank.
RealVector replicated(const Layout& layout, const RealVector& part) { return whole<double>(layout, part); }

/// Sets the sizes that are 0 to Σ z_ij² / size_j, over the neighbours j that have one.
void size_multipliers(const Model& model, double hz, RealVector& sizes) {
  const BlochOperator& bloch = model.bloch();
  const RealVector known = replicated(bloch.layout(), sizes);
  SparseMatrix z = bloch.terms().make_sum(true);
  bloch.terms().add_up(model.weights(hz), z);
  z.pattern().for_each([&](std::size_t k, Row i, Row j) {
    if (known(i) == 0 && known(j) > 0)
      sizes(bloch.layout().local(i)) += std::norm(z.at(k) / std::sqrt(known(j)));
  });
}

}  // namespace

RealVector unknown_sizes(const Model& model, double hz) {
  const BlochOperator& bloch = model.bloch();
  RealVector weights =
      model.stiffness_weights(hz).cwiseAbs() + std::pow(omega_of(hz), 2) * model.mass_weights();
  weights += model.weights(hz).imag().cwiseAbs();
  RealVector sizes = model.diagonals().cwiseAbs() * weights;
  const auto join_faces = [&](const auto& joined) {
    bloch.left_of(sizes) = joined;
    bloch.right_of(sizes) = bloch.left_of(sizes);
  };
  join_faces(bloch.left_of(sizes) + bloch.right_of(sizes));
  if (!model.comm().any((sizes.array() == 0).any())) return sizes;
  size_multipliers(model, hz, sizes);
  join_faces(bloch.left_of(sizes).cwiseMax(bloch.right_of(sizes)));
  return (sizes.array() > 0).select(sizes, 1);
}

RealVector equilibrating_scale(const RealVector& sizes) {
  return sizes.unaryExpr([](double size) { return nearest_power_of_two(1 / std::sqrt(size)); });
}

void add_up_scaled(const Terms& terms, const ComplexVector& weights, const RealVector& scale,
                   SparseMatrix& z) {
  terms.add_up(weights, z);
  const RealVector all = replicated(z.pattern().layout(), scale);
  z.pattern().for_each([&](std::size_t k, Row i, Row j) {
    z.real()[k] *= all(i) * all(j);
    if (!z.imaginary().empty()) z.imaginary()[k] *= all(i) * all(j);
  });
}

}  // namespace isotrope
