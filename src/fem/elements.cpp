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

/// A volume this small against the cube of the element's size is rounding error, and so is such an area on a
/// reference face.
constexpr double flatness = 1e-12;

/// Its columns are the derivatives of the position along the reference element's axes.
Matrix3d jacobian(std::span<const Point> nodes, std::span<const Row> element, const ShapeValues& shapes) {
  const Vector3d origin(nodes[element[0]].data());
  Matrix3d result = Matrix3d::Zero();
  for (std::size_t k = 1; k < element.size(); ++k) {
    result += (Vector3d(nodes[element[k]].data()) - origin) * Vector3d(shapes.gradient[k].data()).transpose();
  }
  return result;
}

/// ∫ ∇Nᵢ∇Nⱼᵀ and ∫ NᵢNⱼ, from which an isotropic material's blocks for the nodes i and j follow.
struct Coupling {
  Row node = 0;
  Matrix3d gradients = Matrix3d::Zero();
  double values = 0;
};

class SolidAssembler {
 public:
  explicit SolidAssembler(const Mesh& mesh) : mesh_(mesh), couplings_(mesh.nodes.size()) {}

  void add(std::span<const Row> element) {
    const ElementKind& kind = kind_of(3, element);
    const std::vector<ShapeValues>& shapes = shapes_of(kind);
    const std::size_t count = element.size();
    local_.assign(count * count, {});
    const double orientation = std::copysign(1.0, jacobian(mesh_.nodes, element, shapes[0]).determinant());
    for (std::size_t q = 0; q < shapes.size(); ++q) {
      const Matrix3d j = jacobian(mesh_.nodes, element, shapes[q]);
      const double determinant = orientation * j.determinant();
      if (!(determinant > flatness * j.squaredNorm() * j.norm())) refuse(kind, element);
      const Matrix3d to_space = j.inverse().transpose();
      std::array<Vector3d, most_element_nodes> gradient;
      for (std::size_t a = 0; a < count; ++a) gradient[a] = to_space * Vector3d(shapes[q].gradient[a].data());
      const double volume = kind.rule[q].weight * determinant;
      for (std::size_t a = 0; a < count; ++a) {
        for (std::size_t b = 0; b < count; ++b) {
          if (element[b] > element[a]) continue;
          local_[a * count + b].gradients.noalias() += (volume * gradient[a]) * gradient[b].transpose();
          local_[a * count + b].values += volume * shapes[q].value[a] * shapes[q].value[b];
        }
      }
    }
    for (std::size_t a = 0; a < count; ++a) {
      for (std::size_t b = 0; b < count; ++b) {
        if (element[b] <= element[a]) merge(element[a], element[b], local_[a * count + b]);
      }
    }
  }

  /// With G = ∫ ∇Nᵢ∇Nⱼᵀ and Lamé's constants λ and μ for E = 1, the block is λG + μGᵀ + μ·trace(G)·I.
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
  /// At the points of its rule.
  const std::vector<ShapeValues>& shapes_of(const ElementKind& kind) {
    std::vector<ShapeValues>& shapes = shapes_[kind.nodes()];
    while (shapes.size() < kind.rule.size()) shapes.push_back(kind.shapes_at(kind.rule[shapes.size()].at));
    return shapes;
  }

  void merge(Row i, Row j, const Coupling& part) {
    auto& row = couplings_[i];
    auto found = std::ranges::lower_bound(row, j, {}, &Coupling::node);
    if (found == row.end() || found->node != j) found = row.insert(found, Coupling{j});
    found->gradients += part.gradients;
    found->values += part.values;
  }

  [[noreturn]] void refuse(const ElementKind& kind, std::span<const Row> element) const {
    const auto [x, y, z] = mesh_.nodes[element[0]];
    throw InputError(
        fmt::format("{}: a {} with a corner at ({:.6g}, {:.6g}, {:.6g}) m is flat, or so distorted "
                    "that it folds over",
                    mesh_.name, kind.name, x, y, z));
  }

  const Mesh& mesh_;
  std::map<int, std::vector<ShapeValues>> shapes_;
  std::vector<Coupling> local_;
  /// For each node, those up to itself that share an element with it, ascending.
  std::vector<std::vector<Coupling>> couplings_;
};

/// A point of a reference face, and its z in the mesh.
using Vertex = Vector3d;

/// The part of a convex polygon where sign·(z − limit) is not negative: a step of Sutherland-Hodgman
/// clipping.
std::vector<Vertex> clipped(const std::vector<Vertex>& polygon, double limit, double sign) {
  std::vector<Vertex> result;
  for (std::size_t k = 0; k < polygon.size(); ++k) {
    const Vertex& p = polygon[k];
    const Vertex& q = polygon[(k + 1) % polygon.size()];
    const double at_p = sign * (p.z() - limit);
    const double at_q = sign * (q.z() - limit);
    if (at_p >= 0) result.push_back(p);
    if (at_p * at_q < 0) result.emplace_back(p + at_p / (at_p - at_q) * (q - p));
  }
  return result;
}

/// On the reference triangle, exact to degree 10. The product of two of a quadrilateral's shape functions has
/// the degree 8, and its Jacobian adds one. It is the collapsed Gauss rule: that of a square whose top has
/// shrunk to a point.
std::vector<QuadraturePoint> fine_triangle_rule() {
  const auto gauss = gauss_rule(6);
  std::vector<QuadraturePoint> rule;
  for (const auto& [up, up_weight] : gauss) {
    const double width = (1 - up[0]) / 2;
    for (const auto& [across, weight] : gauss)
      rule.push_back({{width * (1 + across[0]) / 2, 1 - width, 0}, weight * up_weight * width / 4});
  }
  return rule;
}

