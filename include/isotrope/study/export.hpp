/// A track's matrices, for other programs (docs/meshes.md).
#pragma once

#include "isotrope/study/output_folder.hpp"

namespace isotrope {

/// Writes a [rail] case as a [cell] case, `folder`/case.toml, with its matrices in Matrix Market files. If a
/// value varies over the case's frequencies, `hz` must say which one the matrices are for. Throws InputError.
/// It does not communicate, and MPI need not be running.
WrittenFiles export_cell(const Cell& cell, const std::filesystem::path& folder,
                         std::optional<double> hz = {});

}  // namespace isotrope
