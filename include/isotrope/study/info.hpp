/// What a file holds, and what the library stands on.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include <mpi.h>

#include "isotrope/core/errors.hpp"
#include "isotrope/core/results.hpp"

namespace isotrope {

/// The same facts in two forms.
struct FileInfo : Status {
  /// One object, with the fields of `isotrope info --json`.
  std::string json;
  /// Lines for people.
  std::string text;
};

/// Reads and checks a case, a matrix, a mesh, measured values, or a list of nodes, unknowns or rows.
/// Collective. With MPI_COMM_SELF, MPI need not be running. Throws InputError for a faulty file.
FileInfo file_info(const std::string& argument, MPI_Comm comm = MPI_COMM_SELF);

/// Each one's name and version: that of the loaded library where it can tell, and else that of its headers.
std::vector<std::pair<std::string, std::string>> libraries_in_use();

}  // namespace isotrope