/// Covers each face with triangles on which z is linear, cuts those at the limits, and integrates over the
/// rest.
class FoundationIntegrator {
 public:
  FoundationIntegrator(std::span<const Point> nodes, double from, double to)
      : nodes_(nodes), from_(from), to_(to) {}

  void add(std::span<const Row> face) {
    const ElementKind& kind = kind_of(2, face);
    const auto count = static_cast<Eigen::Index>(face.size());
    Eigen::MatrixXd products = Eigen::MatrixXd::Zero(count, count);
    for (const std::vector<Vertex>& patch : patches(kind, face)) {
      const auto polygon = clipped(clipped(patch, from_, 1), to_, -1);
      for (std::size_t k = 2; k < polygon.size(); ++k)
        integrate(kind, face, {polygon[0], polygon[k - 1], polygon[k]}, products);
    }
    if (products.isZero(0)) return;
    // The shape functions add up to 1.
    foundation_.area += products.sum();
    for (Eigen::Index a = 0; a < count; ++a) {
      foundation_.shares[face[a]] += products.row(a).sum();
      for (Eigen::Index b = 0; b < count; ++b) {
        if (face[b] <= face[a]) foundation_.products[{face[a], face[b]}] += products(a, b);
      }
    }
  }

  WinklerFoundation finish() && {
    foundation_.run = std::max(last_ - first_, 0.0);
    return std::move(foundation_);
  }

 private:
  /// A quadrilateral's z is bilinear. Where that bends a cut, the cut is followed on a finer grid.
  [[nodiscard]] std::vector<std::vector<Vertex>> patches(const ElementKind& kind,
                                                         std::span<const Row> face) const {
    const ElementKind& linear = element_kind(kind.shape, Interpolation::linear);
    const auto vertex = [&](double x, double y) {
      return Vertex(x, y, linear.position(nodes_, face, {x, y, 0})[2]);
    };
    if (kind.shape == ElementShape::triangle) return {{vertex(0, 0), vertex(1, 0), vertex(0, 1)}};
    const Eigen::Array4d z(nodes_[face[0]][2], nodes_[face[1]][2], nodes_[face[2]][2], nodes_[face[3]][2]);
    const auto crosses = [&](double limit) { return z.minCoeff() < limit && limit < z.maxCoeff(); };
    // The bilinear term, against the face's extent in z. Below this, a straight cut is off by about as
    // little.
    constexpr double negligible_twist = 1e-6;
    constexpr int fine_cells = 8;
    const bool twisted =
        std::abs(z[0] - z[1] + z[2] - z[3]) > negligible_twist * (z.maxCoeff() - z.minCoeff());
    const int cells = twisted && (crosses(from_) || crosses(to_)) ? fine_cells : 1;
    std::vector<std::vector<Vertex>> result;
    for (int cell = 0; cell < cells * cells; ++cell) {
      const auto [row, column] = std::div(cell, cells);
      const auto corner = [&, i = column, j = row](const Point& at) {
        return vertex((2 * i + 1 + at[0]) / cells - 1, (2 * j + 1 + at[1]) / cells - 1);
      };
      for (int k = 0; k < 4; ++k)
        result.push_back({corner({}), corner(linear.reference[k]), corner(linear.reference[(k + 1) % 4])});
    }
    return result;
  }

  void integrate(const ElementKind& kind, std::span<const Row> face, const std::array<Vertex, 3>& triangle,
                 Eigen::MatrixXd& products) {
    const Vertex one = triangle[1] - triangle[0];
    const Vertex other = triangle[2] - triangle[0];
    const double fraction = std::abs(one.cross(other).z());
    if (fraction < flatness) return;
    for (const auto& [at, weight] : kind.shape == ElementShape::triangle ? kind.rule : fine_rule_) {
      const Vertex place = triangle[0] + at[0] * one + at[1] * other;
      const ShapeValues shapes = kind.shapes_at({place.x(), place.y(), 0});
      const Matrix3d j = jacobian(nodes_, face, shapes);
      const double area = weight * fraction * j.col(0).cross(j.col(1)).norm();
      const Eigen::Map<const Eigen::VectorXd> values(shapes.value.data(), products.rows());
      products += area * values.lazyProduct(values.transpose());
    }
    for (const Vertex& corner : triangle) {
      first_ = std::min(first_, corner.z());
      last_ = std::max(last_, corner.z());
    }
  }

  std::span<const Point> nodes_;
  double from_;
  double to_;
  std::vector<QuadraturePoint> fine_rule_ = fine_triangle_rule();
  WinklerFoundation foundation_;
  double first_ = infinity;
  double last_ = -infinity;
};

}  // namespace

SolidMatrices assemble_solid(const Mesh& mesh, std::span<const Row> solids, double poisson) {
  SolidAssembler assembler(mesh);
  for (const Row element : solids) assembler.add(mesh.solids()[element]);
  return assembler.matrices(poisson);
}

WinklerFoundation integrate_bed(std::span<const Point> nodes, const Elements& faces, double from, double to) {
  FoundationIntegrator integrator(nodes, from, to);
  for (Row e = 0; e < faces.size(); ++e) integrator.add(faces[e]);
  return std::move(integrator).finish();
}

}  // namespace isotrope
