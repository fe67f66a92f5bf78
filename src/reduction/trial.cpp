#include "reduction/trial.hpp"

#include "core/blocks.hpp"
#include "sparse/layout.hpp"

namespace isotrope {

void Fields::append(const Fields& other) {
  const Index count = coordinates.cols();
  const auto widen = [&](ComplexMatrix& own, const ComplexMatrix& more) {
    own.conservativeResize(more.rows(), count + more.cols());
    own.rightCols(more.cols()) = more;
  };
  widen(coordinates, other.coordinates);
  widen(amounts, other.amounts);
  left_factor = stacked<Complex>(left_factor, other.left_factor);
  right_factor = stacked<Complex>(right_factor, other.right_factor);
  for (const Index j : other.before) before.push_back(count + j);
}

ComplexMatrix Fields::joined(const ComplexMatrix& left, const ComplexMatrix& right) const {
  ComplexMatrix sum(left.rows(), left.cols());
  for (Index j = 0; j < sum.cols(); ++j)
    sum.col(j) = left_factor(j) * left.col(j) + right_factor(j) * right.col(before[j]);
  return sum;
}

Excess::Excess(const Residual& residual, const ResidualNorms& interior_limits,
               const ResidualNorms& face_limits)
    : interior_energy(residual.interior.energy), face_energy(residual.face.energy) {
  const double face_plain = residual.face.plain / face_limits.plain;
  const double face_scaled = residual.face.scaled / face_limits.scaled;
  plain = std::max(residual.interior.plain / interior_limits.plain, face_plain * residual.interior_share);
  scaled = std::max({residual.interior.scaled / interior_limits.scaled,
                     interior_energy / interior_limits.energy, face_scaled * residual.interior_share});
  face = std::max(face_energy / face_limits.energy, std::max(face_plain, face_scaled) * residual.face_share);
}

double Excess::allowed_error() const {
  const auto allowed = [](double energy, double over) { return over > 0 ? energy / over : infinity; };
  return std::min(allowed(interior_energy, std::max(plain, scaled)), allowed(face_energy, face));
}

double Trial::worst_excess() const {
  double worst = 0;
  for (const Excess& own : excess) {
    if (std::isnan(own.plain + own.scaled + own.face + own.interior_energy + own.face_energy))
      return infinity;
    worst = std::max(worst, own.worst());
  }
  return worst;
}

void Trial::share(const Comm& comm, int from) {
  if (comm.size() == 1) return;
  for (ComplexVector* vector : {&weights, &fields.left_factor, &fields.right_factor})
    broadcast(comm, *vector, from);
  for (ComplexMatrix* matrix : {&fields.coordinates, &fields.amounts, &kept}) broadcast(comm, *matrix, from);
  comm.broadcast_bytes(&size, sizeof size, from);
  comm.broadcast(fields.before, from);
  comm.broadcast(excess, from);
  comm.broadcast(record, from);
}

}  // namespace isotrope
