/// Isoparametric elements of order 1 and 2: elastic tetrahedra, and triangles on a bed of springs.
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

/// Assembles the listed tetrahedra, of either orientation. Throws InputError if one is flat or tangled.
SolidMatrices assemble_solid(const Mesh& mesh, std::span<const Row> tetrahedra, double poisson);

/// Integrals of the shape functions over a surface.
struct WinklerFoundation {
  /// ∫ NᵢNⱼ for i ≥ j.
  std::map<std::pair<Row, Row>, double> products;
  /// ∫ Nᵢ.
  std::map<Row, double> shares;
  double area = 0;
  /// How far the surface reaches along z.
  double run = 0;
};

/// Integrates over the part of the triangles with `from` ≤ z ≤ `to`. Those that a limit crosses are cut
/// there.
WinklerFoundation integrate_bed(std::span<const Point> nodes, const Elements& triangles, double from,
                                double to);

}  // namespace isotrope
