#include "sparse/share.hpp"

#include <fmt/core.h>

#include "isotrope/core/errors.hpp"
#include "sparse/digest.hpp"

namespace isotrope {
namespace {

template <class Scalar>
SparseInput whole_input(const Eigen::SparseMatrix<Scalar>& matrix) {
  Entries entries{.rows = static_cast<Row>(matrix.rows()), .columns = static_cast<Row>(matrix.cols())};
  const auto for_each = [&](const auto& visit) {
    for (Row j = 0; j < entries.columns; ++j) {
      for (typename Eigen::SparseMatrix<Scalar>::InnerIterator entry(matrix, j); entry; ++entry)
        visit(entry.index(), j, Complex(entry.value()));
    }
  };
  for_each([&](Row, Row, Complex value) { entries.complex = entries.complex || value.imag() != 0; });
  for_each([&](Row i, Row j, Complex value) { entries.add(i, j, value); });
  return SparseShare::input_of(std::move(entries), 1);
}

/// Leaves the entries to the root, and gives the others the shape.
Entries roots_matrix(Entries own, const Comm& comm) {
  struct {
    Digest digest;
    Row rows, columns;
    bool symmetric, complex;
  } roots{Digest().add(own, Comm()), own.rows, own.columns, own.symmetric, own.complex};
  const Digest digest = roots.digest;
  comm.broadcast_bytes(&roots, sizeof roots);
  comm.agree([&] {
    if (own.rows == 0 || digest == roots.digest) return;
    throw InputError(fmt::format("{} on rank {} is not that of rank 0: pass the same matrix there, or none",
                                 own.name, comm.rank()));
  });
  comm.broadcast(own.name);
  if (comm.is_root()) return own;
  return {own.name, roots.rows, roots.columns, roots.symmetric, roots.complex};
}

}  // namespace

SparseInput::SparseInput(const Eigen::SparseMatrix<double>& matrix) : SparseInput(whole_input(matrix)) {}
SparseInput::SparseInput(const Eigen::SparseMatrix<Complex>& matrix) : SparseInput(whole_input(matrix)) {}

Index SparseInput::rows() const { return share_ ? share_->entries.rows : 0; }
Index SparseInput::cols() const { return share_ ? share_->entries.columns : 0; }
bool SparseInput::is_complex() const { return share_ && share_->entries.complex; }

Eigen::SparseMatrix<Complex> SparseInput::local() const {
  std::vector<Eigen::Triplet<Complex>> triplets;
  for (std::size_t k = 0; share_ && k < share_->entries.row.size(); ++k) {
    const Entries& a = share_->entries;
    triplets.emplace_back(a.row[k], a.column[k], a.value(k));
    if (a.symmetric && a.row[k] != a.column[k]) triplets.emplace_back(a.column[k], a.row[k], a.value(k));
  }
  Eigen::SparseMatrix<Complex> matrix(rows(), cols());
  matrix.setFromTriplets(triplets.begin(), triplets.end());
  return matrix;
}

SparseInput SparseShare::input_of(Entries entries, int ranks) {
  SparseInput input;
  input.share_ = std::make_shared<SparseShare>(SparseShare{std::move(entries), ranks});
  return input;
}

Entries SparseShare::entries_of(SparseInput input, const std::string& name, const Comm& comm) {
  SparseShare own;
  comm.agree([&] {
    if (input.share_) own = input.share_.use_count() == 1 ? std::move(*input.share_) : *input.share_;
  });
  if (own.entries.name.empty()) own.entries.name = name;
  const auto ranks = static_cast<int>(comm.max(own.ranks));
  if (ranks == 1)
    return comm.size() == 1 ? std::move(own.entries) : roots_matrix(std::move(own.entries), comm);
  if (comm.any(own.ranks != comm.size())) {
    throw InputError(fmt::format(
        "{} is shared among {} ranks: pass it on all of them, with their communicator", name, ranks));
  }
  return std::move(own.entries);
}

}  // namespace isotrope
