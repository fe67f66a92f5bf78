/// A wheel on a rough rail, by the moving-irregularity model: the wheel stands still, and the roughness is
/// pulled through the contact (Remington 1987; Thompson 2009). Calls are collective.
///
/// A roughness r gives the contact force |F| = r/|α_rail + α_wheel + 1/k_H|, which acts on the rail at a
/// fixed place. On pads α_rail varies along the bay, so squares are averaged over the wheel's place.
#pragma once

#include "isotrope/track/train.hpp"
#include "track/roughness.hpp"
#include "track/train.hpp"
#include "track/wheel_path.hpp"
#include "waves/port_basis.hpp"

namespace isotrope {

class RollingWheel {
 public:
  RollingWheel(const Model& model, const WheelPath& path, SparseSolver solver, double highest_hz,
               double tolerance);

  /// `model` shares the Bloch operator of the constructor's. The basis is kept from call to call.
  std::vector<RollingPoint> points(const Model& model, const Wheel& wheel, std::span<const double> hz);
  /// The bands with these nominal centres, each integrated to 0.1 dB.
  std::vector<RollingBand> bands(const Model& model, const Train& train, const Roughness& roughness,
                                 std::span<const double> hz);

  [[nodiscard]] int factorizations() const { return basis_.factorizations(); }

 private:
  /// The wheel's places. They are the first ports, and twice as many on the sensor's line follow.
  Index places_;
  PortBasis basis_;
};

}  // namespace isotrope
