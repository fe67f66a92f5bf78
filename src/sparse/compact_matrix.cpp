#include "sparse/compact_matrix.hpp"

#include "sparse/product.hpp"
#include "sparse/threads.hpp"

namespace isotrope {

CompactMatrix::CompactMatrix(const Pattern& pattern, std::span<const double> values, Index first) {
  const Layout& layout = pattern.layout();
  const std::vector<Row>& global = pattern.columns().global();
  std::vector<Row> place(global.size(), -1);
  if (first == 0) {
    const std::size_t count = values.size() - std::ranges::count(values, 0.0);
    columns_.reserve(count);
    values_.reserve(count);
  }
  const auto take = [&](std::size_t position, Row i, Row j) {
    if (values[position] == 0) return;
    if (rows_.empty() || i != rows_.back()) {
      rows_.push_back(i);
      offsets_.push_back(columns_.size());
    }
    place[j] = 0;
    columns_.push_back(j);
    values_.push_back(values[position]);
  };
  pattern.for_each_local(take, first);
  offsets_.push_back(columns_.size());

  std::vector<Row> halo;
  for (Row j = 0, next = 0; j < std::ssize(global); ++j) {
    if (place[j] < 0) continue;
    place[j] = next++;
    j < layout.size() ? inputs_.push_back(j) : halo.push_back(global[j]);
  }
  for (Row& column : columns_) column = place[column];
  halo_.emplace(layout, std::move(halo));
}

/// The threads share the rows of each panel, which they first copy together. With `sum_rows`, the product is
/// added to those rows of the result.
void CompactMatrix::multiply(ConstRealView x, RealMatrix& result, std::span<const Row> sum_rows) const {
  const RealMatrix halo = halo_->pull<double>(x);
  const Index inputs = std::ssize(inputs_);
  RowPanel in;
  for (Index first = 0, count = 0; first < x.cols(); first += count) {
    count = panel_columns(x.cols() - first);
    in.resize(inputs + halo.rows(), padded_width(count));
    parallel_ranges(in.rows(), 2048, [&](Index start, Index length) {
      for (Index i = start; i < start + length; ++i) {
        double* const row = &in(i, 0);
        const double* from = i < inputs ? &x.coeffRef(inputs_[i], first) : &halo(i - inputs, first);
        const Index stride = i < inputs ? x.outerStride() : halo.rows();
        for (Index c = 0; c < in.cols(); ++c) row[c] = c < count ? from[c * stride] : 0;
      }
    });
    parallel_ranges(std::ssize(rows_), 256, [&](Index start, Index length) {
      constexpr Index piece = 128;
      RowPanel out(piece, in.cols());
      for (Index top = start; top < start + length; top += piece) {
        const Index rows = std::min(piece, start + length - top);
        panel_product({offsets_, columns_, values_, {}}, top, rows, in, out);
        if (sum_rows.empty()) result.block(top, first, rows, count) = out.topLeftCorner(rows, count);
        for (Index c = 0; c < count && !sum_rows.empty(); ++c) {
          for (Index i = 0; i < rows; ++i) result(sum_rows[top + i], first + c) += out(i, c);
        }
      }
    });
  }
}

RealMatrix CompactMatrix::times(ConstRealView x) const {
  RealMatrix result(rows_.size(), x.cols());
  multiply(x, result, {});
  return result;
}

void CompactMatrix::add_times(ConstRealView x, RealMatrix& sum) const { multiply(x, sum, rows_); }

RealMatrix CompactMatrix::times_in_full(ConstRealView x) const {
  RealMatrix part = times(x);
  if (part.rows() == x.rows()) return part;
  RealMatrix result = RealMatrix::Zero(x.rows(), x.cols());
  result(rows_, Eigen::all) = part;
  return result;
}

}  // namespace isotrope
