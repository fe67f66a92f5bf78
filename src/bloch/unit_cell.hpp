/// One period of a periodic structure, as matrices: what models make and the wave solvers take.
#pragma once

#include <array>
#include <complex>
#include <functional>
#include <numbers>
#include <tuple>
#include <vector>

#include "core/element_list.hpp"
#include "core/entries.hpp"

namespace isotrope {

inline double omega_of(double hz) { return 2 * std::numbers::pi * hz; }

/// The factor of one matrix in the dynamic stiffness.
struct Weight {
  /// Over frequency in Hz. The imaginary part is structural damping. Empty stands for 0.
  std::function<std::complex<double>(double)> stiffness;
  double viscous = 0;
  double mass = 0;

  /// stiffness + iω·viscous − ω²·mass.
  [[nodiscard]] std::complex<double> at(double hz) const {
    const double omega = omega_of(hz);
    return (stiffness ? stiffness(hz) : 0.0) + std::complex<double>(-omega * omega * mass, omega * viscous);
  }
};

struct CellTerm {
  /// Real, of the cell's order. Unless it is marked symmetric, the wave solvers check that it is.
  Entries matrix;
  Weight weight;
};

/// Springs on a surface of the mesh, as a drawing shows them.
struct Attachment {
  enum class Kind { springs, springs_on_a_mass, hung_mass };

  Kind kind = Kind::springs;
  Elements faces;
  /// The z between which they act.
  double from = 0;
  double to = 0;
};

/// Where the unknowns are. It is empty for matrices that came without coordinates.
struct Geometry {
  /// In metres: x lateral, y up, z along the structure.
  std::vector<std::array<double, 3>> nodes;
  /// For each unknown its node, or −1 if it has none, as a sleeper's translations.
  std::vector<Row> node;
  /// For each unknown 0, 1, 2 for a translation along x, y, z, and 3, 4, 5 for a rotation about them.
  std::vector<std::int8_t> direction;
  /// The solids, on the root alone. Empty without a mesh.
  Elements elements;
  /// For each of those, its place among the model's materials.
  std::vector<int> material;
  std::vector<Attachment> attachments;
};

/// The force in a spring is the weight of its term times its compression.
struct SpringGauge {
  int term = 0;
  /// Σ factor·u(row, bay), or empty if there is no such spring.
  std::vector<std::tuple<Row, int, double>> compression = {};
};

/// The dynamic stiffness is Z(f) = Σ weight(f)·matrix. The matrices' entries are shared among the ranks;
/// all else is the same on each.
struct UnitCell {
  /// In metres.
  double period = 0;
  /// The order of the matrices, with both end faces.
  Row order = 0;
  std::vector<CellTerm> terms;
  /// The unknowns on the two end faces, in matching order. None is listed twice.
  std::vector<Row> left;
  std::vector<Row> right;
  Geometry geometry;
  /// In metres, or 0 if the model does not say. The positions of a track decay rate count in it.
  double sleeper_spacing = 0;
  /// A rail's first pad.
  SpringGauge pad = {};
};

}  // namespace isotrope
