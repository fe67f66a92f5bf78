/// Gmsh's MSH files: versions 2.2 and 4.1, text and binary.
#pragma once

#include <filesystem>
#include <string_view>

#include "fem/mesh.hpp"

namespace isotrope {

/// Reads all elements of order 1 or 2, and their physical groups, in the file's own units.
/// Throws InputError. It does not communicate: under MPI, call it inside Comm::agree.
Mesh read_gmsh(const std::filesystem::path& path);

}  // namespace isotrope
