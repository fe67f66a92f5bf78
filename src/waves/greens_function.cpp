#include "waves/greens_function.hpp"

#include "core/blocks.hpp"
#include "isotrope/core/errors.hpp"
#include "kernels/factorizations.hpp"

namespace isotrope {
namespace {

/// stepᵏ·x. A few products with x cost less than one squaring.
ComplexMatrix power_times(ComplexMatrix step, std::int64_t k, ComplexMatrix x) {
  constexpr std::int64_t few = 128;
  for (; k > few; k /= 2) {
    if (k % 2 == 1) x = step * x;
    step = step * step;
  }
  for (; k > 0; --k) x = step * x;
  return x;
}

/// A wave far softer than the springs gets through weakly at any length, so this is near rounding.
constexpr double opaque = 1e-13;

/// The symmetric scattering matrix of a piece of track: what each end reflects, and what gets from the left
/// one to the right.
struct Scattering {
  ComplexMatrix left, through, right;
};

/// Redheffer's star product: b follows a.
Scattering joined(const Scattering& a, const Scattering& b) {
  const Index f = a.right.rows();
  const Lu<Complex> joint(ComplexMatrix::Identity(f, f) - a.right * b.left);
  const ComplexMatrix from_left = joint.solve(a.through);
  const ComplexMatrix left = a.left + a.through.transpose() * (b.left * from_left);
  const ComplexMatrix right = b.right + b.through * joint.solve(a.right * b.through.transpose());
  // A lack of symmetry would act as a gain, and outgrow the loss of an undamped model.
  return {(left + left.transpose()) / 2, b.through * from_left, (right + right.transpose()) / 2};
}

/// Counts one more doubling, unless nothing gets through any longer.
bool must_double(const Scattering& piece, int& doublings) {
  constexpr int most_doublings = 60;
  if (piece.through.norm() <= opaque) return false;
  if (doublings++ == most_doublings || !piece.through.allFinite())
    throw SolveError("a wave travels without any loss");
  return true;
}

/// Once the near field has died, only a few waves get through: through = U·t·Vᵀ. All that further doublings
/// add to the two reflections then lies in the ranges of V and U, and the present ones only act as a fixed
/// joint between two copies.
void double_in_range(Scattering& piece, const ComplexMatrix& u, int& doublings) {
  const Index rank = u.cols();
  const ComplexMatrix rows = u.adjoint() * piece.through;
  const ComplexMatrix v = Qr<Complex>(rows.transpose()).q(rank);
  const ComplexMatrix none = ComplexMatrix::Zero(rank, rank);
  const Scattering joint = joined({none, u, piece.right}, {piece.left, v.transpose(), none});
  Scattering added{none, rows * v.conjugate(), none};
  while (must_double(added, doublings)) added = joined(joined(added, joint), added);
  piece.left += v * (added.left * v.transpose());
  piece.right += u * (added.right * u.transpose());
}

/// Doubles a bay until nothing gets through, which leaves the reflections of an endless track.
Scattering endless(Scattering piece, int& doublings) {
  while (must_double(piece, doublings)) {
    piece = joined(piece, piece);
    if (piece.through.norm() <= opaque || !piece.through.allFinite()) continue;
    const Qr<Complex> qr(piece.through, Pivoting::columns);
    if (const Index rank = qr.rank(opaque / 10); rank > 0 && 2 * rank <= piece.through.rows()) {
      double_in_range(piece, qr.q(rank), doublings);
      break;
    }
  }
  return piece;
}

}  // namespace

/// With the compliance C, a bay moves by u = C·a, so its scattering matrix is 2C − I. Bay 0 lies between the
/// reflections R of the two endless halves, and its outputs solve b = (2C − I)·R·b + 2·moved.
GreensFunction::GreensFunction(const ComplexMatrix& compliance, const ComplexMatrix& moved) {
  const Index f = compliance.rows() / 2;
  const ComplexMatrix identity = ComplexMatrix::Identity(f, f);
  const ComplexMatrix bay = 2 * compliance - ComplexMatrix::Identity(2 * f, 2 * f);
  auto [left, through, right] =
      endless({bay.topLeftCorner(f, f), bay.bottomLeftCorner(f, f), bay.bottomRightCorner(f, f)}, doublings_);
  ahead_.step = Lu<Complex>(identity - bay.bottomRightCorner(f, f) * left).solve(bay.bottomLeftCorner(f, f));
  behind_.step = Lu<Complex>(identity - bay.topLeftCorner(f, f) * right).solve(bay.topRightCorner(f, f));

  ComplexMatrix echo(2 * f, 2 * f);
  echo << bay.leftCols(f) * right, bay.rightCols(f) * left;
  const ComplexMatrix outputs = Lu<Complex>(ComplexMatrix::Identity(2 * f, 2 * f) - echo).solve(2 * moved);
  behind_.known[1] = outputs.topRows(f);
  ahead_.known[1] = outputs.bottomRows(f);
  loaded_ = stacked<Complex>(right * behind_.known[1], left * ahead_.known[1]);
  behind_.reflection = std::move(right);
  ahead_.reflection = std::move(left);
}

ComplexMatrix GreensFunction::inputs(std::int64_t bay) {
  if (bay == 0) return loaded_;
  Side& side = bay > 0 ? ahead_ : behind_;
  const std::int64_t distance = std::abs(bay);
  const auto& [from, start] = *std::prev(side.known.upper_bound(distance));
  const ComplexMatrix near = power_times(side.step, distance - from, start);
  const ComplexMatrix far = side.reflection * (side.known[distance + 1] = side.step * near);
  return bay > 0 ? stacked<Complex>(near, far) : stacked<Complex>(far, near);
}

}  // namespace isotrope
