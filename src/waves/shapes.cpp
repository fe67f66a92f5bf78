#include "waves/shapes.hpp"

#include <algorithm>

#include "kernels/factorizations.hpp"
#include "waves/stop_bands.hpp"

namespace isotrope {
namespace {

/// A name or a harmonic is clear if it holds this share of the kinetic energy.
constexpr double clear_share = 0.75;

/// T such that TᵀGT is the identity on the range of the semidefinite G, and 0 elsewhere.
RealMatrix whitening(const RealMatrix& gram) {
  const Svd<double> svd(gram);
  // Smaller ones belong to polynomials that the nodes cannot tell apart, as x and x² on two columns of nodes.
  constexpr double rank_tolerance = 1e-10;
  const auto factor = [&](double value) {
    return value > rank_tolerance * svd.values(0) ? 1 / std::sqrt(value) : 0;
  };
  return svd.u * svd.values.unaryExpr(factor).asDiagonal();
}

/// Unknown `direction` of a node at (x, y) in the rigid motions along x, y, z and about x, y, z.
Eigen::Matrix<double, 1, 6> rigid_motions(int direction, double x, double y) {
  Eigen::Matrix<double, 6, 6> all = Eigen::Matrix<double, 6, 6>::Identity();
  all(2, 3) = y;
  all(2, 4) = -x;
  all(0, 5) = -y;
  all(1, 5) = x;
  return all.row(direction);
}

}  // namespace

ShapeReader::ShapeReader(const Model& model) : model_(model) {
  if (model.cell().geometry.nodes.empty()) return;
  const RealVector mass = model.diagonal(model.mass_weights()).cwiseMax(0);
  prepare_rigid_motions(mass);
  prepare_samples(mass);
}

void ShapeReader::prepare_rigid_motions(const RealVector& mass) {
  const BlochOperator& bloch = model_.bloch();
  const UnitCell& cell = model_.cell();
  root_mass_ = whole<double>(bloch.face(), bloch.left_of(mass) + bloch.right_of(mass)).cwiseSqrt();
  rigid_.setZero(root_mass_.size(), 6);
  for (Index i = 0; const Row row : cell.left) {
    if (const Row node = cell.geometry.node[row]; node >= 0) {
      const auto& [x, y, z] = cell.geometry.nodes[node];
      rigid_.row(i) = root_mass_(i) * rigid_motions(cell.geometry.direction[row], x, y);
    }
    ++i;
  }
  constexpr double dependent = 1e-8;  // About √ε: Gram–Schmidt has then cancelled half the digits.
  // In this order, the rotations come to be about the centroid. A motion that the unknowns lack becomes 0.
  for (Index j = 0; j < rigid_.cols(); ++j) {
    const double before = rigid_.col(j).norm();
    rigid_.col(j) -= rigid_.leftCols(j) * (rigid_.leftCols(j).transpose() * rigid_.col(j)).eval();
    const double after = rigid_.col(j).norm();
    rigid_.col(j) *= after > dependent * before ? 1 / after : 0;
  }
}

void ShapeReader::prepare_samples(const RealVector& mass) {
  const Geometry& geometry = model_.cell().geometry;
  const Eigen::Map<const RealMatrix> nodes(geometry.nodes.front().data(), 3, std::ssize(geometry.nodes));
  const RealVector low = nodes.rowwise().minCoeff();
  constexpr double least_extent = 1e-9;  // In periods. The nodes of a beam have no extent across it.
  const RealVector size = (nodes.rowwise().maxCoeff() - low).cwiseMax(least_extent * model_.period());
  RealMatrix grams = RealMatrix::Zero(6, 18);
  RealMatrix slab_sums = RealMatrix::Zero(slabs + 1, 2);
  for (Index i = 0; const Row row : model_.bloch().cell_rows()) {
    const double own = mass(i++);
    if (geometry.node[row] < 0 || geometry.direction[row] > 2) continue;
    const RealVector at = (nodes.col(geometry.node[row]) - low).cwiseQuotient(size);
    Sample sample{i - 1, geometry.direction[row], static_cast<int>(std::lround(at(2) * slabs)), own};
    sample.polynomials << 1, at(0), at(1), at(0) * at(0), at(0) * at(1), at(1) * at(1);
    grams.middleCols(6 * sample.direction, 6) +=
        own * sample.polynomials.lazyProduct(sample.polynomials.transpose());
    slab_sums.row(sample.slab) += own * Eigen::RowVector2d(at(2) * size(2), 1);
    samples_.push_back(sample);
  }
  grams = summed<double>(model_.comm(), grams);
  slab_sums = summed<double>(model_.comm(), slab_sums);
  for (Index direction = 0; direction < 3; ++direction) {
    const Eigen::Matrix<double, 6, 6> change = whitening(grams.middleCols(6 * direction, 6)).transpose();
    for (Sample& sample : samples_) {
      if (sample.direction == direction) sample.polynomials = change.lazyProduct(sample.polynomials).eval();
    }
  }
  slab_z_ = (slab_sums.col(1).array() > 0).select(slab_sums.col(0).cwiseQuotient(slab_sums.col(1)), 0);
  // Harmonics beyond half the number of node planes are aliases.
  constexpr int most_harmonics = 8;
  harmonics_ =
      std::clamp(static_cast<int>((slab_sums.col(1).array() > 0).count() - 2) / 2, 0, most_harmonics);
}

std::string ShapeReader::name_of(const ComplexVector& face, bool travelling) const {
  const ComplexVector weighted = root_mass_.cwiseProduct(face);
  const RealVector share = (rigid_.transpose() * weighted).cwiseAbs2() / weighted.squaredNorm();
  if (share(1) + share(3) >= clear_share) return "vertical bending";
  if (share(0) + share(4) >= clear_share) return "lateral bending";
  if (share(5) >= clear_share) return "torsion";
  if (share(2) >= clear_share) return "longitudinal";
  if (!travelling) return "";
  std::array<double, 3> along{};
  for (Index i = 0; const Row row : model_.cell().left) {
    const int direction = model_.cell().geometry.direction[row];
    if (direction < 3) along.at(direction) += std::norm(weighted(i));
    ++i;
  }
  const auto most = std::ranges::max_element(along);
  return *most > 0 ? std::string(section_mode_names.at(most - along.begin())) : "";
}

/// u·e^{ikz} is periodic in z, and its harmonic m goes with the wavenumber k + 2πm/L.
std::optional<double> ShapeReader::unfolded_wavenumber(const Wave& wave, ConstComplexView field) const {
  ComplexMatrix moments = ComplexMatrix::Zero(19, slabs + 1);
  for (const Sample& sample : samples_) {
    const Complex u = field(sample.row, 0);
    moments.block<6, 1>(Index{6} * sample.direction, sample.slab) += sample.mass * u * sample.polynomials;
    moments(18, sample.slab) += sample.mass * std::norm(u);
  }
  moments = summed<Complex>(model_.comm(), moments);
  const auto phases = [&](Complex k) -> ComplexVector { return (Complex(0, 1) * k * slab_z_).array().exp(); };
  const double total = moments.row(18).real().dot(phases(wave.wavenumber).cwiseAbs2());
  for (int m = -harmonics_; m <= harmonics_; ++m) {
    const Complex k = wave.wavenumber + 2 * std::numbers::pi * m / model_.period();
    if ((moments.topRows(18) * phases(k)).squaredNorm() >= clear_share * total && total > 0) return k.real();
  }
  return {};
}

void ShapeReader::read_face(Wave& wave, ComplexVector face) const {
  model_.constraints().fill_face(face);
  Index largest = 0;
  if (face.cwiseAbs2().maxCoeff(&largest) > 0)
    wave.shape = (face / face(largest)).cast<std::complex<float>>();
  if (rigid_.size() > 0) wave.name = name_of(face, wave.group_velocity.has_value());
}

void ShapeReader::read_field(Wave& wave, ConstComplexView field, double hz) const {
  if (needs_field(wave)) wave.unfolded_wavenumber = unfolded_wavenumber(wave, field);
  if (wave.unfolded_wavenumber.value_or(0) != 0)
    wave.phase_velocity = omega_of(hz) / *wave.unfolded_wavenumber;
}

void ShapeReader::read(std::vector<Wave>& waves, ConstComplexView fields, double hz) const {
  const ComplexMatrix faces = whole<Complex>(model_.bloch().face(), model_.bloch().left_of(fields));
  for (Index j = 0; j < faces.cols(); ++j) {
    read_face(waves[j], faces.col(j));
    read_field(waves[j], fields.col(j), hz);
  }
}

}  // namespace isotrope
