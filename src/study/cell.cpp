#include <cmath>
#include <map>

#include <fmt/core.h>

#include "io/cases/case_values.hpp"
#include "isotrope/io/files.hpp"
#include "sparse/share.hpp"
#include "study/cell_source.hpp"

namespace isotrope {
namespace {

void require_valid_faces(const CellMatrices& cell) {
  if (cell.left.empty() || cell.left.size() != cell.right.size()) {
    throw InputError(
        fmt::format("left and right must list as many rows, and at least one: they list {} and {}",
                    cell.left.size(), cell.right.size()));
  }
  std::map<Index, const char*> listed;
  for (const auto& [name, rows] : {std::pair("left", &cell.left), {"right", &cell.right}}) {
    for (const Index row : *rows) {
      if (row < 0 || row > std::numeric_limits<Row>::max())
        throw InputError(fmt::format("{}: {} is no row of the matrices", name, row));
      if (const auto [earlier, fresh] = listed.emplace(row, name); !fresh)
        throw InputError(fmt::format("{}: row {} is in {} already", name, row, earlier->second));
    }
  }
}

CellSource source_of(CellMatrices matrices) {
  if (!(matrices.period > 0 && std::isfinite(matrices.period)))
    throw InputError(fmt::format("the period must be a positive number of metres, not {}", matrices.period));
  require_valid_faces(matrices);
  CellSource source{.description = {.path = "cell"}};
  source.description.model_settings.add(matrices.period).add(matrices.left).add(matrices.right);
  source.matrices = std::move(matrices);
  return source;
}

CellSource source_of(std::string text, const std::string& path, std::vector<Override> overrides) {
  Case description = case_of(text, path, overrides);
  return {std::move(description), std::move(text), std::move(overrides)};
}

}  // namespace

Cell::Cell(std::shared_ptr<const CellSource> source) : source_(std::move(source)) {}

Cell::Cell(CellMatrices matrices) : Cell(std::make_shared<CellSource>(source_of(std::move(matrices)))) {}

Cell Cell::read(const std::filesystem::path& case_file, MPI_Comm comm) {
  return parse(read_case_text(case_file, OwnedComm::duplicate(comm)), case_file);
}

Cell Cell::parse(std::string text, const std::filesystem::path& name) {
  return Cell(std::make_shared<CellSource>(source_of(std::move(text), name, {})));
}

Cell Cell::with(const Parameter& parameter) const {
  if (source_->matrices)
    throw InputError(fmt::format("cannot vary {}: a cell of matrices has no keys", parameter.key));
  std::vector<Override> overrides = source_->overrides;
  overrides.push_back({parameter.key, parameter.value});
  return Cell(std::make_shared<CellSource>(source_of(source_->text, source_->description.path, overrides)));
}

void Cell::write(const std::filesystem::path& case_file) const {
  if (source_->matrices) throw InputError("a cell of matrices has no case to write");
  write_file(case_file,
             rewritten_case(source_->text, source_->description.path, source_->overrides, case_file));
}

Cell Cell::refined() const {
  const auto& rail = source_->description.rail;
  if (!rail) throw InputError(source_->description.path + ": a cell of matrices has no mesh to refine");
  return with({"rail.refinements", rail->refinements + 1.0});
}

const std::vector<double>& Cell::hz() const { return source_->description.hz; }

std::optional<int> Cell::pairs() const { return source_->description.pairs; }

bool Cell::has_coordinates() const {
  const Case& description = source_->description;
  return description.rail || (description.cell && !description.cell->nodes.empty());
}

UnitCell CellSource::load(const Groups& groups, Digest& content) const {
  const Comm& world = groups.world();
  if (!same_on_all_ranks(description.model_settings, world))
    throw InputError("the ranks were given different cells: all but the matrices must be the same on each");
  std::optional<CellEntries> entries;
  if (matrices) {
    const auto copy = [&](const SparseInput& input, const char* name) {
      return groups.copy_for_each(SparseShare::entries_of(input, name, world));
    };
    entries = {matrices->period,
               copy(matrices->stiffness, "stiffness"),
               copy(matrices->mass, "mass"),
               copy(matrices->structural_damping, "structural_damping"),
               copy(matrices->viscous_damping, "viscous_damping"),
               {matrices->left.begin(), matrices->left.end()},
               {matrices->right.begin(), matrices->right.end()}};
  }
  UnitCell cell;
  content = {};
  world.agree_on_errors([&] {
    cell = entries ? cell_of(*std::move(entries), groups.own(), &content)
                   : load_cell(description, groups.own(), &content);
  });
  return cell;
}

}  // namespace isotrope
