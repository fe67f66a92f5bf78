/// Isoparametric elements of any kind: elastic solids, and faces on a Winkler foundation.
#pragma once

#include <map>
#include <span>
#include <utility>

#include "fem/mesh.hpp"

namespace isotrope {

/// Lower triangles without repeated entries. Node n has the rows 3n to 3n + 2.
struct SolidMatrices {
  /// For a Young's modulus of 1.
  Entries stiffness;
  /// For a density of 1.
  Entries mass;
};

/// Assembles the listed solids, of either orientation. Throws InputError if one is flat or tangled.
SolidMatrices assemble_solid(const Mesh& mesh, std::span<const Row> solids, double poisson);

/// Integrals of the shape functions over a surface. On springs of stiffness k per area, the nodes i and j are
/// coupled by k·∫ NᵢNⱼ.
struct WinklerFoundation {
  /// ∫ NᵢNⱼ for i ≥ j.
  std::map<std::pair<Row, Row>, double> products;
  /// ∫ Nᵢ.
  std::map<Row, double> shares;
  double area = 0;
  /// How far the surface reaches along z.
  double run = 0;
};

/// Integrates over the part of the faces with `from` ≤ z ≤ `to`. Those that a limit crosses are cut
/// there.
WinklerFoundation integrate_bed(std::span<const Point> nodes, const Elements& faces, double from, double to);

}  // namespace isotrope
