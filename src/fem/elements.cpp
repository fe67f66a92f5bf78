#include "fem/elements.hpp"

#include <algorithm>
#include <cmath>

#include <Eigen/Geometry>
#include <Eigen/LU>
#include <fmt/core.h>

#include "core/scalars.hpp"
#include "isotrope/core/errors.hpp"

namespace isotrope {
namespace {

using Eigen::Matrix3d;
using Eigen::Vector3d;
using Barycentric = Eigen::Vector4d;

constexpr int most_nodes = 10;
/// A volume this small, against the cube of the element's size, is rounding error.
constexpr double flatness = 1e-12;

/// The shape functions at one point, and their gradients on the reference element.
struct Shapes {
  std::array<double, most_nodes> value{};
  std::array<Vector3d, most_nodes> gradient;
};

Shapes shapes_at(const Barycentric& l, int dimension, int nodes) {
  const auto slope = [](int corner) -> Vector3d {
    return corner == 0 ? Vector3d(-1, -1, -1) : Vector3d(Vector3d::Unit(corner - 1));
  };
  const bool linear = nodes == dimension + 1;
  Shapes shapes;
  shapes.gradient.fill(Vector3d::Zero());
  for (int k = 0; k <= dimension; ++k) {
    shapes.value[k] = linear ? l[k] : l[k] * (2 * l[k] - 1);
    shapes.gradient[k] = (linear ? 1 : 4 * l[k] - 1) * slope(k);
  }
  for (int k = dimension + 1; k < nodes; ++k) {
    const auto [a, b] = simplex_edges[k - dimension - 1];
    shapes.value[k] = 4 * l[a] * l[b];
    shapes.gradient[k] = 4 * (l[a] * slope(b) + l[b] * slope(a));
  }
  return shapes;
}

/// Its columns are the derivatives of the position along the reference element's axes.
Matrix3d jacobian(std::span<const Point> nodes, std::span<const Row> element, const Shapes& shapes) {
  const Vector3d origin(nodes[element[0]].data());
  Matrix3d result = Matrix3d::Zero();
  for (std::size_t k = 1; k < element.size(); ++k) {
    result += (Vector3d(nodes[element[k]].data()) - origin) * shapes.gradient[k].transpose();
  }
  return result;
}

struct QuadraturePoint {
  Barycentric at;
  double weight;
};

/// Exact to degree 5, with positive weights: Walkington, "Quadrature on simplices of arbitrary dimension"
/// (2000).
std::vector<QuadraturePoint> tetrahedron_rule() {
  std::vector<QuadraturePoint> rule;
  for (const auto& [a, weight] : {std::pair(0.31088591926330060980, 0.018781320953002641800),
                                  std::pair(0.092735250310891226402, 0.012248840519393658257)}) {
    for (int k = 0; k < 4; ++k) {
      rule.push_back({Barycentric::Constant(a), weight});
      rule.back().at[k] = 1 - 3 * a;
    }
  }
  constexpr double a = 0.045503704125649649492;
  for (const auto [i, j] : simplex_edges) {
    rule.push_back({Barycentric::Constant(a), 0.0070910034628469110730});
    rule.back().at[i] = rule.back().at[j] = 0.5 - a;
  }
  return rule;
}

/// Radon's seven points, exact to degree 5.
std::vector<QuadraturePoint> triangle_rule() {
  std::vector<QuadraturePoint> rule{{Barycentric(1, 1, 1, 0) / 3, 9.0 / 80}};
  for (const double root : {-std::sqrt(15.0), std::sqrt(15.0)}) {
    const double a = (6 + root) / 21;
    for (int k = 0; k < 3; ++k) {
      rule.push_back({Barycentric(a, a, a, 0), (155 + root) / 2400});
      rule.back().at[k] = 1 - 2 * a;
    }
  }
  return rule;
}

/// ∫ ∇Nᵢ∇Nⱼᵀ and ∫ NᵢNⱼ, from which an isotropic material's blocks for the nodes i and j follow.
struct Coupling {
  Row node = 0;
  Matrix3d gradients = Matrix3d::Zero();
  double values = 0;
};

class SolidAssembler {
 public:
  explicit SolidAssembler(const Mesh& mesh) : mesh_(mesh), couplings_(mesh.nodes.size()) {
    for (const auto& point : rule_) shapes_.push_back(shapes_at(point.at, 3, mesh.tetrahedra().nodes_each));
  }

  void add(std::span<const Row> element) {
    const std::size_t count = element.size();
    std::array<std::array<Coupling, most_nodes>, most_nodes> local;
    const double orientation = std::copysign(1.0, jacobian(mesh_.nodes, element, shapes_[0]).determinant());
    for (std::size_t q = 0; q < rule_.size(); ++q) {
      const Matrix3d j = jacobian(mesh_.nodes, element, shapes_[q]);
      const double determinant = orientation * j.determinant();
      if (!(determinant > flatness * j.squaredNorm() * j.norm())) refuse(element);
      const Matrix3d to_space = j.inverse().transpose();
      std::array<Vector3d, most_nodes> gradient;
      for (std::size_t a = 0; a < count; ++a) gradient[a] = to_space * shapes_[q].gradient[a];
      const double volume = rule_[q].weight * determinant;
      for (std::size_t a = 0; a < count; ++a) {
        for (std::size_t b = 0; b < count; ++b) {
          if (element[b] > element[a]) continue;
          local[a][b].gradients.noalias() += (volume * gradient[a]) * gradient[b].transpose();
          local[a][b].values += volume * shapes_[q].value[a] * shapes_[q].value[b];
        }
      }
    }
    for (std::size_t a = 0; a < count; ++a) {
      for (std::size_t b = 0; b < count; ++b) {
        if (element[b] <= element[a]) merge(element[a], element[b], local[a][b]);
      }
    }
  }

