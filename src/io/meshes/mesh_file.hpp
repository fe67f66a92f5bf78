/// A mesh from a file of any format. No reader communicates: under MPI, call them inside Comm::agree.
#pragma once

#include <filesystem>

#include "fem/mesh.hpp"

namespace isotrope {

/// From Gmsh's MSH or from a deck, which the content tells apart. Throws InputError.
Mesh read_mesh(const std::filesystem::path& path);

/// The elements of an Abaqus or CalculiX deck. Its instances, element sets, surfaces and node sets become
/// groups. Its materials, constraints and steps are passed over.
Mesh read_abaqus_mesh(const std::filesystem::path& path);

}  // namespace isotrope
