#include "fem/measures.hpp"

#include <Eigen/Geometry>

namespace isotrope {

Box bounding_box(std::span<const Point> nodes, std::span<const Row> listed) {
  std::vector<Point> points;
  for (const Row node : listed) points.push_back(nodes[node]);
  return bounding_box(points);
}

/// As a polyhedron through its nodes: the sum of the tetrahedra between its first corner and its sides.
double solid_volume(std::span<const Point> nodes, std::span<const Row> solid) {
  const auto from_first = [&](int k) -> Eigen::Vector3d {
    return Eigen::Vector3d(nodes[solid[k]].data()) - Eigen::Vector3d(nodes[solid[0]].data());
  };
  double volume = 0;
  for (const LocalNodes& side : kind_of(3, solid).sides) {
    for (const auto [a, b, c] : flat_triangles(side))
      volume -= from_first(a).dot(from_first(b).cross(from_first(c))) / 6;
  }
  return volume;
}

Point vector_area(std::span<const Point> nodes, std::span<const Row> face) {
  Eigen::Vector3d sum = Eigen::Vector3d::Zero();
  for (const auto [a, b, c] : flat_triangles(face)) {
    const Eigen::Vector3d origin(nodes[a].data());
    sum += (Eigen::Vector3d(nodes[b].data()) - origin).cross(Eigen::Vector3d(nodes[c].data()) - origin) / 2;
  }
  return {sum.x(), sum.y(), sum.z()};
}

}  // namespace isotrope
