#include "io/meshes/vtu.hpp"

#include <bit>

#include <Eigen/Geometry>
#include <fmt/core.h>

#include "core/limits.hpp"
#include "fem/mesh.hpp"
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
  std::vector<std::int64_t> ends;
  std::vector<std::uint8_t> types;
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

struct VtkShape {
  /// VTK's cell types, by `Interpolation`.
  std::array<std::uint8_t, 3> types;
  /// VTK's order of nodes, as `ElementKind::nodes_named` takes it.
  std::string_view nodes;
};

/// VTK has no pyramid of 14 nodes, so the one in its base is left out.
VtkShape vtk_shape(ElementShape shape) {
  if (shape == ElementShape::tetrahedron) return {{10, 24, 24}, "0 1 2 3 01 12 20 03 13 23"};
  if (shape == ElementShape::pyramid) return {{14, 27, 27}, "0 1 2 3 4 01 12 23 30 04 14 24 34"};
  if (shape == ElementShape::wedge)
    return {{13, 26, 32}, "0 1 2 3 4 5 01 12 20 34 45 53 03 14 25 0143 1254 2035"};
  return {{12, 25, 29},
          "0 1 2 3 4 5 6 7 01 12 23 30 45 56 67 74 04 15 26 37 0374 1265 0154 2376 0123 4567 01234567"};
}

bool is_left_handed(const ElementKind& kind, std::span<const Point> nodes, std::span<const Row> element) {
  const ShapeValues shapes = kind.shapes_at(kind.rule[0].at);
  std::array<Eigen::Vector3d, 3> tangents;
  tangents.fill(Eigen::Vector3d::Zero());
  for (int k = 0; k < kind.nodes(); ++k) {
    for (int axis = 0; axis < 3; ++axis)
      tangents.at(axis) += shapes.gradient[k][axis] * Eigen::Vector3d(nodes[element[k]].data());
  }
  return tangents[0].cross(tangents[1]).dot(tangents[2]) < 0;
}

struct VtkCells {
  Elements elements;
  std::vector<std::uint8_t> types;
};

/// VTK wants a positive volume. Each reference element is its own mirror image in the plane x = y.
VtkCells vtk_cells(const Geometry& geometry) {
  constexpr std::uint8_t vertex = 1;
  VtkCells cells;
  for (Row node = 0; geometry.elements.empty() && node < std::ssize(geometry.nodes); ++node) {
    cells.elements.add(std::array{node});
    cells.types.push_back(vertex);
  }
  for (Row e = 0; e < geometry.elements.size(); ++e) {
    const auto element = geometry.elements[e];
    const ElementKind& kind = kind_of(3, element);
    const VtkShape shape = vtk_shape(kind.shape);
    const bool mirrored = is_left_handed(kind, geometry.nodes, element);
    for (const int k : kind.nodes_named(shape.nodes)) {
      const auto [x, y, z] = kind.reference[k];
      cells.elements.nodes.push_back(element[mirrored ? kind.node_at({y, x, z}) : k]);
    }
    cells.elements.close();
    cells.types.push_back(shape.types.at(static_cast<std::size_t>(kind.interpolation)));
  }
  return cells;
}

Grid repeated_bays(const UnitCell& cell, const ComplexVector& displacement, Complex lambda, int bays) {
  const Geometry& geometry = cell.geometry;
  const auto translations = scaled_translations(geometry, displacement);
  const VtkCells cells = vtk_cells(geometry);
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
    for (const std::size_t end : cells.elements.ends)
      grid.ends.push_back(static_cast<std::int64_t>(grid.connectivity.size() + end));
    for (const Row node : cells.elements.nodes) grid.connectivity.push_back(place[node]);
    grid.types.insert(grid.types.end(), cells.types.begin(), cells.types.end());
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

}  // namespace

void write_mode_shape(const std::filesystem::path& path, const UnitCell& cell,
                      const ComplexVector& displacement, Complex lambda, int bays) {
  const Geometry& geometry = cell.geometry;
  if (geometry.nodes.empty()) throw InputError("a mode shape needs coordinates: give the [cell] its nodes");
  if (bays < 1) throw InputError(fmt::format("a mode shape needs at least 1 bay, not {}", bays));
  if (displacement.size() != cell.order) throw InputError("a mode shape needs all of the cell's unknowns");
  constexpr double bytes_per_item = 64;  // A node or an element's mention of one, with its copies in writing.
  require_memory(
      bytes_per_item * bays * static_cast<double>(geometry.nodes.size() + geometry.elements.nodes.size()),
      fmt::format("a mode shape over {} bays", bays));
  const Grid grid = repeated_bays(cell, displacement, lambda, bays);

  OutputFile file(path);
  file.write(fmt::format(R"(<?xml version="1.0"?>
<VTKFile type="UnstructuredGrid" version="1.0" byte_order="{}Endian" header_type="UInt64">
<UnstructuredGrid><Piece NumberOfPoints="{}" NumberOfCells="{}">
<PointData Vectors="real" Scalars="amplitude">
)",
                         std::endian::native == std::endian::little ? "Little" : "Big", grid.amplitude.size(),
                         grid.types.size()));
  write_array(file, "Float32", "real", 3, grid.real);
  write_array(file, "Float32", "imaginary", 3, grid.imaginary);
  write_array(file, "Float32", "amplitude", 1, grid.amplitude);
  file.write("</PointData>\n<Points>\n");
  write_array(file, "Float64", "position", 3, grid.points);
  file.write("</Points>\n<Cells>\n");
  write_array(file, "Int64", "connectivity", 1, grid.connectivity);
  write_array(file, "Int64", "offsets", 1, grid.ends);
  write_array(file, "UInt8", "types", 1, grid.types);
  file.write("</Cells>\n</Piece></UnstructuredGrid>\n</VTKFile>\n");
  file.commit();
}

}  // namespace isotrope
