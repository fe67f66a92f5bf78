#include "isotrope/krylov/tpetra.hpp"

#include <Teuchos_DefaultMpiComm.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <fmt/core.h>

#include "bloch/sparse_pairs.hpp"
#include "core/structure.hpp"
#include "isotrope/core/errors.hpp"
#include "krylov/shira.hpp"
#include "sparse/share.hpp"
#include "sparse/start.hpp"

namespace isotrope {
namespace {

using CrsMatrix = Tpetra::CrsMatrix<double>;

MPI_Comm comm_of(const CrsMatrix& a) {
  const auto* mpi = dynamic_cast<const Teuchos::MpiComm<int>*>(a.getComm().get());
  return mpi != nullptr ? (*mpi->getRawMpiComm())() : MPI_COMM_SELF;
}

/// This rank's indices in a row or column map, counted from the start of `whole`, the range or domain map.
/// The index base of the first may be any, since it holds only the rows or columns that have entries.
std::vector<Row> positions_in(const Tpetra::Map<>& whole, const Tpetra::Map<>& map, const std::string& name) {
  const auto indices = map.getMyGlobalIndices();
  std::vector<Row> positions;
  for (std::size_t i = 0; i < indices.extent(0); ++i) {
    const auto position = indices(i) - whole.getIndexBase();
    if (position < 0 || position >= static_cast<Index>(whole.getGlobalNumElements()))
      throw InputError(fmt::format("{}: the index {} is outside its range or domain map", name, indices(i)));
    positions.push_back(static_cast<Row>(position));
  }
  return positions;
}

std::vector<Row> rows_of(const CrsMatrix& a, const std::string& name) {
  return positions_in(*a.getRangeMap(), *a.getRowMap(), name);
}

Shape shape_of(const CrsMatrix& a, const std::string& name, const Comm& comm) {
  if (!a.isFillComplete()) throw InputError(name + " is not fill-complete");
  int comparison = MPI_UNEQUAL;
  MPI_Comm_compare(comm_of(a), comm.handle(), &comparison);
  if (comparison == MPI_UNEQUAL) throw InputError(name + " is on other ranks than the first matrix");
  const auto length = [&](const Tpetra::Map<>& map) {
    const auto count = static_cast<Index>(map.getGlobalNumElements());
    if (count > std::numeric_limits<Row>::max() / 2)
      throw InputError(name + " has more than 2^30 rows or columns");
    if (count > 0 && map.getMaxAllGlobalIndex() - map.getIndexBase() != count - 1) {
      throw InputError(name + ": its global indices are not consecutive from the index base");
    }
    return count;
  };
  return {length(*a.getRangeMap()), length(*a.getDomainMap())};
}

void add_part(const CrsMatrix& a, Complex unit, Entries& entries) {
  const std::vector<Row> rows = rows_of(a, entries.name);
  const std::vector<Row> columns = positions_in(*a.getDomainMap(), *a.getColMap(), entries.name);
  const auto local = a.getLocalMatrixHost();
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (auto k = local.graph.row_map(i); k < local.graph.row_map(i + 1); ++k) {
      entries.add(rows[i], columns[local.graph.entries(k)], unit * local.values(k));
    }
  }
}

Entries entries_of(const TpetraMatrix& a, const std::string& name, const Comm& comm) {
  Entries entries;
  comm.agree([&] {
    const Shape shape = shape_of(a.real, name, comm);
    entries = {name, static_cast<Row>(shape.rows), static_cast<Row>(shape.columns)};
    entries.complex = a.imaginary != nullptr;
    add_part(a.real, 1, entries);
    if (!entries.complex) return;
    require_same_size(shape, name, shape_of(*a.imaginary, name, comm), "its imaginary part");
    add_part(*a.imaginary, {0, 1}, entries);
  });
  return entries;
}

}  // namespace

SparseInput sparse_input(const TpetraMatrix& a) {
  const OwnedComm comm = solver_comm(comm_of(a.real));
  Entries entries = entries_of(a, "the Tpetra matrix", comm);
  entries.name.clear();  // It takes that of the argument that it is passed as.
  return SparseShare::input_of(std::move(entries), comm.size());
}

ReciprocalSpectrum palindromic_pairs(const TpetraMatrix& a0, const TpetraMatrix& a1,
                                     const PairsOptions& options) {
  const OwnedComm comm = solver_comm(comm_of(a0.real));
  Entries own_a0 = entries_of(a0, "A0", comm);
  Entries own_a1 = entries_of(a1, "A1", comm);
  return palindromic_pairs(std::move(own_a0), std::move(own_a1), rows_of(a0.real, "A0"), comm, {options});
}

Spectrum gyroscopic_pairs(const CrsMatrix& m, const CrsMatrix& g, const CrsMatrix& k,
                          const PairsOptions& options) {
  const OwnedComm comm = solver_comm(comm_of(m));
  Entries own_m = entries_of({m}, "M", comm);
  Entries own_g = entries_of({g}, "G", comm);
  Entries own_k = entries_of({k}, "K", comm);
  return gyroscopic_pairs(std::move(own_m), std::move(own_g), std::move(own_k), rows_of(m, "M"), comm,
                          options);
}

}  // namespace isotrope
