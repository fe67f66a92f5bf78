/// What the two paths to a response share: the bays that are solved for, and the tests of the result that no
/// residual can make. Nothing here communicates.
#pragma once

#include <optional>
#include <string>

#include "bloch/model.hpp"
#include "waves/greens_function.hpp"

namespace isotrope {

/// The numbers of some bays, ascending. They include those from −2 to 1. Displacements have a column for each
/// load within each bay.
struct Bays {
  std::vector<std::int64_t> numbers;

  [[nodiscard]] Index count() const { return std::ssize(numbers); }
  /// The position of a bay, or of the next one if it is not listed.
  [[nodiscard]] Index position(std::int64_t bay) const {
    return std::ranges::lower_bound(numbers, bay) - numbers.begin();
  }
  [[nodiscard]] ComplexMatrix inputs(GreensFunction& green) const;
};

/// Why a response has no trustworthy value.
enum class Trouble { none, unbounded, band_edge, rounding };
std::string explanation(Trouble trouble);

struct BayMotion {
  Trouble trouble = Trouble::none;
  double residual = 0;
};

/// Limiting absorption: the weights of the terms with a multiple of a loss factor so small that all it does
/// is to send the waves of an undamped model outwards.
ComplexVector weights_with_loss(const Model& model, double hz, double multiple = 1);

/// One bay on its springs, as `GreensFunction` takes it.
struct SprungBay {
  ComplexMatrix compliance, moved;
  /// The displacement under each force when the bay has no input.
  ComplexVector receptances;

  /// The same in the infinite structure, by reciprocity.
  [[nodiscard]] ComplexVector receptances_in(GreensFunction& green) const;
};

/// Whether the added loss may be all that bounds the response.
bool depends_on_added_loss(const Model& model, double hz, const GreensFunction& green);

/// Whether the receptances depend on that loss, as at a band edge of an undamped model, or on rounding.
/// `lossier` is the bay with twice the loss where that may be, and `scaled_lengths` are ‖D^(1/2)·u‖ of the
/// loaded bay.
Trouble trouble_of(const SprungBay& bay, GreensFunction& green, const RealVector& scaled_lengths,
                   const std::optional<SprungBay>& lossier);

}  // namespace isotrope
