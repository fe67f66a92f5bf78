/// A cell, distributed and ready for the solvers.
#pragma once

#include <memory>

#include "bloch/bloch_operator.hpp"
#include "bloch/constraints.hpp"
#include "bloch/unit_cell.hpp"
#include "sparse/digest.hpp"

namespace isotrope {

/// How checkpoints of version 1 tell one model from another: by sums that agree to rounding however the model
/// is shared among ranks. One large entry hides changes in the others, so all else uses a Digest.
class Signature {
 public:
  Signature() = default;
  /// Each value is followed by the size of the sum that made it.
  explicit Signature(std::vector<double> numbers) : numbers_(std::move(numbers)) {}

  [[nodiscard]] const std::vector<double>& numbers() const { return numbers_; }
  [[nodiscard]] bool matches(const Signature& other) const;
  /// Adds a random combination of the values.
  void add(const std::vector<double>& values);
  /// Collective.
  void add(const Entries& matrix, const Comm& comm);

 private:
  std::vector<double> numbers_;
};

class Model {
 public:
  /// Collective. Throws InputError unless the matrices are symmetric. If they and the faces are those of
  /// `earlier`, the two models share one Bloch operator, and with it the ordering.
  Model(UnitCell cell, const Comm& comm, const Model* earlier = nullptr);

  /// The same matrices with other weights, one for each term.
  [[nodiscard]] Model with_weights(std::vector<Weight> weights) const;

  [[nodiscard]] const BlochOperator& bloch() const { return *bloch_; }
  [[nodiscard]] const Comm& comm() const { return bloch_->comm(); }
  /// The cell without its matrices' entries.
  [[nodiscard]] const UnitCell& cell() const { return cell_; }
  /// Those that were eliminated from the Bloch operator.
  [[nodiscard]] const Constraints& constraints() const { return constraints_; }
  [[nodiscard]] double period() const { return cell_.period; }

  /// The factors of the terms in the dynamic stiffness Z, in dZ/dω, in the real stiffness, and in the mass.
  [[nodiscard]] ComplexVector weights(double hz) const;
  [[nodiscard]] ComplexVector weight_slopes(double hz) const;
  [[nodiscard]] RealVector stiffness_weights(double hz) const;
  [[nodiscard]] RealVector mass_weights() const;
  /// Those in Z, with so much more of a loss factor in all that is stiff.
  [[nodiscard]] ComplexVector lossier_weights(double hz, double added_loss) const {
    return weights(hz) + Complex(0, added_loss) * stiffness_weights(hz);
  }

  /// This rank's part of the diagonal of a sum of the terms.
  [[nodiscard]] RealVector diagonal(const RealVector& weights) const;
  /// The same of each term, in a column.
  [[nodiscard]] const RealMatrix& diagonals() const { return bloch_->diagonals(); }

  /// Of the matrices, the faces, the period and the weights at these frequencies.
  [[nodiscard]] Signature signature(const std::vector<double>& hz) const;

 private:
  UnitCell cell_;
  Signature matrices_;
  /// Of all that the Bloch operator is made from.
  Digest digest_;
  Constraints constraints_;
  std::shared_ptr<const BlochOperator> bloch_;
};

}  // namespace isotrope
