#include "waves/standing_forces.hpp"

#include <set>

#include "core/blocks.hpp"
#include "isotrope/core/errors.hpp"
#include "kernels/factorizations.hpp"
#include "waves/greens_function.hpp"

namespace isotrope {
namespace {

/// A bay is judged in its interior, and on its left face too if the one before it is listed.
constexpr std::array<std::int64_t, 8> tested_bays = {-2, -1, 0, 1, 2, 3, 11, 12};

/// The block of a bay's matrix in the rows of the face that lies farther from bay 0, on side 0 or 1.
auto far_rows(const ComplexMatrix& a, Index side) { return a.middleRows(side * a.rows() / 2, a.rows() / 2); }

ComplexMatrix inverse_of(const ComplexMatrix& a) {
  ComplexMatrix inverse = Lu<Complex>(a).solve(ComplexMatrix::Identity(a.rows(), a.rows()));
  if (!inverse.allFinite()) throw SolveError("the projected bay resonates");
  return inverse;
}

/// Σ (Aʲ)ᵀ·W·Aʲ over all j ≥ 0, by Smith's doubling. With `hermitian`, the first factor is conjugated. Stops
/// at 2 to the `most_doublings` terms.
ComplexMatrix stein_sum(ComplexMatrix step, ComplexMatrix sum, bool hermitian, int most_doublings) {
  constexpr double gone = 1e-5;
  for (int k = 0; k < most_doublings && step.norm() > gone; ++k) {
    const ComplexMatrix half = sum * step;
    sum += hermitian ? ComplexMatrix(step.adjoint() * half) : ComplexMatrix(step.transpose() * half);
    step = step * step;
  }
  return sum;
}

}  // namespace

StandingForces::StandingForces(const PortBasis& basis, const ReducedCell& cell, std::vector<Index> forces)
    : basis_(basis), cell_(cell), forces_(std::move(forces)), faces_{.order = cell.size().face} {
  std::set<Index> loaded;
  std::int64_t farthest = tested_bays.back();
  for (Index port = 0; port < basis.ports(); ++port) {
    for (const PortPart& part : basis.parts(port)) farthest = std::max(farthest, std::abs(part.bay));
  }
  for (const Index force : forces_) {
    for (const PortPart& part : basis.parts(force)) {
      loaded.insert(part.load);
      faces_.reach = std::max(faces_.reach, farthest + std::abs(part.bay));
    }
  }
  loaded_.assign(loaded.begin(), loaded.end());
  const Index f = faces_.order;
  const Index count = std::ssize(loaded_);
  const ComplexMatrix amounts =
      ComplexMatrix::Identity(cell.loads().cols(), cell.loads().cols())(Eigen::all, loaded_);
  bay_ = {cell.stiffness(), cell.loads(),
          cell.work(cell.complete(ComplexMatrix::Zero(2 * f, count), amounts))};

  const ComplexMatrix identity = ComplexMatrix::Identity(f, f);
  const ComplexMatrix compliance = inverse_of(bay_.stiffness + ComplexMatrix::Identity(2 * f, 2 * f));
  const GreensFunction green((compliance + compliance.transpose()) / 2, compliance.leftCols(1));
  for (Index side = 0; side < 2; ++side) {
    Half& half = halves_[side];
    half.stiffness = 2 * inverse_of(green.reflection(side == 1) + identity) - identity;
    half.compliance = inverse_of(far_rows(bay_.stiffness, side).middleCols(side * f, f) + half.stiffness);
    half.step = -half.compliance * far_rows(bay_.stiffness, side).middleCols((1 - side) * f, f);
    half.spread = side == 1 ? stacked<Complex>(identity, half.step) : stacked<Complex>(half.step, identity);
  }
  faces_.all.resize((2 * faces_.reach + 2) * f, count);
  faces_.all.middleRows(faces_.reach * f, 2 * f) = loaded_faces(bay_.loads(Eigen::all, loaded_));
  for (std::int64_t n = 1; n <= faces_.reach; ++n) {
    faces_.face(-n).noalias() = halves_[0].step * faces_.face(1 - n);
    faces_.face(n + 1).noalias() = halves_[1].step * faces_.face(n);
  }
}

ComplexMatrix StandingForces::loaded_faces(const ComplexMatrix& loads) const {
  ComplexMatrix held = bay_.stiffness;
  held.topLeftCorner(faces_.order, faces_.order) += halves_[0].stiffness;
  held.bottomRightCorner(faces_.order, faces_.order) += halves_[1].stiffness;
  return Lu<Complex>(std::move(held)).solve(loads);
}

ComplexMatrix StandingForces::between_ports(const auto& work) const {
  ComplexMatrix result = ComplexMatrix::Zero(basis_.ports(), std::ssize(forces_));
  for (Index j = 0; j < result.cols(); ++j) {
    for (const PortPart& source : basis_.parts(forces_[j])) {
      const Index column = std::ranges::lower_bound(loaded_, source.load) - loaded_.begin();
      for (Index port = 0; port < result.rows(); ++port) {
        for (const PortPart& part : basis_.parts(port))
          result(port, j) += work(part.load, column, part.bay - source.bay);
      }
    }
  }
  return result;
}

ComplexMatrix StandingForces::transfers() const {
  return between_ports([&](Index load, Index column, std::int64_t n) {
    return bay_.loads.col(load).cwiseProduct(faces_.bay(n).col(column)).sum() +
           (n == 0 ? bay_.flexibility(load, column) : 0);
  });
}

/// Differentiates each equation of the constructor. X′ = Σ (Aʲ)ᵀ·spreadᵀ·S′·spread·Aʲ is the work of S′ in
/// all bays of its side.
ComplexMatrix StandingForces::derivative(const Condensed& slope) const {
  constexpr int all_doublings = 60;
  const Index f = faces_.order;
  ComplexMatrix loads = slope.loads(Eigen::all, loaded_) - slope.stiffness * faces_.bay(0);
  std::array<ComplexMatrix, 2> steps;
  for (Index side = 0; side < 2; ++side) {
    const Half& half = halves_[side];
    const ComplexMatrix forces = slope.stiffness * half.spread;
    const ComplexMatrix stiffness =
        stein_sum(half.step, half.spread.transpose() * forces, false, all_doublings);
    loads.middleRows(side * f, f) -= stiffness * faces_.face(side);
    steps[side] = -half.compliance * (far_rows(forces, side) + stiffness * half.step);
  }
  Faces change = faces_;
  change.all.middleRows(faces_.reach * f, 2 * f) = loaded_faces(loads);
  for (std::int64_t n = 1; n <= faces_.reach; ++n) {
    change.face(-n) = halves_[0].step * change.face(1 - n) + steps[0] * faces_.face(1 - n);
    change.face(n + 1) = halves_[1].step * change.face(n) + steps[1] * faces_.face(n);
  }
  return between_ports([&](Index load, Index column, std::int64_t n) {
    return bay_.loads.col(load).cwiseProduct(change.bay(n).col(column)).sum() +
           slope.loads.col(load).cwiseProduct(faces_.bay(n).col(column)).sum() +
           (n == 0 ? slope.flexibility(load, column) : 0);
  });
}

std::vector<ComplexMatrix> StandingForces::derivatives(const std::vector<ComplexVector>& slopes) const {
  if (slopes.empty()) return {};
  // The bay's shapes for each coordinate of its faces, and for each load with the faces fixed.
  const Index faces = 2 * faces_.order;
  const Index loads = bay_.loads.cols();
  const ComplexMatrix identity = ComplexMatrix::Identity(faces + loads, faces + loads);
  const ComplexMatrix shapes = cell_.complete(identity.topRows(faces), identity.bottomRows(loads));
  std::vector<ComplexMatrix> result;
  for (const ComplexVector& slope : slopes) {
    const ComplexMatrix work =
        shapes.transpose() * (cell_.projection().terms.weighted(basis_.split(slope)) * shapes);
    result.push_back(derivative({work.topLeftCorner(faces, faces), -work.topRightCorner(faces, loads),
                                 -work.bottomRightCorner(loads, loads)(Eigen::all, loaded_)}));
  }
  return result;
}

std::pair<ComplexMatrix, ComplexMatrix> StandingForces::in_bay(std::int64_t n) const {
  ComplexMatrix faces = ComplexMatrix::Zero(2 * faces_.order, std::ssize(forces_));
  ComplexMatrix amounts = ComplexMatrix::Zero(bay_.loads.cols(), faces.cols());
  for (Index j = 0; j < faces.cols(); ++j) {
    for (const PortPart& part : basis_.parts(forces_[j])) {
      faces.col(j) +=
          faces_.bay(n - part.bay).col(std::ranges::lower_bound(loaded_, part.load) - loaded_.begin());
      if (part.bay == n) amounts(part.load, j) += 1;
    }
  }
  return {faces, amounts};
}

RealVector StandingForces::squares(const std::vector<Index>& ports) const {
  // The likes of the ports in the bays from −near to near are read one by one. All parts of those beyond lie
  // beyond the forces, and follow from the face of bay `start` on their side.
  constexpr std::int64_t near = 6;
  constexpr std::int64_t start = 4;
  std::map<std::int64_t, ComplexMatrix> work;
  for (std::int64_t n = 1 - near - start; n < near + start; ++n) {
    const auto [faces, amounts] = in_bay(n);
    work[n] = bay_.loads.transpose() * faces + bay_.flexibility * amounts(loaded_, Eigen::all);
  }
  RealVector sum = RealVector::Zero(std::ssize(forces_));
  for (const Index port : ports) {
    for (std::int64_t n = -near; n <= near; ++n) {
      ComplexVector value = ComplexVector::Zero(sum.size());
      for (const PortPart& part : basis_.parts(port))
        value += work.at(n + part.bay).row(part.load).transpose();
      sum += value.cwiseAbs2();
    }
  }
  RealVector far = RealVector::Zero(sum.size());
  for (Index side = 0; side < 2; ++side) {
    const Half& half = halves_[side];
    const std::int64_t sign = 2 * side - 1;
    const ComplexMatrix read = bay_.loads.transpose() * half.spread;
    ComplexMatrix rows = ComplexMatrix::Zero(std::ssize(ports), faces_.order);
    for (Index i = 0; i < rows.rows(); ++i) {
      for (const PortPart& part : basis_.parts(ports[i])) {
        ComplexMatrix row = read.row(part.load);
        for (std::int64_t n = start; n < near + 1 + sign * part.bay; ++n) row = row * half.step;
        rows.row(i) += row;
      }
    }
    const ComplexMatrix x = far_rows(in_bay(sign * start).first, 1 - side);
    const auto within = [&](int doublings) -> RealVector {
      const ComplexMatrix gram = stein_sum(half.step, rows.adjoint() * rows, true, doublings);
      return x.conjugate().cwiseProduct(gram * x).colwise().sum().real().transpose();
    };
    constexpr int doublings = 16;
    const RealVector all = within(doublings + 1);
    sum += all;
    far += all - within(doublings);
  }
  return (far.array() <= basis_.tolerance() * sum.array()).select(sum, infinity);
}

Trial StandingForces::trial(const Model& model, double hz) const {
  const Index count = std::ssize(forces_);
  const Index columns = count * std::ssize(tested_bays);
  ComplexMatrix faces(2 * faces_.order, columns);
  Fields fields{.amounts = ComplexMatrix(bay_.loads.cols(), columns), .left_factor = ComplexVector(columns)};
  for (Index i = 0; const std::int64_t n : tested_bays) {
    const auto [own, amounts] = in_bay(n);
    faces.middleCols(i * count, count) = own;
    fields.amounts.middleCols(i * count, count) = amounts;
    const bool joined = i > 0 && tested_bays[i - 1] == n - 1;
    fields.left_factor.segment(i * count, count).setConstant(joined ? 1 : 0);
    for (Index j = 0; j < count; ++j) fields.before.push_back((joined ? i - 1 : i) * count + j);
    ++i;
  }
  fields.coordinates = cell_.complete(faces, fields.amounts);
  fields.right_factor = fields.left_factor;
  constexpr double quiet = 1e-2;
  return basis_.trial_of(model, hz, cell_, std::move(fields), quiet);
}

}  // namespace isotrope