  /// With G = ∫ ∇Nᵢ∇Nⱼᵀ, the block is λG + μGᵀ + μ·trace(G)·I.
  [[nodiscard]] SolidMatrices matrices(double poisson) const {
    const double shear = 1 / (2 * (1 + poisson));
    const double lame = 2 * shear * poisson / (1 - 2 * poisson);
    SolidMatrices result;
    for (Row i = 0; i < std::ssize(couplings_); ++i) {
      for (const auto& [j, g, values] : couplings_[i]) {
        const Matrix3d block = lame * g + shear * (g.transpose() + g.trace() * Matrix3d::Identity());
        for (int r = 0; r < 3; ++r) {
          for (int c = 0; c <= (i == j ? r : 2); ++c) result.stiffness.add(3 * i + r, 3 * j + c, block(r, c));
          result.mass.add(3 * i + r, 3 * j + r, values);
        }
      }
    }
    return result;
  }

 private:
  void merge(Row i, Row j, const Coupling& part) {
    auto& row = couplings_[i];
    auto found = std::ranges::lower_bound(row, j, {}, &Coupling::node);
    if (found == row.end() || found->node != j) found = row.insert(found, Coupling{j});
    found->gradients += part.gradients;
    found->values += part.values;
  }

  [[noreturn]] void refuse(std::span<const Row> element) const {
    const auto [x, y, z] = mesh_.nodes[element[0]];
    throw InputError(
        fmt::format("{}: a tetrahedron with a corner at ({:.6g}, {:.6g}, {:.6g}) m is flat, or so curved "
                    "that it folds over",
                    mesh_.name, x, y, z));
  }

  const Mesh& mesh_;
  std::vector<QuadraturePoint> rule_ = tetrahedron_rule();
  std::vector<Shapes> shapes_;
  /// For each node, those up to itself that share an element with it, ascending.
  std::vector<std::vector<Coupling>> couplings_;
};

/// The part of a convex polygon where the linear function with the given corner values is not negative.
std::vector<Barycentric> clipped(const std::vector<Barycentric>& polygon, const Barycentric& function) {
  std::vector<Barycentric> result;
  for (std::size_t k = 0; k < polygon.size(); ++k) {
    const Barycentric& p = polygon[k];
    const Barycentric& q = polygon[(k + 1) % polygon.size()];
    const double at_p = function.dot(p);
    const double at_q = function.dot(q);
    if (at_p >= 0) result.push_back(p);
    if (at_p * at_q < 0) result.emplace_back(p + at_p / (at_p - at_q) * (q - p));
  }
  return result;
}

void add_bed_point(std::span<const Point> nodes, std::span<const Row> triangle, const QuadraturePoint& point,
                   WinklerFoundation& bed) {
  const Shapes shapes = shapes_at(point.at, 2, static_cast<int>(triangle.size()));
  const Matrix3d j = jacobian(nodes, triangle, shapes);
  const double area = point.weight * j.col(0).cross(j.col(1)).norm();
  bed.area += area;
  for (std::size_t a = 0; a < triangle.size(); ++a) {
    bed.shares[triangle[a]] += area * shapes.value[a];
    for (std::size_t b = 0; b < triangle.size(); ++b) {
      if (triangle[b] > triangle[a]) continue;
      bed.products[{triangle[a], triangle[b]}] += area * shapes.value[a] * shapes.value[b];
    }
  }
}

}  // namespace

SolidMatrices assemble_solid(const Mesh& mesh, std::span<const Row> tetrahedra, double poisson) {
  SolidAssembler assembler(mesh);
  for (const Row element : tetrahedra) assembler.add(mesh.tetrahedra()[element]);
  return assembler.matrices(poisson);
}

WinklerFoundation integrate_bed(std::span<const Point> nodes, const Elements& triangles, double from,
                                double to) {
  const auto rule = triangle_rule();
  WinklerFoundation bed;
  double first = infinity;
  double last = -infinity;
  for (Row e = 0; e < triangles.size(); ++e) {
    const auto triangle = triangles[e];
    const Barycentric z(nodes[triangle[0]][2], nodes[triangle[1]][2], nodes[triangle[2]][2], 0);
    std::vector<Barycentric> polygon{Barycentric::Unit(0), Barycentric::Unit(1), Barycentric::Unit(2)};
    polygon = clipped(clipped(polygon, z.array() - from), to - z.array());
    for (std::size_t k = 2; k < polygon.size(); ++k) {
      Matrix3d fan;
      fan << polygon[0].head<3>(), polygon[k - 1].head<3>(), polygon[k].head<3>();
      const double fraction = std::abs(fan.determinant());
      if (fraction < flatness) continue;
      for (const auto& [l, weight] : rule) {
        const Barycentric at = l[0] * polygon[0] + l[1] * polygon[k - 1] + l[2] * polygon[k];
        add_bed_point(nodes, triangle, {at, weight * fraction}, bed);
      }
      const Vector3d reach = fan.transpose() * z.head<3>();
      first = std::min(first, reach.minCoeff());
      last = std::max(last, reach.maxCoeff());
    }
  }
  bed.run = std::max(last - first, 0.0);
  return bed;
}

}  // namespace isotrope
