/// The kinds of isoparametric element: their nodes, sides, shape functions and quadrature rules. All else in
/// this layer is written once, against this table.
#pragma once

#include <array>
#include <span>
#include <string_view>
#include <vector>

namespace isotrope {

using Point = std::array<double, 3>;

enum class ElementShape { line, triangle, quadrilateral, tetrahedron, pyramid, wedge, brick };

/// Which nodes an element has. The last two are the same for a simplex.
enum class Interpolation {
  /// At the corners.
  linear,
  /// Also in the middle of each edge, as the brick of 20 nodes.
  serendipity,
  /// Also in the middle of each quadrilateral and brick, as the brick of 27.
  lagrange
};

inline constexpr int most_element_nodes = 27;

struct QuadraturePoint {
  Point at;
  double weight;
};

/// The shape functions at one point, and their gradients on the reference element.
struct ShapeValues {
  std::array<double, most_element_nodes> value{};
  std::array<Point, most_element_nodes> gradient{};
};

/// Places in an element's list of nodes.
using LocalNodes = std::vector<int>;

struct ElementKind {
  ElementShape shape;
  Interpolation interpolation;
  /// "brick" and "bricks".
  std::string_view name;
  std::string_view plural;
  int dimension;
  /// The first nodes.
  int corners;
  /// For each node, the corners that it lies in the middle of, ascending.
  std::vector<LocalNodes> parents;
  /// Each node's place on the reference element.
  std::vector<Point> reference;
  /// The faces of a solid or the edges of a face, as Abaqus numbers them. Each is an element in its own
  /// right.
  std::vector<LocalNodes> sides;
  /// The corners of the elements of half the size that fill this one, on the reference element.
  std::vector<std::vector<Point>> children;
  /// It integrates the mass of an undistorted element exactly, and a constant stress's work on a curved one.
  std::vector<QuadraturePoint> rule;
  /// The shape functions are sums of xᵃ·yᵇ·zᶜ/(1 − z)ᵈ. These are a, b, c, d, and then each one's factor in
  /// each node's function.
  std::vector<std::array<int, 4>> powers;
  std::vector<std::vector<double>> coefficients;

  [[nodiscard]] int nodes() const { return static_cast<int>(parents.size()); }
  [[nodiscard]] int order() const { return interpolation == Interpolation::linear ? 1 : 2; }
  [[nodiscard]] ShapeValues shapes_at(const Point& at) const;
  /// The isoparametric map.
  [[nodiscard]] Point position(std::span<const Point> points, std::span<const int> element,
                               const Point& at) const;
  /// The node at that place on the reference element, or −1.
  [[nodiscard]] int node_at(const Point& at) const;
  /// The nodes that a list such as "0 1 2 01 12 20" names by their parents. Those that this kind lacks are
  /// left out. It is how another program's order of nodes is written down.
  [[nodiscard]] LocalNodes nodes_named(std::string_view list) const;
};

const ElementKind& element_kind(ElementShape shape, Interpolation interpolation);

/// Null if there is no such kind.
const ElementKind* find_element_kind(int dimension, std::size_t nodes);

/// The kind of an element of a mesh.
inline const ElementKind& kind_of(int dimension, std::span<const int> element) {
  return *find_element_kind(dimension, element.size());
}

/// The Gauss-Legendre rule of so many points on [−1, 1], in x.
std::vector<QuadraturePoint> gauss_rule(int points);

}  // namespace isotrope
