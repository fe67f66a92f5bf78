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

}  // namespace

GreensFunction::GreensFunction(const ComplexMatrix& compliance, const ComplexMatrix& moved) {
  // A wave far softer than the springs gets through weakly at any length, so this is near rounding.
  constexpr double opaque = 1e-13;
  constexpr int most_doublings = 60;
  const Index f = compliance.rows() / 2;
  const ComplexMatrix identity = ComplexMatrix::Identity(f, f);
  const ComplexMatrix bay = 2 * compliance - ComplexMatrix::Identity(2 * f, 2 * f);
  ComplexMatrix left = bay.topLeftCorner(f, f);
  ComplexMatrix right = bay.bottomRightCorner(f, f);
  ComplexMatrix through = bay.bottomLeftCorner(f, f);
  for (; !(through.norm() <= opaque); ++doublings_) {
    if (doublings_ == most_doublings || !through.allFinite())
      throw SolveError("a wave travels without any loss");
    // Redheffer's star product, for a symmetric scattering matrix.
    const Lu<Complex> joint(identity - right * left);
    const ComplexMatrix from_left = joint.solve(through);
    right += through * joint.solve(right * through.transpose());
    left += through.transpose() * (left * from_left).eval();
    through = through * from_left;
    // A lack of symmetry would act as a gain, and outgrow the loss of an undamped model.
    left = (left + left.transpose()).eval() / 2;
    right = (right + right.transpose()).eval() / 2;
  }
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
