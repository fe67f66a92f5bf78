/// Each shape has one row below. Its shape functions are the combinations of the row's monomials that are 1
/// at one node and 0 at the others, so they come from inverting a Vandermonde matrix.
#include "fem/element_kinds.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <string>
#include <utility>

#include <Eigen/LU>

namespace isotrope {
namespace {

/// In the lists, a digit is a corner, and a word of digits is the point in the middle of those corners.
struct ShapeRow {
  std::string_view name;
  std::string_view plural;
  int dimension;
  std::vector<Point> corners;
  /// In Gmsh's order: corners, edges, faces, centre.
  std::string_view nodes;
  /// An element of n nodes takes the first n. r stands for 1/(1 − z), which a pyramid needs in order to fit
  /// both tetrahedra and bricks (Bedrosian 1992).
  std::string_view monomials;
  std::string_view sides;
  /// The halved elements, but for the one at each corner.
  std::vector<std::string_view> inner_children;
};

/// In the order of `ElementShape`.
std::vector<ShapeRow> shape_rows() {
  return {
      {"line", "lines", 1, {{-1, 0, 0}, {1, 0, 0}}, "0 1 01", "1 x xx", "", {}},
      {"triangle",
       "triangles",
       2,
       {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}},
       "0 1 2 01 12 20",
       "1 x y xx xy yy",
       "01 12 20",
       {"01 12 20"}},
      {"quadrilateral",
       "quadrilaterals",
       2,
       {{-1, -1, 0}, {1, -1, 0}, {1, 1, 0}, {-1, 1, 0}},
       "0 1 2 3 01 12 23 30 0123",
       "1 x y xy xx yy xxy xyy xxyy",
       "01 12 23 30",
       {}},
      {"tetrahedron",
       "tetrahedra",
       3,
       {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
       "0 1 2 3 01 12 20 30 32 31",
       "1 x y z xx yy zz xy yz xz",
       "012 031 132 230",
       {"02 13 01 12", "02 13 12 23", "02 13 23 30", "02 13 30 01"}},
      {"pyramid",
       "pyramids",
       3,
       {{-1, -1, 0}, {1, -1, 0}, {1, 1, 0}, {-1, 1, 0}, {0, 0, 1}},
       "0 1 2 3 4 01 03 04 12 14 23 24 34 0123",
       "1 x y z xyr xx yy zz xy yz xz xxyr xyyr xxyyrr",
       "0123 041 142 243 340",
       {"04 34 24 14 02", "01 04 14 02", "12 14 24 02", "23 24 34 02", "30 34 04 02"}},
      {"wedge",
       "wedges",
       3,
       {{0, 0, -1}, {1, 0, -1}, {0, 1, -1}, {0, 0, 1}, {1, 0, 1}, {0, 1, 1}},
       "0 1 2 3 4 5 01 02 03 12 14 25 34 35 45 0134 0235 1245",
       "1 x y z xz yz xx xy yy xxz xyz yyz zz xzz yzz xxzz xyzz yyzz",
       "012 354 0341 1452 2530",
       {"01 12 20 04 15 23", "04 15 23 34 45 53"}},
      {"brick",
       "bricks",
       3,
       {{-1, -1, -1}, {1, -1, -1}, {1, 1, -1}, {-1, 1, -1}, {-1, -1, 1}, {1, -1, 1}, {1, 1, 1}, {-1, 1, 1}},
       "0 1 2 3 4 5 6 7 01 03 04 12 15 23 26 37 45 47 56 67 0123 0145 0347 1256 2367 4567 01234567",
       "1 x y z xy yz xz xyz xx yy zz xxy xxz xyy yyz xzz yzz xxyz xyyz xyzz "
       "xxyy yyzz xxzz xxyyz xxyzz xyyzz xxyyzz",
       "0123 4765 0451 1562 2673 3740",
       {}}};
}

std::vector<std::string_view> words_of(std::string_view list) {
  std::vector<std::string_view> words;
  while (!list.empty()) {
    words.push_back(list.substr(0, list.find(' ')));
    list.remove_prefix(std::min(words.back().size() + 1, list.size()));
  }
  return words;
}

LocalNodes corners_named(std::string_view word) {
  LocalNodes corners;
  for (const char digit : word) corners.push_back(digit - '0');
  return corners;
}

LocalNodes ascending(LocalNodes corners) {
  std::ranges::sort(corners);
  return corners;
}

Point middle_of(const std::vector<Point>& points, const LocalNodes& chosen) {
  Point middle{};
  for (const int k : chosen) {
    for (int axis = 0; axis < 3; ++axis) middle[axis] += points[k][axis] / static_cast<double>(chosen.size());
  }
  return middle;
}

/// Exact to degree 5, with positive weights: Walkington, "Quadrature on simplices of arbitrary dimension"
/// (2000).
std::vector<QuadraturePoint> tetrahedron_rule() {
  std::vector<QuadraturePoint> rule;
  const auto add = [&](double rest, std::initializer_list<int> corners, double own, double weight) {
    std::array barycentric{rest, rest, rest, rest};
    for (const int k : corners) barycentric.at(k) = own;
    rule.push_back({{barycentric[1], barycentric[2], barycentric[3]}, weight});
  };
  for (const auto& [a, weight] : {std::pair(0.31088591926330060980, 0.018781320953002641800),
                                  std::pair(0.092735250310891226402, 0.012248840519393658257)}) {
    for (int k = 0; k < 4; ++k) add(a, {k}, 1 - 3 * a, weight);
  }
  constexpr double a = 0.045503704125649649492;
  for (int i = 0; i < 4; ++i) {
    for (int j = 0; j < i; ++j) add(a, {i, j}, 0.5 - a, 0.0070910034628469110730);
  }
  return rule;
}

/// Radon's seven points, exact to degree 5.
std::vector<QuadraturePoint> triangle_rule() {
  std::vector<QuadraturePoint> rule{{{1.0 / 3, 1.0 / 3, 0}, 9.0 / 80}};
  for (const double root : {-std::sqrt(15.0), std::sqrt(15.0)}) {
    const double a = (6 + root) / 21;
    for (const Point& at : {Point{a, a, 0}, {1 - 2 * a, a, 0}, {a, 1 - 2 * a, 0}})
      rule.push_back({at, (155 + root) / 2400});
  }
  return rule;
}

/// The product of a rule with Gauss's along one more axis.
std::vector<QuadraturePoint> swept_rule(const std::vector<QuadraturePoint>& base, int axis, int points) {
  std::vector<QuadraturePoint> rule;
  for (const auto& [along, factor] : gauss_rule(points)) {
    for (const auto& [at, weight] : base)
      rule.emplace_back(QuadraturePoint{at, weight * factor}).at[axis] = along[0];
  }
  return rule;
}

std::vector<QuadraturePoint> rule_for(ElementShape shape, int order) {
  const auto square = swept_rule(gauss_rule(order + 1), 1, order + 1);
  if (shape == ElementShape::line) return gauss_rule(order + 1);
  if (shape == ElementShape::triangle) return triangle_rule();
  if (shape == ElementShape::quadrilateral) return square;
  if (shape == ElementShape::tetrahedron) return tetrahedron_rule();
  if (shape == ElementShape::wedge) return swept_rule(triangle_rule(), 2, order + 1);
  if (shape == ElementShape::brick) return swept_rule(square, 2, order + 1);
  // A cube whose top shrinks to the apex. On it, the pyramid's functions are polynomials.
  auto rule = swept_rule(square, 2, order + 2);
  for (auto& [at, weight] : rule) {
    const double width = (1 - at[2]) / 2;
    at = {width * at[0], width * at[1], 1 - width};
    weight *= width * width / 2;
  }
  return rule;
}

/// At a pyramid's apex, the terms with 1/(1 − z) tend to 0.
double monomial(const std::array<int, 4>& powers, const Point& at) {
  double value = 1;
  for (int axis = 0; axis < 3; ++axis) {
    for (int k = 0; k < powers[axis]; ++k) value *= at[axis];
  }
  for (int k = 0; k < powers[3]; ++k) value = at[2] == 1 ? 0 : value / (1 - at[2]);
  return value;
}

Point monomial_gradient(const std::array<int, 4>& powers, const Point& at) {
  const auto with_power = [&](int k, int change) {
    auto changed = powers;
    changed.at(k) += change;
    return powers.at(k) * monomial(changed, at);
  };
  return {with_power(0, -1), with_power(1, -1), with_power(2, -1) + with_power(3, 1)};
}

void find_shape_functions(ElementKind& kind, std::string_view monomials) {
  const int count = kind.nodes();
  Eigen::MatrixXd vandermonde(count, count);
  for (int m = 0; const std::string_view word : words_of(monomials)) {
    if (m == count) break;
    const auto power = [&](char letter) { return static_cast<int>(std::ranges::count(word, letter)); };
    kind.powers.push_back({power('x'), power('y'), power('z'), power('r')});
    for (int node = 0; node < count; ++node)
      vandermonde(node, m) = monomial(kind.powers[m], kind.reference[node]);
    ++m;
  }
  // The coefficients are multiples of 1/8, so rounding makes them exact.
  const Eigen::MatrixXd inverse = (8 * vandermonde.inverse()).array().round() / 8;
  for (int m = 0; m < count; ++m)
    kind.coefficients.emplace_back(inverse.row(m).begin(), inverse.row(m).end());
}

/// Its corners in turn, then its edges, then its middle.
LocalNodes side_nodes(const ElementKind& kind, std::string_view corners) {
  std::string list;
  for (const char corner : corners) list += {corner, ' '};
  for (std::size_t k = 0; corners.size() > 2 && k < corners.size(); ++k)
    list += {corners[k], corners[(k + 1) % corners.size()], ' '};
  return kind.nodes_named(list.append(corners));
}

ElementKind make_kind(ElementShape shape, const ShapeRow& row, Interpolation interpolation) {
  // By `Interpolation`: the nodes go as far as the corners, the middles of the edges, or the centre.
  constexpr std::array<std::size_t, 3> most_parents{1, 2, 8};
  ElementKind kind{shape,      interpolation, row.name,
                   row.plural, row.dimension, static_cast<int>(row.corners.size())};
  for (const std::string_view word : words_of(row.nodes)) {
    if (word.size() > most_parents.at(static_cast<std::size_t>(interpolation))) break;
    kind.parents.push_back(ascending(corners_named(word)));
    kind.reference.push_back(middle_of(row.corners, kind.parents.back()));
  }
  for (const std::string_view side : words_of(row.sides)) kind.sides.push_back(side_nodes(kind, side));
  for (int corner = 0; corner < kind.corners; ++corner) {
    auto& child = kind.children.emplace_back();
    for (int k = 0; k < kind.corners; ++k) child.push_back(middle_of(row.corners, {corner, k}));
  }
  for (const std::string_view list : row.inner_children) {
    auto& child = kind.children.emplace_back();
    for (const std::string_view word : words_of(list))
      child.push_back(middle_of(row.corners, corners_named(word)));
  }
  kind.rule = rule_for(shape, kind.order());
  find_shape_functions(kind, row.monomials);
  return kind;
}

/// Three for each shape.
const std::vector<ElementKind>& all_kinds() {
  static const std::vector<ElementKind> kinds = [] {
    std::vector<ElementKind> made;
    for (int shape = 0; const ShapeRow& row : shape_rows()) {
      for (const auto interpolation :
           {Interpolation::linear, Interpolation::serendipity, Interpolation::lagrange})
        made.push_back(make_kind(static_cast<ElementShape>(shape), row, interpolation));
      ++shape;
    }
    return made;
  }();
  return kinds;
}

}  // namespace

ShapeValues ElementKind::shapes_at(const Point& at) const {
  ShapeValues shapes;
  for (int m = 0; m < nodes(); ++m) {
    const double value = monomial(powers[m], at);
    const Point gradient = monomial_gradient(powers[m], at);
    for (int node = 0; node < nodes(); ++node) {
      shapes.value[node] += coefficients[m][node] * value;
      for (int axis = 0; axis < 3; ++axis)
        shapes.gradient[node][axis] += coefficients[m][node] * gradient[axis];
    }
  }
  return shapes;
}

Point ElementKind::position(std::span<const Point> points, std::span<const int> element,
                            const Point& at) const {
  const ShapeValues shapes = shapes_at(at);
  Point result{};
  for (int node = 0; node < nodes(); ++node) {
    for (int axis = 0; axis < 3; ++axis) result[axis] += shapes.value[node] * points[element[node]][axis];
  }
  return result;
}

int ElementKind::node_at(const Point& at) const {
  const auto found = std::ranges::find(reference, at);
  return found == reference.end() ? -1 : static_cast<int>(found - reference.begin());
}

LocalNodes ElementKind::nodes_named(std::string_view list) const {
  LocalNodes named;
  for (const std::string_view word : words_of(list)) {
    const auto found = std::ranges::find(parents, ascending(corners_named(word)));
    if (found != parents.end()) named.push_back(static_cast<int>(found - parents.begin()));
  }
  return named;
}

const ElementKind& element_kind(ElementShape shape, Interpolation interpolation) {
  return all_kinds()[3 * static_cast<std::size_t>(shape) + static_cast<std::size_t>(interpolation)];
}

const ElementKind* find_element_kind(int dimension, std::size_t nodes) {
  for (const ElementKind& kind : all_kinds()) {
    if (kind.dimension == dimension && kind.parents.size() == nodes) return &kind;
  }
  return nullptr;
}

/// Newton's method on the Legendre polynomial, which its recurrence evaluates.
std::vector<QuadraturePoint> gauss_rule(int points) {
  // The first guess is the asymptotic form of the roots, from which the convergence is quadratic.
  constexpr int newton_steps = 8;
  std::vector<QuadraturePoint> rule;
  for (int k = 0; k < points; ++k) {
    double x = -std::cos(std::numbers::pi * (k + 0.75) / (points + 0.5));
    double slope = 1;
    for (int step = 0; step < newton_steps; ++step) {
      double value = 1;
      double below = 0;
      for (int n = 1; n <= points; ++n)
        below = std::exchange(value, ((2 * n - 1) * x * value - (n - 1) * below) / n);
      slope = points * (x * value - below) / (x * x - 1);
      x -= value / slope;
    }
    rule.push_back({{x, 0, 0}, 2 / ((1 - x * x) * slope * slope)});
  }
  return rule;
}

}  // namespace isotrope
