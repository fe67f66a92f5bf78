#include "io/meshes/vtu.hpp"

#include <bit>

#include <fmt/core.h>

#include "core/counting.hpp"
#include "core/limits.hpp"
#include "io/text/markup.hpp"
#include "io/text/output_file.hpp"
#include "isotrope/core/errors.hpp"

namespace isotrope {
namespace {

using Translation = Eigen::Vector3cd;

/// The bays, joined: a bay's left face is the right face of the one before.
struct Grid {
  std::vector<double> points;
  std::vector<float> real;
  std::vector<float> imaginary;
  std::vector<float> amplitude;
  std::vector<std::int64_t> connectivity;
};

std::vector<Translation> scaled_translations(const Geometry& geometry, const ComplexVector& displacement) {
  std::vector<Translation> result(geometry.nodes.size(), Translation::Zero());
  Complex largest = 0;
  for (Index row = 0; row < displacement.size(); ++row) {
    if (geometry.node[row] < 0 || geometry.direction[row] > 2) continue;
    result[geometry.node[row]][geometry.direction[row]] = displacement[row];
    if (std::abs(displacement[row]) > std::abs(largest)) largest = displacement[row];
  }
  for (Translation& translation : result) translation *= largest == 0.0 ? 1.0 : 1.0 / largest;
  return result;
}

/// VTK lists a quadratic tetrahedron's last two edges the other way round, and wants a positive volume.
std::vector<Row> in_vtk_order(const Geometry& geometry) {
  if (geometry.elements.empty()) return counting<Row>(geometry.nodes.size());
  std::vector<Row> result = geometry.elements;
  const bool quadratic = geometry.nodes_per_element == 10;
  for (auto nodes = result.begin(); nodes != result.end(); nodes += geometry.nodes_per_element) {
    const auto edge = [&](int k, int axis) {
      return geometry.nodes[nodes[k]][axis % 3] - geometry.nodes[nodes[0]][axis % 3];
    };
    double volume = 0;
    for (int a = 0; a < 3; ++a)
      volume += edge(1, a) * (edge(2, a + 1) * edge(3, a + 2) - edge(2, a + 2) * edge(3, a + 1));
    if (quadratic) std::swap(nodes[8], nodes[9]);
    if (volume >= 0) continue;
    std::swap(nodes[1], nodes[2]);
    if (!quadratic) continue;
    std::swap(nodes[4], nodes[6]);
    std::swap(nodes[8], nodes[9]);
  }
  return result;
}

Grid repeated_bays(const UnitCell& cell, const ComplexVector& displacement, Complex lambda, int bays) {
  const Geometry& geometry = cell.geometry;
  const auto translations = scaled_translations(geometry, displacement);
  const auto elements = in_vtk_order(geometry);
  std::vector<Row> partner(geometry.nodes.size(), -1);
  for (std::size_t k = 0; k < cell.left.size(); ++k) {
    if (const Row node = geometry.node[cell.left[k]]; node >= 0) partner[node] = geometry.node[cell.right[k]];
  }
  Grid grid;
  std::vector<std::int64_t> place(geometry.nodes.size());
  Complex factor = 1;
  for (int bay = 0; bay < bays; ++bay, factor *= lambda) {
    const auto before = place;
    for (std::size_t node = 0; node < place.size(); ++node) {
      const bool shared = bay > 0 && partner[node] >= 0;
      place[node] = shared ? before[partner[node]] : std::ssize(grid.amplitude);
      if (shared) continue;
      const Translation moved = factor * translations[node];
      grid.amplitude.push_back(static_cast<float>(moved.norm()));
      for (int axis = 0; axis < 3; ++axis) {
        grid.points.push_back(geometry.nodes[node][axis] + (axis == 2 ? bay * cell.period : 0));
        grid.real.push_back(static_cast<float>(moved[axis].real()));
        grid.imaginary.push_back(static_cast<float>(moved[axis].imag()));
      }
    }
    for (const Row node : elements) grid.connectivity.push_back(place[node]);
  }
  return grid;
}

/// Inline binary data are their length in bytes and then the values, in one run of base 64.
template <class T>
void write_array(OutputFile& file, std::string_view type, std::string_view name, int components,
                 const std::vector<T>& values) {
  const auto data = std::as_bytes(std::span(values));
  const auto length = std::bit_cast<std::array<std::byte, 8>>(std::uint64_t{data.size()});
  std::vector<std::byte> bytes(length.size() + data.size());
  std::ranges::copy(data, std::ranges::copy(length, bytes.begin()).out);
  file.write(fmt::format(R"(<DataArray type="{}" Name="{}" NumberOfComponents="{}" format="binary">)", type,
                         name, components));
  file.write(base64(bytes));
  file.write("</DataArray>\n");
}

void write_cells(OutputFile& file, const Grid& grid, int nodes_each) {
  enum : std::uint8_t { vertex = 1, tetrahedron = 10, quadratic_tetrahedron = 24 };
  const std::uint8_t type = nodes_each == 1 ? vertex : nodes_each == 4 ? tetrahedron : quadratic_tetrahedron;
  std::vector<std::int64_t> ends;
  for (std::int64_t end = nodes_each; end <= std::ssize(grid.connectivity); end += nodes_each)
    ends.push_back(end);
  write_array(file, "Int64", "connectivity", 1, grid.connectivity);
  write_array(file, "Int64", "offsets", 1, ends);
  write_array(file, "UInt8", "types", 1, std::vector<std::uint8_t>(ends.size(), type));
}

}  // namespace

void write_mode_shape(const std::filesystem::path& path, const UnitCell& cell,
                      const ComplexVector& displacement, Complex lambda, int bays) {
  const Geometry& geometry = cell.geometry;
  if (geometry.nodes.empty()) throw InputError("a mode shape needs coordinates: give the [cell] its nodes");
  if (bays < 1) throw InputError(fmt::format("a mode shape needs at least 1 bay, not {}", bays));
  if (displacement.size() != cell.order) throw InputError("a mode shape needs all of the cell's unknowns");
  constexpr double bytes_per_item = 64;  // A node or an element's mention of one, with its copies in writing.
  require_memory(
      bytes_per_item * bays * static_cast<double>(geometry.nodes.size() + geometry.elements.size()),
      fmt::format("a mode shape over {} bays", bays));
  const Grid grid = repeated_bays(cell, displacement, lambda, bays);
  const int nodes_each = geometry.elements.empty() ? 1 : geometry.nodes_per_element;

  OutputFile file(path);
  file.write(fmt::format(R"(<?xml version="1.0"?>
<VTKFile type="UnstructuredGrid" version="1.0" byte_order="{}Endian" header_type="UInt64">
<UnstructuredGrid><Piece NumberOfPoints="{}" NumberOfCells="{}">
<PointData Vectors="real" Scalars="amplitude">
)",
                         std::endian::native == std::endian::little ? "Little" : "Big", grid.amplitude.size(),
                         grid.connectivity.size() / nodes_each));
  write_array(file, "Float32", "real", 3, grid.real);
  write_array(file, "Float32", "imaginary", 3, grid.imaginary);
  write_array(file, "Float32", "amplitude", 1, grid.amplitude);
  file.write("</PointData>\n<Points>\n");
  write_array(file, "Float64", "position", 3, grid.points);
  file.write("</Points>\n<Cells>\n");
  write_cells(file, grid, nodes_each);
  file.write("</Cells>\n</Piece></UnstructuredGrid>\n</VTKFile>\n");
  file.commit();
}

}  // namespace isotrope
