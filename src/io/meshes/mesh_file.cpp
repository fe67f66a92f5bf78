#include "io/meshes/mesh_file.hpp"

#include "io/meshes/gmsh.hpp"
#include "io/text/file_kind.hpp"
#include "io/text/text_reader.hpp"

namespace isotrope {

Mesh read_mesh(const std::filesystem::path& path) {
  // A pipe can be opened only once.
  std::error_code ignored;
  const bool deck =
      is_regular_file(path, ignored) && recognise(TextReader(path).peek()) == FileKind::input_deck;
  return deck ? read_abaqus_mesh(path) : read_gmsh(path);
}

}  // namespace isotrope
