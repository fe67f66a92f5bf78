#include "isotrope/krylov/tpetra.hpp"

#include <Teuchos_DefaultMpiComm.hpp>
#include <Tpetra_CrsMatrix.hpp>

#include "bloch/sparse_pairs.hpp"
#include "core/structure.hpp"
#include "isotrope/core/errors.hpp"
#include "krylov/shira.hpp"

namespace isotrope {
namespace {

using CrsMatrix = Tpetra::CrsMatrix<double>;

Comm comm_of(const TpetraMatrix& a) {
  const auto* mpi = dynamic_cast<const Teuchos::MpiComm<int>*>(a.real.getComm().get());
  return Comm(mpi != nullptr ? (*mpi->getRawMpiComm())() : MPI_COMM_SELF);
}

/// This rank's global indices, from 0.
std::vector<Row> rows_of(const Tpetra::Map<>& map) {
  const auto indices = map.getMyGlobalIndices();
  std::vector<Row> rows;
  for (std::size_t i = 0; i < indices.extent(0); ++i)
    rows.push_back(static_cast<Row>(indices(i) - map.getIndexBase()));
  return rows;
}

Shape shape_of(const CrsMatrix& a, const std::string& name) {
  if (!a.isFillComplete()) throw InputError(name + " is not fill-complete");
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
  const std::vector<Row> rows = rows_of(*a.getRowMap());
  const std::vector<Row> columns = rows_of(*a.getColMap());
  const auto local = a.getLocalMatrixHost();
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (auto k = local.graph.row_map(i); k < local.graph.row_map(i + 1); ++k) {
      entries.add(rows[i], columns[local.graph.entries(k)], unit * local.values(k));
    }
  }
}

Entries entries_of(const TpetraMatrix& a, const std::string& name) {
  const Shape shape = shape_of(a.real, name);
  Entries entries{name, static_cast<Row>(shape.rows), static_cast<Row>(shape.columns)};
  entries.complex = a.imaginary != nullptr;
  add_part(a.real, 1, entries);
  if (entries.complex) {
    require_same_size(shape, name, shape_of(*a.imaginary, name), "its imaginary part");
    add_part(*a.imaginary, {0, 1}, entries);
  }
  return entries;
}

}  // namespace

ReciprocalSpectrum palindromic_pairs(const TpetraMatrix& a0, const TpetraMatrix& a1,
                                     const PairsOptions& options) {
  return palindromic_pairs(entries_of(a0, "A0"), entries_of(a1, "A1"), rows_of(*a0.real.getRowMap()),
                           comm_of(a0), {options});
}

Spectrum gyroscopic_pairs(const CrsMatrix& m, const CrsMatrix& g, const CrsMatrix& k,
                          const PairsOptions& options) {
  return gyroscopic_pairs(entries_of({m}, "M"), entries_of({g}, "G"), entries_of({k}, "K"),
                          rows_of(*m.getRowMap()), comm_of({m}), options);
}

}  // namespace isotrope
