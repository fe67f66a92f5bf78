#include "fem/end_faces.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include <fmt/core.h>

#include "isotrope/core/errors.hpp"

namespace isotrope {
namespace {

/// Relative to the diagonal of the bay's bounding box. Some packages export coordinates with only six digits.
constexpr double position_tolerance = 1e-5;

/// The nodes in the plane at one z, in an order that lets a position be looked up.
class Face {
 public:
  Face(std::span<const Point> nodes, double z, double tolerance) : nodes_(nodes), tolerance_(tolerance) {
    for (Row node = 0; node < std::ssize(nodes); ++node) {
      if (std::abs(nodes[node][2] - z) <= tolerance) members_.push_back(node);
    }
    sorted_ = members_;
    std::ranges::sort(sorted_, {}, [&](Row node) { return key(nodes_[node]); });
  }

  [[nodiscard]] const std::vector<Row>& members() const { return members_; }

  /// The members that have the same x and y as `point`.
  [[nodiscard]] std::vector<Row> opposite(const Point& point) const {
    const auto key_of = [&](Row node) { return key(nodes_[node]); };
    std::vector<Row> found;
    // Points within the tolerance differ in their keys by at most √(1 + 1/φ²) < 2 times as much.
    for (auto next = std::ranges::lower_bound(sorted_, key(point) - 2 * tolerance_, {}, key_of);
         next != sorted_.end() && key_of(*next) <= key(point) + 2 * tolerance_; ++next) {
      const Point& other = nodes_[*next];
      if (std::hypot(other[0] - point[0], other[1] - point[1]) <= tolerance_) found.push_back(*next);
    }
    return found;
  }

 private:
  /// An irrational slope keeps the rows and columns of a regular mesh from sharing a key.
  static double key(const Point& point) { return point[0] + point[1] / std::numbers::phi; }

  std::span<const Point> nodes_;
  double tolerance_;
  std::vector<Row> members_;
  std::vector<Row> sorted_;
};

}  // namespace

EndFaces match_end_faces(std::span<const Point> nodes, const std::string& source,
                         const std::function<std::string(Row)>& label) {
  const Box box = bounding_box(nodes);
  const double tolerance = position_tolerance * box.diagonal();
  if (nodes.empty() || box.extent(2) <= 2 * tolerance) {
    throw InputError(fmt::format("{}: the nodes have no extent along the rail", source));
  }
  const Face left(nodes, box.low[2], tolerance);
  const Face right(nodes, box.high[2], tolerance);
  const auto partner = [&](Row node, const Face& other) {
    const auto found = other.opposite(nodes[node]);
    if (found.size() == 1) return found[0];
    const auto [x, y, z] = nodes[node];
    throw InputError(
        fmt::format("{}: the end faces do not match: node {} at ({:.6g}, {:.6g}, {:.6g}) has {} on the other "
                    "face (they have "
                    "{} and {} nodes). Check the rail's axis, and mesh one face as a copy of the other",
                    source, label(node), x, y, z, found.empty() ? "no partner" : "several partners",
                    left.members().size(), right.members().size()));
  };
  EndFaces faces{box.extent(2), left.members(), {}};
  for (const Row node : left.members()) faces.right.push_back(partner(node, right));
  for (const Row node : right.members()) partner(node, left);
  return faces;
}

}  // namespace isotrope
