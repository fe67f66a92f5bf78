#include "waves/bay_motion.hpp"

#include "kernels/factorizations.hpp"

namespace isotrope {
namespace {

/// The part of a receptance that the added loss or rounding may change.
constexpr double accepted_change = 1e-3;

/// The largest relative change of the receptances if `other` takes the place of each bay.
double change_to(const SprungBay& other, const ComplexVector& receptances) {
  GreensFunction green(other.compliance, other.moved);
  const RealVector change = (other.receptances_in(green) - receptances).cwiseAbs();
  return (change.array() == 0)
      .select(0, change.cwiseQuotient(receptances.cwiseAbs()))
      .maxCoeff<Eigen::PropagateNaN>();
}

/// The bay with more springs to the ground on its faces, which its neighbours do not take back.
SprungBay grounded(const SprungBay& bay, double stiffness) {
  const Index order = bay.compliance.rows();
  const Lu<Complex> lu(ComplexMatrix::Identity(order, order) + stiffness * bay.compliance);
  SprungBay result{lu.solve(bay.compliance), lu.solve(bay.moved), bay.receptances};
  for (Index j = 0; j < result.receptances.size(); ++j)
    result.receptances(j) -= stiffness * bay.moved.col(j).cwiseProduct(result.moved.col(j)).sum();
  return result;
}

}  // namespace

ComplexMatrix Bays::inputs(GreensFunction& green) const {
  const ComplexMatrix loaded = green.inputs(0);
  ComplexMatrix all(loaded.rows(), count() * loaded.cols());
  const auto fill = [&](Index i) {
    all.middleCols(i * loaded.cols(), loaded.cols()) = green.inputs(numbers[i]);
  };
  for (Index i = position(0); i < count(); ++i) fill(i);
  for (Index i = position(0); i-- > 0;) fill(i);
  return all;
}

std::string explanation(Trouble trouble) {
  switch (trouble) {
    case Trouble::none:
      return "";
    case Trouble::unbounded:
      return "the structure has no finite response here. Add damping, or move the frequency";
    case Trouble::band_edge:
      return "this is a band edge or a resonance of an undamped model, where the response has no finite "
             "value. Add "
             "damping, or move the frequency";
    default:
      return "rounding in K − ω²M leaves the response fewer than three digits. A longer cell, a higher "
             "frequency or "
             "softer penalties would leave more";
  }
}

ComplexVector weights_with_loss(const Model& model, double hz, double multiple) {
  constexpr double least_loss = 1e-9;
  return model.lossier_weights(hz, multiple * least_loss);
}

ComplexVector SprungBay::receptances_in(GreensFunction& green) const {
  const Index count = receptances.size();
  return receptances +
         moved.leftCols(count).cwiseProduct(green.inputs(0).leftCols(count)).colwise().sum().transpose();
}

bool depends_on_added_loss(const Model& model, double hz, const GreensFunction& green) {
  // With real loss, waves die within some thousand bays.
  constexpr int undamped_doublings = 16;
  return green.doublings() >= undamped_doublings || model.weights(hz).imag().isZero(0);
}

Trouble trouble_of(const SprungBay& bay, GreensFunction& green, const RealVector& scaled_lengths,
                   const std::optional<SprungBay>& lossier) {
  const ComplexVector receptances = bay.receptances_in(green);
  const Index count = receptances.size();
  if (!receptances.allFinite()) return Trouble::unbounded;

  // Rounding acts as springs ε·D in every bay, and changes a receptance by their work. Where even 2^doublings
  // bays that move like the loaded one would not matter, that settles it. Otherwise the springs are tried on
  // the faces, so much stiffer that they stand out from rounding.
  const RealVector work = epsilon * scaled_lengths.cwiseAbs2();
  const RealVector allowed = accepted_change / 4 * receptances.cwiseAbs();
  if ((work.array() > allowed.array()).any()) return Trouble::rounding;
  bool rounded = false;
  if ((std::ldexp(2.0, green.doublings()) * work.array() > allowed.array()).any()) {
    constexpr double stiffer = 30;
    const RealVector faces =
        (bay.compliance * green.inputs(0) + bay.moved).leftCols(count).colwise().squaredNorm().transpose();
    const double stiffness = (faces.array() > 0).select(work.cwiseQuotient(faces), 0).maxCoeff();
    rounded = !(change_to(grounded(bay, stiffer * stiffness), receptances) <= stiffer * accepted_change / 4);
  }
  if (lossier && !(change_to(*lossier, receptances) <= accepted_change)) return Trouble::band_edge;
  return rounded ? Trouble::rounding : Trouble::none;
}

}  // namespace isotrope
