#include "reduction/sketcher.hpp"

#include <numbers>

#include "core/random.hpp"
#include "reduction/columns.hpp"
#include "sparse/threads.hpp"

namespace isotrope {
namespace {

enum SketchSeed : std::uint64_t { interior_seed = 200, face_seed, motion_seed, bucket_seed, sign_seed };

/// Uniform in [0, 1).
double fraction_at(std::uint64_t seed, std::uint64_t position) {
  return std::clamp(0.5 + random_at(seed, position) / (2 * std::numbers::sqrt3), 0.0, 1 - epsilon);
}

/// Scales the columns that make these rows of a sketch, so that its squared norm is unbiased.
auto normalized(RealMatrix& tests, const SketchRows& rows) {
  auto columns = tests.middleCols(rows.start, rows.count);
  columns /= std::sqrt(rows.count);
  return columns;
}

}  // namespace

/// By Box and Muller's transform.
RealMatrix gaussian_vectors(const std::vector<Row>& rows, Row order, Index columns, std::uint64_t seed) {
  RealMatrix x(rows.size(), columns);
  parallel_for((columns + 1) / 2, [&](Index pair) {
    for (Index i = 0; const Row row : rows) {
      const std::uint64_t position = 2 * (pair * order + row);
      const float radius = std::sqrt(-2 * std::log(static_cast<float>(1 - fraction_at(seed, position))));
      const auto angle = static_cast<float>(2 * std::numbers::pi * fraction_at(seed, position + 1));
      x(i, 2 * pair) = radius * std::cos(angle);
      if (2 * pair + 1 < columns) x(i, 2 * pair + 1) = radius * std::sin(angle);
      ++i;
    }
  });
  return x;
}

Sketcher::Sketcher(const BlochOperator& bloch, const RealVector& sizes, StaticCell& statics) : bloch_(bloch) {
  using namespace sketch;
  const Index interior = bloch.layout().size(0);
  const RealVector root = sizes.cwiseSqrt();
  // The cell's own numbers, unlike those of the ordering, give the same sketches on any number of ranks.
  const std::vector<Row> rows = bloch.cell_rows();
  const Row order = bloch.layout().order();

  face_tests_ = gaussian_vectors(bloch.face().rows(), bloch.face().order(), face_energy.end(), face_seed);
  normalized(face_tests_, plain);
  normalized(face_tests_, scaled).array().colwise() /= bloch.left_of(root).array();
  const RealMatrix shapes = statics.shapes_from(normalized(face_tests_, face_energy));
  face_tests_.rightCols(face_energy.count) = shapes;

  interior_tests_.resize(bloch.layout().size(), to_right.end());
  interior_tests_.leftCols(displacement.end()) =
      gaussian_vectors(rows, order, displacement.end(), interior_seed);
  normalized(interior_tests_, plain);
  normalized(interior_tests_, scaled).array().colwise() /= root.array();
  auto displaced = normalized(interior_tests_, displacement);
  displaced = statics.interior_response(root.asDiagonal() * displaced);
  interior_tests_.rightCols(2 * to_left.count) = statics.constraint_modes(shapes);
  interior_tests_.bottomRows(2 * bloch.face().size()).setZero();

  motion_tests_ = gaussian_vectors(rows, order, scaled_length.end(), motion_seed);
  normalized(motion_tests_, length).bottomRows(bloch.face().size()).setZero();
  auto weighted = normalized(motion_tests_, scaled_length);
  weighted.array().colwise() *= root.array();
  // The size of an unknown on a face is that of two bays.
  weighted.bottomRows(2 * bloch.face().size()) /= std::numbers::sqrt2;

  sign_.resize(interior);
  scale_ = root.head(interior).cwiseInverse();
  for (Index i = 0; i < interior; ++i) {
    const Row row = rows[i];
    bucket_.push_back(static_cast<Row>(selection_rows * fraction_at(bucket_seed, row)));
    sign_(i) = std::copysign(1.0, random_at(sign_seed, row));
  }
}

RealMatrix Sketcher::of_forces(const RealMatrix& interior_part, ConstRealView face_forces) const {
  RealMatrix all(sketch::right.end(), face_forces.cols());
  all.topRows(sketch::left.start) = interior_part;
  sketch::left.of(all) = tall_inner_product(face_tests_, face_forces.topRows(face_tests_.rows()));
  sketch::right.of(all) = tall_inner_product(face_tests_, face_forces.bottomRows(face_tests_.rows()));
  return summed<double>(bloch_.comm(), std::move(all));
}

RealMatrix Sketcher::of_motion(ConstRealView u) const {
  return summed<double>(bloch_.comm(), tall_inner_product(motion_tests_, u));
}

RealMatrix Sketcher::for_selection(ConstRealView forces, const std::vector<Row>* rows) const {
  const Index count =
      rows != nullptr ? std::ranges::lower_bound(*rows, sign_.size()) - rows->begin() : sign_.size();
  RealMatrix result = RealMatrix::Zero(2 * selection_rows, forces.cols());
  parallel_ranges(forces.cols(), 2, [&](Index start, Index length) {
    for (Index j = start; j < start + length; ++j) {
      double* const sums = &result(0, j);
      for (Index i = 0; i < count; ++i) {
        const Index row = rows != nullptr ? (*rows)[i] : i;
        const double value = sign_(row) * forces(i, j);
        sums[bucket_[row]] += value;
        sums[selection_rows + bucket_[row]] += value * scale_(row);
      }
    }
  });
  return summed<double>(bloch_.comm(), std::move(result));
}

}  // namespace isotrope
