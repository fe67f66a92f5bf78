/// The waves, the response and the band edges of the structure in a case file (docs/case-file.md), at the
/// case's frequencies. Each function makes an Analysis for one call: study/analysis.hpp has the details.
#pragma once

#include <filesystem>

#include <mpi.h>

#include "isotrope/waves/options.hpp"
#include "isotrope/waves/results.hpp"

namespace isotrope {

/// The free waves at each frequency.
Sweep sweep(const std::filesystem::path& case_file, MPI_Comm comm, const SweepOptions& options = {});

/// The response to the unit force of the case's [response].
Response response(const std::filesystem::path& case_file, MPI_Comm comm, const ResponseOptions& options = {});

/// Between the case's lowest and highest frequency.
BandEdges band_edges(const std::filesystem::path& case_file, MPI_Comm comm);

}  // namespace isotrope
