#include "sparse/matrix.hpp"

#include <algorithm>
#include <atomic>

#include <Teuchos_DefaultMpiComm.hpp>
#include <Tpetra_CrsMatrix.hpp>

#include "core/counting.hpp"
#include "sparse/deal.hpp"
#include "sparse/product.hpp"
#include "sparse/start.hpp"
#include "sparse/threads.hpp"

namespace isotrope {
namespace {

using Map = Tpetra::Map<>;
using CrsMatrix = Tpetra::CrsMatrix<double>;
using MultiVector = Tpetra::MultiVector<double>;

std::atomic<bool> kokkos_was_used = false;

Teuchos::RCP<const Map> make_map(const Comm& comm, const std::vector<Row>& rows) {
  kokkos_was_used = true;
  const std::vector<Map::global_ordinal_type> indices(rows.begin(), rows.end());
  return Teuchos::rcp(new Map(Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid(), indices.data(),
                              static_cast<int>(indices.size()), 0,
                              Teuchos::rcp(new Teuchos::MpiComm<int>(comm.handle()))));
}

auto as_matrix(const auto& view) {
  return Eigen::Map<RealMatrix, 0, Eigen::OuterStride<>>(view.data(), view.extent(0), view.extent(1),
                                                         Eigen::OuterStride<>(view.stride(1)));
}

/// Complex columns travel as their real parts followed by their imaginary parts.
template <class Scalar>
MultiVector to_tpetra(const Teuchos::RCP<const Map>& map, ConstView<Scalar> x) {
  MultiVector result(map, x.cols() * (is_complex<Scalar> ? 2 : 1), false);
  const auto view = result.getLocalViewHost(Tpetra::Access::OverwriteAll);
  as_matrix(view).leftCols(x.cols()) = x.real();
  if constexpr (is_complex<Scalar>) as_matrix(view).rightCols(x.cols()) = x.imag();
  return result;
}

template <class Scalar>
Matrix<Scalar> from_tpetra(MultiVector& x, Index columns) {
  const auto view = x.getLocalViewHost(Tpetra::Access::ReadWrite);
  Matrix<Scalar> result = as_matrix(view).leftCols(columns).template cast<Scalar>();
  if constexpr (is_complex<Scalar>) result.imag() = as_matrix(view).rightCols(columns);
  return result;
}

}  // namespace

bool kokkos_has_ended() { return kokkos_was_used && !Kokkos::is_initialized(); }

struct Transfer::Importer : Tpetra::Import<> {
  using Import::Import;
};

Transfer::Transfer(const Layout& layout, std::vector<Row> rows)
    : size_(layout.size()), listed_(std::ssize(rows)) {
  const Comm& comm = layout.comm();
  if (comm.size() == 1) {
    rows_ = std::move(rows);
    return;
  }
  // A halo is a small part of the rows, and Tpetra need not be given the others.
  rows_ = deal<Row>(comm, [&](const auto& send) {
    for (const Row row : rows) send(layout.owner(row), row);
  });
  std::ranges::sort(rows_);
  rows_.erase(std::unique(rows_.begin(), rows_.end()), rows_.end());
  importer_ = std::make_shared<Importer>(make_map(comm, rows_), make_map(comm, rows));
  for (Row& row : rows_) row = layout.local(row);
}

template <class Scalar>
Matrix<Scalar> Transfer::pull(ConstView<Scalar> x) const {
  if (x.cols() == 0) return Matrix<Scalar>(listed_, 0);
  if (!importer_) return x(rows_, Eigen::all);
  const MultiVector source = to_tpetra<Scalar>(importer_->getSourceMap(), x(rows_, Eigen::all));
  MultiVector target(importer_->getTargetMap(), source.getNumVectors(), false);
  target.doImport(source, *importer_, Tpetra::INSERT);
  return from_tpetra<Scalar>(target, x.cols());
}

template <class Scalar>
Matrix<Scalar> Transfer::push(ConstView<Scalar> listed) const {
  Matrix<Scalar> result = Matrix<Scalar>::Zero(size_, listed.cols());
  if (listed.cols() == 0) return result;
  if (importer_) {
    const MultiVector source = to_tpetra<Scalar>(importer_->getTargetMap(), listed);
    MultiVector target(importer_->getSourceMap(), source.getNumVectors());
    target.doExport(source, *importer_, Tpetra::INSERT);
    result(rows_, Eigen::all) = from_tpetra<Scalar>(target, listed.cols());
  } else {
    result(rows_, Eigen::all) = listed;
  }
  return result;
}

struct Pattern::Graph {
  Teuchos::RCP<Tpetra::CrsGraph<>> tpetra;
};

Pattern::Pattern(const Layout& layout, const std::vector<const RowLists*>& lists)
    : layout_(layout), local_(layout_) {
  RowLists rows = merged(lists, layout.size(), local_);
  parallel_ranges(layout.size(), 1024, [&](Index start, Index length) {
    for (Index i = start; i < start + length; ++i)
      std::sort(rows.columns.data() + rows.offsets[i], rows.columns.data() + rows.offsets[i + 1]);
  });
  const std::vector<Row>& global = local_.global();
  // The first map starts Kokkos.
  const auto map = make_map(layout.comm(), layout.rows());
  using Local = Tpetra::CrsGraph<>::local_graph_device_type;
  const Local::row_map_type::non_const_type offsets("offsets", rows.offsets.size());
  const Local::entries_type::non_const_type columns("columns", rows.columns.size());
  std::ranges::copy(rows.offsets, offsets.data());
  std::ranges::copy(rows.columns, columns.data());
  const auto graph =
      Teuchos::rcp(new Tpetra::CrsGraph<>(map, make_map(layout.comm(), global), offsets, columns));
  graph->expertStaticFillComplete(map, map);
  graph_ = std::make_shared<Graph>(Graph{graph});
  const auto local = graph->getLocalGraphDevice();
  offsets_ = {local.row_map.data(), rows.offsets.size()};
  columns_ = {local.entries.data(), rows.columns.size()};
  halo_ = std::make_unique<Transfer>(layout, std::vector(global.begin() + layout.size(), global.end()));
}

std::vector<std::size_t> Pattern::locate(const RowLists& lists) const {
  std::vector<std::size_t> positions(lists.columns.size());
  parallel_shares(layout_.size(), 1024, [&](Index start, Index length) {
    std::vector<std::size_t> in_row(local_.global().size());
    for (Index i = start; i < start + length; ++i) {
      if (lists.offsets[i] == lists.offsets[i + 1]) continue;
      for (auto k = offsets_[i]; k < offsets_[i + 1]; ++k) in_row[columns_[k]] = k;
      for (auto k = lists.offsets[i]; k < lists.offsets[i + 1]; ++k)
        positions[k] = in_row[local_.local(lists.columns[k])];
    }
  });
  return positions;
}

struct SparseMatrix::Parts {
  std::vector<Teuchos::RCP<CrsMatrix>> tpetra;
};

SparseMatrix::SparseMatrix(std::shared_ptr<const Pattern> pattern, bool complex)
    : pattern_(std::move(pattern)) {
  const auto parts = std::make_shared<Parts>();
  const auto add_part = [&] {
    const CrsMatrix::local_matrix_device_type::values_type values("values", pattern_->size());
    parts->tpetra.push_back(Teuchos::rcp(new CrsMatrix(pattern_->graph_->tpetra, values)));
    return std::span(values.data(), pattern_->size());
  };
  real_ = add_part();
  if (complex) imaginary_ = add_part();
  parts_ = parts;
}

RealVector SparseMatrix::diagonal() const {
  RealVector entries = RealVector::Zero(pattern_->layout().size());
  for (Row i = 0; i < entries.size(); ++i) {
    const std::size_t start = pattern_->offsets_[i];
    const auto row = pattern_->columns_.subspan(start, pattern_->offsets_[i + 1] - start);
    if (const auto own = std::ranges::lower_bound(row, i); own != row.end() && *own == i)
      entries(i) = real_[start + (own - row.begin())];
  }
  return entries;
}

template <class Scalar>
Matrix<Scalar> SparseMatrix::times(ConstView<Scalar> x) const {
  return times<Scalar>(x, counting<Row>(x.rows()));
}

template <class Scalar>
Matrix<Scalar> SparseMatrix::times(ConstView<Scalar> x, std::span<const Row> rows) const {
  return sparse_product<Scalar>({pattern_->offsets_, pattern_->columns_, real_, imaginary_}, rows, x,
                                pattern_->halo_->pull<Scalar>(x));
}

template RealMatrix Transfer::pull<double>(ConstRealView) const;
template ComplexMatrix Transfer::pull<Complex>(ConstComplexView) const;
template RealMatrix Transfer::push<double>(ConstRealView) const;
template ComplexMatrix Transfer::push<Complex>(ConstComplexView) const;
template RealMatrix SparseMatrix::times<double>(ConstRealView) const;
template ComplexMatrix SparseMatrix::times<Complex>(ConstComplexView) const;
template RealMatrix SparseMatrix::times<double>(ConstRealView, std::span<const Row>) const;
template ComplexMatrix SparseMatrix::times<Complex>(ConstComplexView, std::span<const Row>) const;

}  // namespace isotrope
