/// From a case's files, or from matrices in memory, to a UnitCell.
#include <algorithm>
#include <cmath>
#include <future>
#include <utility>

#include <fmt/core.h>

#include "io/cases/cell_faces.hpp"
#include "io/cases/inferred_labels.hpp"
#include "io/cases/nodal_axes.hpp"
#include "io/meshes/mesh_file.hpp"
#include "sparse/threads.hpp"

namespace isotrope {
namespace {

/// Abaqus marks a fixed unknown with 1e36 on the diagonal.
constexpr double fixed_mark = 1e35;

/// The stiffness comes first and the mass second.
struct Matrices {
  std::vector<MatrixFile> files;
  std::vector<Weight> weights;
};

Weight constant(std::complex<double> stiffness, double viscous = 0) {
  return {.stiffness = [stiffness](double) { return stiffness; }, .viscous = viscous};
}

/// `given` has K, M, the structural damping D and the viscous damping C, where the cell has them. With the
/// loss factor η and Rayleigh's α and β, the dynamic stiffness is (1 + iη)K + iD + iω(C + αM + βK) − ω²M.
Matrices with_weights(std::array<std::optional<MatrixFile>, 4> given, const CellFiles& cell) {
  const double scale = cell.stiffness_unit;
  const std::array<Weight, 4> weights{constant({scale, scale * cell.loss_factor}, scale * cell.rayleigh[1]),
                                      {.viscous = scale * cell.rayleigh[0], .mass = scale},
                                      constant({0, scale}),
                                      {.viscous = scale}};
  Matrices matrices;
  for (std::size_t k = 0; k < given.size(); ++k) {
    if (!given[k]) continue;
    if (k > 0 && given[k]->entries.complex)
      fail_at(given[k]->entries.name,
              "the matrix is complex, and of a cell's matrices only the stiffness may be");
    matrices.files.push_back(*std::move(given[k]));
    matrices.weights.push_back(weights[k]);
  }
  return matrices;
}

/// One rank reads the files side by side. Either way, the first of them that has a fault is reported.
Matrices read_matrices(const CellFiles& cell, const Comm& comm) {
  const std::array arguments = {cell.stiffness, cell.mass, cell.structural_damping, cell.viscous_damping};
  std::array<std::future<MatrixFile>, arguments.size()> reading;
  for (std::size_t k = 0; k < arguments.size(); ++k) {
    if (!arguments.at(k).empty())
      reading.at(k) =
          std::async(std::launch::deferred, [&, k] { return read_matrix_file(arguments.at(k), comm); });
  }
  const ThreadScope threads;
  if (comm.size() == 1 && thread_count() > 1) {
    // As a rule the larger files first, so that the threads end together.
    constexpr std::array order = {0, 2, 1, 3};
    parallel_for(std::ssize(order), [&](Index k) {
      if (const auto& file = reading.at(order.at(k)); file.valid()) file.wait();
    });
  }
  const auto read = [&](std::size_t k) {
    return reading.at(k).valid() ? std::optional(reading.at(k).get()) : std::nullopt;
  };
  return with_weights({read(0), read(1), read(2), read(3)}, cell);
}

/// The unknown of each row, as far as the case or the matrix files say.
std::vector<Dof> list_unknowns(const CellFiles& cell, const std::vector<MatrixFile>& files,
                               const std::vector<Node>& nodes) {
  if (!cell.dofs.empty()) return read_dofs(cell.dofs);
  std::vector<Dof> dofs;
  for (const Node& node : nodes) {
    for (int direction = 1; direction <= cell.dofs_per_node; ++direction)
      dofs.push_back({node.label, direction});
  }
  if (!dofs.empty()) return dofs;
  for (const auto& file : files) dofs.insert(dofs.end(), file.dofs.begin(), file.dofs.end());
  std::ranges::sort(dofs);
  dofs.erase(std::unique(dofs.begin(), dofs.end()), dofs.end());
  for (const auto& file : files) {
    if (!file.dofs.empty() || file.entries.rows == 0 || (dofs.empty() && nodes.empty())) continue;
    fail_at(cell.origin,
            fmt::format(
                "{} does not name the node and direction of its rows: add nodes with dofs or dofs_per_node",
                file.entries.name));
  }
  return dofs;
}

/// Moves a matrix that names its unknowns to their rows in `dofs`.
void renumber(MatrixFile& file, const std::vector<Dof>& dofs) {
  std::vector<Row> rows(file.dofs.size(), -1);
  for (Row row = 0; row < std::ssize(dofs); ++row) {
    const auto found = std::ranges::lower_bound(file.dofs, dofs[row]);
    if (found != file.dofs.end() && *found == dofs[row]) rows[found - file.dofs.begin()] = row;
  }
  if (const auto lost = std::ranges::find(rows, -1); lost != rows.end()) {
    fail_at(file.entries.name, spelled(file.dofs[lost - rows.begin()]) + " is not among the case's dofs");
  }
  for (Row& row : file.entries.row) row = rows[row];
  for (Row& column : file.entries.column) column = rows[column];
}

/// Gives all matrices one order and one numbering. Without `dofs`, the order is the largest that a header
/// declares or, for want of any, the largest index that was met.
void align(std::vector<MatrixFile>& files, const std::vector<Dof>& dofs, const CellFiles& cell) {
  const auto& sizing = *std::ranges::max_element(
      files, {}, [](const MatrixFile& file) { return std::pair(file.size_declared, file.entries.rows); });
  const Row order = dofs.empty() ? sizing.entries.rows : static_cast<Row>(dofs.size());
  const std::string source = dofs.empty() ? sizing.entries.name : cell.dofs.empty() ? cell.nodes : cell.dofs;
  for (auto& file : files) {
    Entries& entries = file.entries;
    const std::string size = fmt::format("the matrix is {} × {}", entries.rows, entries.columns);
    if (entries.rows != entries.columns) fail_at(entries.name, size + ", and must be square");
    if (!file.dofs.empty()) {
      renumber(file, dofs);
    } else if (file.size_declared ? entries.rows != order : entries.rows > order) {
      fail_at(entries.name, fmt::format("{}, but {} has {} unknowns", size, source, order));
    }
    entries.rows = entries.columns = order;
  }
}

/// The unknowns with `fixed_mark` on a diagonal, and those that no matrix has an entry for. Damping counts as
/// stiffness here.
std::vector<bool> find_fixed(const std::vector<MatrixFile>& files, const std::vector<Dof>& dofs,
                             const Comm& comm) {
  const Entries& stiffness = files[0].entries;
  double count = 0;
  for (const auto& file : files) count += comm.sum(static_cast<double>(file.entries.row.size()));
  // One damaged index would otherwise set the length of the vectors below.
  if (count == 0 || stiffness.rows > 100 * count) {
    fail_at(stiffness.name,
            fmt::format("the cell has {} unknowns, but only {} entries", stiffness.rows, count));
  }
  std::vector<double> has_stiffness(stiffness.rows);
  std::vector<double> has_mass(stiffness.rows);
  std::vector<double> marked(stiffness.rows);
  for (const auto& file : files) {
    const Entries& entries = file.entries;
    auto& used = &file == &files[1] ? has_mass : has_stiffness;
    for (std::size_t k = 0; k < entries.row.size(); ++k) {
      if (entries.value(k) == 0.0) continue;
      used[entries.row[k]] = used[entries.column[k]] = 1;
      if (entries.row[k] == entries.column[k] && entries.real[k] >= fixed_mark) marked[entries.row[k]] = 1;
    }
  }
  for (auto* flags : {&has_stiffness, &has_mass, &marked}) comm.sum_all(*flags);
  std::vector<bool> fixed(stiffness.rows);
  for (Row row = 0; row < stiffness.rows; ++row) {
    fixed[row] = marked[row] > 0 || has_stiffness[row] + has_mass[row] == 0;
    // Without a header, this is the only sign that entries are missing.
    if (fixed[row] || has_stiffness[row] > 0 || files[0].size_declared) continue;
    fail_at(stiffness.name, fmt::format("{} has mass but no stiffness: is the file cut short?",
                                        dofs.empty() ? fmt::format("row {}", row + 1) : spelled(dofs[row])));
  }
  return fixed;
}

/// Keeps the entries for which `wanted(k)` holds.
void filter(Entries& entries, const auto& wanted) {
  std::size_t kept = 0;
  for (std::size_t k = 0; k < entries.row.size(); ++k) {
    if (!wanted(k)) continue;
    entries.row[kept] = entries.row[k];
    entries.column[kept] = entries.column[k];
    entries.real[kept++] = entries.real[k];
  }
  entries.row.resize(kept);
  entries.column.resize(kept);
  entries.real.resize(kept);
}

/// A cell's terms are real, so a complex stiffness K′ + iK″ becomes two, of which K″ is structural damping.
std::vector<CellTerm> real_terms(Matrices matrices, const CellFiles& cell) {
  std::vector<CellTerm> terms;
  for (std::size_t k = 0; k < matrices.files.size(); ++k) {
    terms.push_back({std::move(matrices.files[k].entries), std::move(matrices.weights[k])});
  }
  if (std::exchange(terms[0].matrix.complex, false)) {
    std::vector<double> imaginary = std::exchange(terms[0].matrix.imaginary, {});
    Entries loss = terms[0].matrix;
    loss.real = std::move(imaginary);
    filter(loss, [&](std::size_t k) { return loss.real[k] != 0; });
    terms.push_back({std::move(loss), constant({0, cell.stiffness_unit})});
  }
  return terms;
}

/// Fixed unknowns keep their rows, so that the user's row numbers hold. Each becomes an oscillator of its
/// own, tuned far above anything that the mesh resolves.
void decouple(std::vector<CellTerm>& terms, const std::vector<bool>& fixed, const Comm& comm) {
  constexpr std::array<double, 2> share_of_mean_diagonal{1, 1e-6};  // Of the stiffness and of the mass.
  const auto free = static_cast<double>(std::ranges::count(fixed, false));
  if (free == static_cast<double>(fixed.size())) return;
  for (std::size_t t = 0; t < terms.size(); ++t) {
    Entries& entries = terms[t].matrix;
    filter(entries, [&](std::size_t k) { return !fixed[entries.row[k]] && !fixed[entries.column[k]]; });
    if (t >= share_of_mean_diagonal.size()) continue;
    double trace = 0;
    for (std::size_t k = 0; k < entries.row.size(); ++k) {
      if (entries.row[k] == entries.column[k]) trace += std::abs(entries.real[k]);
    }
    const double diagonal = share_of_mean_diagonal[t] * comm.sum(trace) / free;
    for (Row row = comm.rank(); row < entries.rows; row += comm.size()) {
      if (fixed[row]) entries.add(row, row, diagonal);
    }
  }
}

void check_force(const Force& force, const std::vector<bool>& fixed) {
  if (!force.row) return;
  if (*force.row >= std::ssize(fixed)) {
    fail_at(force.origin, fmt::format("the force's row {} is outside the cell's {} unknowns", *force.row + 1,
                                      fixed.size()));
  }
  if (fixed[*force.row])
    fail_at(force.origin, fmt::format("the force's row {} is a fixed unknown", *force.row + 1));
}

void add_content(Digest& content, const std::vector<Node>& nodes, const std::vector<Dof>& dofs) {
  for (const Node& node : nodes) {
    const Axes axes = node.axes.value_or(global_axes);
    content.add(static_cast<double>(node.label)).add(std::vector{node.at, axes[0], axes[1], axes[2]});
  }
  content.add(dofs);
}

void add_content(Digest& content, const Mesh& mesh) {
  content.add(mesh.nodes);
  for (const Elements& elements : mesh.elements) content.add(elements.ends).add(elements.nodes);
  for (const Group& group : mesh.groups)
    content.add(group.dimension).add(group.tag).add(group.name).add(group.elements);
}

/// The matrices are aligned. `place(fixed, cell)` sets the faces and the geometry, and does not communicate.
UnitCell matrix_cell(Matrices matrices, const CellFiles& files, const std::vector<Dof>& dofs,
                     const auto& place, const Comm& comm, Digest* content) {
  const std::vector<bool> fixed = find_fixed(matrices.files, dofs, comm);
  UnitCell cell{.period = files.period,
                .order = static_cast<Row>(fixed.size()),
                .terms = real_terms(std::move(matrices), files)};
  // Before `place`, which may add up entries that other ranks would share differently.
  for (std::size_t k = 0; content != nullptr && k < cell.terms.size(); ++k)
    content->add(cell.terms[k].matrix, comm);
  comm.agree([&] { place(fixed, cell); });
  if (content != nullptr) content->add(cell.left).add(cell.right);
  decouple(cell.terms, fixed, comm);
  return cell;
}

UnitCell load_matrices(const CellFiles& files, const std::optional<Force>& force, const Comm& comm,
                       Digest* content) {
  Matrices matrices = read_matrices(files, comm);
  std::vector<Node> nodes;
  std::vector<Dof> dofs;
  comm.agree([&] {
    if (!files.nodes.empty()) nodes = read_nodes(files.nodes);
    dofs = list_unknowns(files, matrices.files, nodes);
    align(matrices.files, dofs, files);
  });
  check_inferred_labels(nodes, dofs, matrices.files, files.nodes, comm);
  if (content != nullptr) add_content(*content, nodes, dofs);
  const auto place = [&](const std::vector<bool>& fixed, UnitCell& cell) {
    if (force) check_force(*force, fixed);
    if (!files.left.empty()) read_faces(files, fixed, cell);
    turn_to_global_axes(files, force, nodes, fixed, dofs, cell);
    if (!nodes.empty()) place_unknowns(files, nodes, dofs, fixed, cell);
  };
  return matrix_cell(std::move(matrices), files, dofs, place, comm, content);
}

}  // namespace

UnitCell load_cell(const Case& description, const Comm& comm, Digest* content) {
  if (description.cell) return load_matrices(*description.cell, description.force, comm, content);
  Mesh mesh;
  comm.agree([&] {
    if (comm.is_root()) mesh = read_mesh(description.mesh);
  });
  if (content != nullptr) {
    add_content(*content, mesh);
    comm.broadcast_bytes(content, sizeof *content);
  }
  return rail_cell(std::move(mesh), *description.rail, comm);
}

UnitCell cell_of(CellEntries entries, const Comm& comm, Digest* content) {
  if (entries.stiffness.rows == 0 || entries.mass.rows == 0)
    throw InputError("a cell needs a stiffness and a mass");
  const auto given = [&](Entries& matrix) {
    // Which of the two kinds of damping a matrix is does not show in its entries.
    if (content != nullptr) content->add(matrix.rows);
    return matrix.rows == 0 ? std::nullopt : std::optional(MatrixFile{.entries = std::move(matrix)});
  };
  const CellFiles files{.period = entries.period};
  Matrices matrices = with_weights({given(entries.stiffness), given(entries.mass),
                                    given(entries.structural_damping), given(entries.viscous_damping)},
                                   files);
  align(matrices.files, {}, files);
  const auto place = [&](const std::vector<bool>& fixed, UnitCell& cell) {
    set_faces({"left", entries.left}, {"right", entries.right}, 0, fixed, cell);
  };
  return matrix_cell(std::move(matrices), files, {}, place, comm, content);
}

}  // namespace isotrope
