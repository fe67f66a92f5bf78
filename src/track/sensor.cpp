#include "track/sensor.hpp"

#include <algorithm>
#include <cmath>

#include <Eigen/QR>

#include "core/scalars.hpp"

namespace isotrope {
namespace {

using Offset = std::array<double, 3>;

/// Of the period: positions that differ by less are the same. Some packages export only six digits.
constexpr double same_position = 1e-6;

double length_of(const Offset& offset) { return std::hypot(offset[0], offset[1], offset[2]); }

/// Interpolating moving least squares (Lancaster and Šalkauskas): the weights w that reproduce every
/// quadratic at the origin, with the least Σ (wᵢ/sᵢ)². The scale s = (R/r)³ − 1 grows without bound at a node
/// and ends at the distance R of the last one, so the weights are continuous. `offsets` ascend in length.
/// Where the nodes do not determine a quadratic, or only by extrapolation, it takes a linear function or the
/// nearest node.
RealVector interpolation_weights(const std::vector<Offset>& offsets, bool more_beyond, double tolerance) {
  // Σ|wᵢ|, the Lebesgue function. It is 1 for a mean of the nodes, and grows with extrapolation.
  constexpr double most_amplification = 3;
  // The monomials are at most 1, so conditions that can be met leave a residual far below this.
  constexpr double largest_residual = 1e-8;
  const Index count = std::ssize(offsets);
  if (length_of(offsets.front()) <= tolerance) return RealVector::Unit(count, 0);
  const double reach = length_of(offsets.back()) * (more_beyond ? 1 : 2);
  RealMatrix monomials(10, count);
  RealVector scale(count);
  for (Index i = 0; i < count; ++i) {
    const double x = offsets[i][0] / reach;
    const double y = offsets[i][1] / reach;
    const double z = offsets[i][2] / reach;
    monomials.col(i) << 1, x, y, z, x * x, y * y, z * z, x * y, y * z, z * x;
    scale(i) = std::pow(reach / length_of(offsets[i]), 3) - 1;
  }
  // Beside a node the scales would otherwise spread beyond what the factorisation can tell from rank loss.
  constexpr double largest_scale = 1e6;
  scale = scale.cwiseMin(largest_scale);
  for (const Index terms : {10, 4}) {
    const RealMatrix conditions = monomials.topRows(terms) * scale.asDiagonal();
    const RealVector wanted = RealVector::Unit(terms, 0);
    const RealVector scaled = conditions.completeOrthogonalDecomposition().solve(wanted);
    RealVector weights = scale.cwiseProduct(scaled);
    if ((conditions * scaled - wanted).norm() <= largest_residual &&
        weights.lpNorm<1>() <= most_amplification)
      return weights;
  }
  return RealVector::Unit(count, 0);
}

/// Between neighbours among these positions and their images in the other bays.
double widest_gap(std::vector<double> z, double period) {
  std::ranges::sort(z);
  double widest = z.front() + period - z.back();
  for (std::size_t i = 1; i < z.size(); ++i) widest = std::max(widest, z[i] - z[i - 1]);
  return widest;
}

}  // namespace

std::array<double, 3> head_point(const UnitCell& cell, Row force) {
  // In metres. The depth is in the lower part of the head of any main-line rail. The rest of the loaded rail
  // lies within reach of the force, and another rail does not.
  constexpr double depth = 0.035;
  constexpr double reach = 0.1;
  const Geometry& geometry = cell.geometry;
  const Offset loaded = geometry.nodes[geometry.node[force]];
  std::vector<Offset> near;
  std::vector<int> directions;
  for (Row row = 0; row < std::ssize(geometry.node); ++row) {
    if (geometry.node[row] == geometry.node[force]) directions.push_back(geometry.direction[row]);
    if (geometry.node[row] >= 0 && std::abs(geometry.nodes[geometry.node[row]][0] - loaded[0]) <= reach)
      near.push_back(geometry.nodes[geometry.node[row]]);
  }
  const auto [lowest, highest] = std::ranges::minmax(near, {}, [](const Offset& node) { return node[1]; });
  const double down = std::min(depth, (highest[1] - lowest[1]) / 4);
  if (directions.size() != 3 || std::ranges::max(directions) > 2 || down <= same_position * cell.period)
    return loaded;
  std::erase_if(near, [top = highest[1], down](const Offset& node) { return node[1] < top - down / 10; });
  const auto [left, right] = std::ranges::minmax(near, {}, [](const Offset& node) { return node[0]; });
  return {(left[0] + right[0]) / 2, highest[1] - down, loaded[2]};
}

Sensor::Sensor(const UnitCell& cell, const std::array<double, 3>& position)
    : position_(position), period_(cell.period) {
  const Geometry& geometry = cell.geometry;
  std::vector<bool> on_right_face(geometry.node.size());
  for (const Row row : cell.right) on_right_face[row] = true;
  for (Row row = 0; row < std::ssize(geometry.node); ++row) {
    if (geometry.node[row] < 0 || on_right_face[row]) continue;
    const auto [x, y, z] = geometry.nodes[geometry.node[row]];
    scattered_.at(geometry.direction[row]).push_back({row, {x - position[0], y - position[1], z}});
  }
  for (std::size_t d = 0; d < lines_.size(); ++d) {
    if (!scattered_[d].empty()) lines_[d] = lines_among(scattered_[d]);
    if (!lines_[d].empty()) scattered_[d] = {};
  }
}

/// Empty unless the nodes around the sensor's line lie on lines themselves.
std::vector<Sensor::Line> Sensor::lines_among(std::vector<Unknown> unknowns) const {
  constexpr std::size_t stencil = 14;  // Twice the terms of a quadratic in the plane, and the rim.
  const double tolerance = same_position * period_;
  const auto distance = [](const Unknown& node) { return std::hypot(node.at[0], node.at[1]); };
  std::ranges::stable_sort(unknowns, {}, distance);
  std::vector<Line> lines;
  for (const Unknown& node : unknowns) {
    if (lines.size() >= stencil && distance(node) > distance(lines.back().nodes[0]) + tolerance) break;
    const auto own = std::ranges::find_if(lines, [&](const Line& line) {
      return std::hypot(line.nodes[0].at[0] - node.at[0], line.nodes[0].at[1] - node.at[1]) <= tolerance;
    });
    (own == lines.end() ? lines.emplace_back() : *own).nodes.push_back(node);
  }

  std::vector<Offset> offsets;
  std::vector<double> all;
  double widest = 0;
  for (Line& line : lines) {
    offsets.push_back({line.nodes[0].at[0], line.nodes[0].at[1], 0});
    std::ranges::stable_sort(line.nodes, {}, [](const Unknown& node) { return node.at[2]; });
    // Nodes that coincide, as those of two parts that are tied, count once.
    const auto twins = std::unique(
        line.nodes.begin(), line.nodes.end(),
        [&](const Unknown& a, const Unknown& b) { return std::abs(b.at[2] - a.at[2]) <= tolerance; });
    line.nodes.erase(twins, line.nodes.end());
    std::vector<double> own;
    for (const Unknown& node : line.nodes) own.push_back(node.at[2]);
    widest = std::max(widest, widest_gap(own, period_));
    all.insert(all.end(), own.begin(), own.end());
  }
  // In 20-node bricks, some lines have a node in every other plane only.
  if (widest > 2 * widest_gap(all, period_) + 2 * tolerance) return {};
  const RealVector weights = interpolation_weights(offsets, lines.size() >= stencil, tolerance);
  for (Index i = 0; Line & line : lines) line.weight = weights(i++);
  std::erase_if(lines, [](const Line& line) { return std::abs(line.weight) <= epsilon; });
  return lines;
}

/// By a cubic through the two nodes on either side.
void Sensor::add_along(const Line& line, double z, Interpolant& sum) const {
  const auto bay = static_cast<std::int64_t>(std::floor((z - line.nodes[0].at[2]) / period_));
  z -= static_cast<double>(bay) * period_;
  const Index count = std::ssize(line.nodes);
  const Index above =
      std::ranges::upper_bound(line.nodes, z, {}, [](const Unknown& node) { return node.at[2]; }) -
      line.nodes.begin();
  std::array<DofLocation, 4> nodes;
  std::array<double, 4> offsets{};
  for (Index k = 0; k < 4; ++k) {
    const Index place = above - 2 + k + 2 * count;
    const Index image = place / count - 2;
    nodes[k] = {line.nodes[place % count].row, bay + image, line.weight};
    offsets[k] = line.nodes[place % count].at[2] + static_cast<double>(image) * period_ - z;
    if (std::abs(offsets[k]) <= same_position * period_) return sum.push_back(nodes[k]);
  }
  for (std::size_t k = 0; k < 4; ++k) {
    for (std::size_t other = 0; other < 4; ++other) {
      if (other != k) nodes[k].weight *= offsets[other] / (offsets[other] - offsets[k]);
    }
    sum.push_back(nodes[k]);
  }
}

Interpolant Sensor::among_scattered(const std::vector<Unknown>& unknowns, double z) const {
  constexpr std::size_t stencil = 40;  // Four times the terms of a quadratic in space.
  std::vector<std::pair<Offset, DofLocation>> images;
  for (const auto& [row, at] : unknowns) {
    const std::int64_t nearest = std::llround((z - at[2]) / period_);
    for (std::int64_t bay = nearest - 1; bay <= nearest + 1; ++bay)
      images.push_back({{at[0], at[1], at[2] + static_cast<double>(bay) * period_ - z}, {row, bay}});
  }
  const Index count = static_cast<Index>(std::min(stencil, images.size()));
  std::ranges::partial_sort(images, images.begin() + count, {},
                            [](const auto& image) { return length_of(image.first); });
  std::vector<Offset> offsets;
  for (Index i = 0; i < count; ++i) offsets.push_back(images[i].first);
  const RealVector weights = interpolation_weights(offsets, true, same_position * period_);
  Interpolant sum;
  for (Index i = 0; i < count; ++i) {
    if (weights(i) != 0) sum.push_back({images[i].second.row, images[i].second.bay, weights(i)});
  }
  return sum;
}

Interpolant Sensor::at(double z, int direction) const {
  if (!scattered_.at(direction).empty()) return among_scattered(scattered_[direction], z);
  Interpolant sum;
  for (const Line& line : lines_[direction]) add_along(line, z, sum);
  return sum;
}

}  // namespace isotrope
