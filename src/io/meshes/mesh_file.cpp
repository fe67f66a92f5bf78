#include "io/meshes/mesh_file.hpp"

#include <fmt/core.h>

#include "io/meshes/gmsh.hpp"
#include "io/text/file_kind.hpp"
#include "io/text/text_reader.hpp"

namespace isotrope {

Mesh read_mesh(const std::filesystem::path& path) {
  // A pipe can be opened only once.
  if (std::error_code ignored; !is_regular_file(path, ignored)) return read_gmsh(path);
  const FileKind kind = recognise(TextReader(path).peek());
  if (kind == FileKind::input_deck) return read_abaqus_mesh(path);
  if (kind == FileKind::empty || kind == FileKind::bulk_data || kind == FileKind::ansys_archive) {
    // Gmsh's oldest format starts with a dollar, as Nastran's comments do.
    if (lower_case(path.extension().string()) != ".msh" || kind == FileKind::empty)
      fail_at(path.string(),
              fmt::format("expected a mesh from Gmsh or Abaqus, but the file is {}", spelled(kind)));
  }
  return read_gmsh(path);
}

}  // namespace isotrope
