#include "waves/greens_function.hpp"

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

GreensFunction::GreensFunction(const ComplexMatrix& stiffness, const ComplexMatrix& forces) {
  // The next doubling would change the ends by the square of this.
  constexpr double opaque = 1e-11;
  constexpr int most_doublings = 60;
  const Index f = stiffness.rows() / 2;
  ComplexMatrix ahead = stiffness.topLeftCorner(f, f);
  ComplexMatrix behind = stiffness.bottomRightCorner(f, f);
  ComplexMatrix through = stiffness.bottomLeftCorner(f, f);
  for (; !(through.norm() <= opaque * ahead.norm()); ++doublings_) {
    if (doublings_ == most_doublings || !through.allFinite())
      throw SolveError("a wave travels without any loss");
    const Lu<Complex> joint(ahead + behind);
    const ComplexMatrix from_left = joint.solve(through);
    ahead.noalias() -= through.transpose() * from_left;
    behind.noalias() -= through * joint.solve(through.transpose());
    through = -through * from_left;
  }
  ComplexMatrix loaded = stiffness;
  loaded.topLeftCorner(f, f) += behind;
  loaded.bottomRightCorner(f, f) += ahead;
  backward_ = Lu<Complex>(loaded.topLeftCorner(f, f)).solve(-stiffness.topRightCorner(f, f));
  forward_ = Lu<Complex>(loaded.bottomRightCorner(f, f)).solve(-stiffness.bottomLeftCorner(f, f));
  const ComplexMatrix faces = Lu<Complex>(loaded).solve(forces);
  faces_[0] = faces.topRows(f);
  faces_[1] = faces.bottomRows(f);
}

const ComplexMatrix& GreensFunction::face(std::int64_t bay) {
  if (const auto known = faces_.find(bay); known != faces_.end()) return known->second;
  const auto& [from, start] = bay > 0 ? *std::prev(faces_.lower_bound(bay)) : *faces_.upper_bound(bay);
  return faces_[bay] = power_times(bay > 0 ? forward_ : backward_, std::abs(bay - from), start);
}

}  // namespace isotrope
