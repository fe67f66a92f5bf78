#include "isotrope/study/export.hpp"

#include <cmath>

#include <fmt/core.h>

#include "core/failure.hpp"
#include "io/cases/case_export.hpp"
#include "study/cell_source.hpp"

namespace isotrope {

WrittenFiles export_cell(const Cell& cell, const std::filesystem::path& folder, std::optional<double> hz) {
  const CellSource& source = CellSource::of(cell);
  const Case& description = source.description;
  if (!description.rail)
    fail_at(description.path, "only a [rail] can be exported, and this is matrices already");
  if (hz && !(*hz > 0 && std::isfinite(*hz)))
    throw InputError(fmt::format("a frequency must be positive, not {} Hz", *hz));
  return {{},
          write_cell_case(folder, load_cell(description, Comm()), description, source.text, source.overrides,
                          hz)};
}

}  // namespace isotrope
