#include "reduction/columns.hpp"

#include <map>
#include <mutex>

#include "core/huge_pages.hpp"
#include "kernels/thin_product.hpp"
#include "sparse/threads.hpp"

namespace isotrope {
namespace {

constexpr Index least_rows = 192;

/// The sum of `part(start, length)` over ranges of the rows, in an order that does not depend on timing.
RealMatrix sum_over_rows(Index rows, Index height, Index width, const auto& part) {
  std::map<Index, RealMatrix> parts;
  std::mutex mutex;
  parallel_ranges(width > 0 && height > 0 ? rows : 0, std::max(least_rows, rows / (12 * thread_count())),
                  [&](Index start, Index length) {
                    RealMatrix own = part(start, length);
                    const std::lock_guard lock(mutex);
                    parts[start] = std::move(own);
                  });
  if (parts.empty()) return RealMatrix::Zero(height, width);
  RealMatrix sum = std::move(parts.extract(parts.begin()).mapped());
  parallel_shares(parts.empty() ? 0 : width, 1 + 2000 / height, [&](Index start, Index length) {
    for (const auto& part_of_rows : parts)
      sum.middleCols(start, length) += part_of_rows.second.middleCols(start, length);
  });
  return sum;
}

/// On all threads, unless the matrix is small.
void for_each_column(const RealMatrix& a, const auto& visit) {
  constexpr Index least_entries = 50'000;
  parallel_ranges(a.cols(), 1 + least_entries / (1 + a.rows()), [&](Index start, Index length) {
    for (Index j = start; j < start + length; ++j) visit(j);
  });
}

}  // namespace

/// Wide blocks let BLAS run at full speed. Where they are tall, the unused part of the last one counts more.
Columns::Columns(Index rows) : rows_(rows), block_width_(rows > 100'000 ? 96 : 192) {}

void Columns::for_each_block(Index count, const auto& visit) const {
  for (Index first = 0; first < count; first += block_width_)
    visit(blocks_[first / block_width_].leftCols(std::min(block_width_, count - first)), first);
}

void Columns::append(ConstRealView columns) {
  while (std::ssize(blocks_) * block_width_ < count_ + columns.cols())
    blocks_.push_back(large_matrix<double>(rows_, block_width_));
  parallel_ranges(columns.cols(), 4, [&](Index start, Index length) {
    for (Index j = start; j < start + length; ++j)
      blocks_[(count_ + j) / block_width_].col((count_ + j) % block_width_) = columns.col(j);
  });
  count_ += columns.cols();
}

void Columns::add_times(ConstRealView c, RealMatrix& u) const {
  parallel_ranges(c.cols() > 0 ? rows_ : 0, std::max(least_rows, rows_ / (16 * thread_count())),
                  [&](Index start, Index length) {
                    for_each_block(c.rows(), [&](const auto& block, Index first) {
                      add_product(u.middleRows(start, length), block.middleRows(start, length),
                                  c.middleRows(first, block.cols()));
                    });
                  });
}

RealMatrix Columns::transposed_times(ConstRealView f) const {
  return sum_over_rows(rows_, count_, f.cols(), [&](Index start, Index length) {
    RealMatrix product = RealMatrix::Zero(count_, f.cols());
    for_each_block(count_, [&](const auto& block, Index first) {
      add_inner_product(product.middleRows(first, block.cols()), block.middleRows(start, length),
                        f.middleRows(start, length));
    });
    return product;
  });
}

RealMatrix Columns::some_rows(const std::vector<Row>& rows) const {
  RealMatrix v(rows.size(), count_);
  parallel_ranges(count_, block_width_ / 2, [&](Index start, Index length) {
    for (Index j = start; j < start + length; ++j) {
      const auto column = blocks_[j / block_width_].col(j % block_width_);
      for (Index i = 0; const Row row : rows) v(i++, j) = column(row);
    }
  });
  return v;
}

void BasisRows::append(ConstRealView added, Index shapes) {
  parts[0].append(added.leftCols(shapes));
  parts[1].append(added.middleCols(shapes, shapes));
  parts[2].append(added.rightCols(added.cols() - 2 * shapes));
}

RealMatrix BasisRows::times(ConstRealView c, double negligible) const {
  RealMatrix u = tall_zeros(parts[0].rows(), c.cols());
  const Eigen::ArrayXd allowed = (negligible * c.colwise().norm()).array().square();
  for (Index start = 0; const Columns& part : parts) {
    Index used = part.count();
    for (Eigen::ArrayXd tail = 0 * allowed; used > 0; --used) {
      tail += c.row(start + used - 1).transpose().array().square();
      if (!(tail <= allowed).all()) break;
    }
    part.add_times(c.middleRows(start, used), u);
    start += part.count();
  }
  return u;
}

RealMatrix BasisRows::some_rows(const std::vector<Row>& rows) const {
  RealMatrix v(rows.size(), count());
  for (Index start = 0; const Columns& part : parts) {
    v.middleCols(start, part.count()) = part.some_rows(rows);
    start += part.count();
  }
  return v;
}

RealMatrix BasisRows::transposed_times(ConstRealView f) const {
  RealMatrix product(count(), f.cols());
  for (Index start = 0; const Columns& part : parts) {
    product.middleRows(start, part.count()) = part.transposed_times(f);
    start += part.count();
  }
  return product;
}

RealMatrix tall_zeros(Index rows, Index columns) {
  RealMatrix zeros(rows, columns);
  parallel_ranges(columns, 4, [&](Index start, Index length) { zeros.middleCols(start, length).setZero(); });
  return zeros;
}

RealMatrix tall_copy(const RealMatrix& a) {
  RealMatrix copy(a.rows(), a.cols());
  parallel_ranges(a.cols(), 4, [&](Index start, Index length) {
    copy.middleCols(start, length) = a.middleCols(start, length);
  });
  return copy;
}

RealMatrix tall_rows(ConstRealView a, const std::vector<Row>& places) {
  RealMatrix some(places.size(), a.cols());
  for_each_column(some, [&](Index j) {
    for (Index i = 0; const Row place : places) some(i++, j) = place >= 0 ? a(place, j) : 0;
  });
  return some;
}

void set_rows(RealMatrix& a, const std::vector<Row>& places, const RealMatrix& some) {
  for_each_column(some, [&](Index j) {
    for (Index i = 0; const Row place : places) a(place, j) = some(i++, j);
  });
}

void combine_columns(RealMatrix& a, ConstRealView b) {
  parallel_ranges(a.rows(), least_rows, [&](Index start, Index length) {
    constexpr Index piece = 512;
    for (Index first = start; first < start + length; first += piece) {
      auto rows = a.middleRows(first, std::min(piece, start + length - first));
      rows.leftCols(b.cols()) = thin_product<double>(rows, b);
    }
  });
  a.conservativeResize(Eigen::NoChange, b.cols());
}

RealMatrix tall_product(ConstRealView a, ConstRealView b) {
  if (b.size() == 0) return RealMatrix::Zero(a.rows(), b.cols());
  RealMatrix product(a.rows(), b.cols());
  parallel_ranges(a.rows(), least_rows, [&](Index start, Index length) {
    product.middleRows(start, length).setZero();
    add_product(product.middleRows(start, length), a.middleRows(start, length), b);
  });
  return product;
}

RealMatrix tall_inner_product(ConstRealView a, ConstRealView b) {
  return sum_over_rows(a.rows(), a.cols(), b.cols(), [&](Index start, Index length) {
    return thin_inner_product<double>(a.middleRows(start, length), b.middleRows(start, length));
  });
}

}  // namespace isotrope
