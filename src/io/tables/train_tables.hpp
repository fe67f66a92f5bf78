/// The results of the train studies and of a fit as CSV, in the manner of wave_tables.hpp.
#pragma once

#include <string>
#include <utility>

#include "isotrope/track/results.hpp"

namespace isotrope {

/// The name and the text of each table that has rows.
std::vector<std::pair<std::string, std::string>> train_tables(const Results& results);

}  // namespace isotrope
