/// The response of the endless structure to a point force, from a projection of its cell that grows until the
/// full problem's residual is small. All calls are collective.
#pragma once

#include <span>

#include "isotrope/waves/results.hpp"
#include "reduction/reduced_model.hpp"
#include "track/places.hpp"

namespace isotrope {

class Responses {
 public:
  /// The force acts on the cell's unknown `row`. `transfer` are the other places whose response is wanted.
  Responses(const Model& model, Row row, const std::vector<DofLocation>& transfer, SparseSolver solver,
            double highest_hz);

  /// `model` has the chain of the first one. The basis is kept from call to call.
  std::vector<ResponsePoint> solve(const Model& model, std::span<const double> hz);

  [[nodiscard]] int factorizations() const { return reduced_.basis().factorizations(); }

 private:
  /// What is read for one force: the response at the force, then along the track where there are coordinates.
  struct Load {
    Row row;
    std::vector<Interpolant> gauges;
  };
  /// The coordinates of the bays in `bays_`: for each, a column for each load.
  struct Candidate {
    ComplexMatrix coordinates;
    BasisSize size;
    std::string trouble;
  };

  static std::vector<Load> loads_at(const UnitCell& cell, Row row);
  [[nodiscard]] RealMatrix forces(const Model& model) const;
  Trial attempt(const Model& model, double hz, Candidate& candidate) const;
  [[nodiscard]] Index column_of(std::int64_t bay) const;
  [[nodiscard]] double residual(const ComplexMatrix& fields, const ComplexVector& weights);
  [[nodiscard]] ComplexVector read(const std::vector<Interpolant>& gauges, Index load,
                                   const ComplexMatrix& coordinates) const;
  void fill(ResponsePoint& point, const Model& model, const ComplexMatrix& coordinates) const;

  const BlochOperator& bloch_;
  /// The case's force first.
  std::vector<Load> loads_;
  std::vector<Interpolant> transfer_;
  /// A force on the right face of bay 0 is applied to the left face of bay 1, from which bays are then
  /// counted.
  std::int64_t loaded_bay_ = 0;
  /// Ascending. Those that are read or checked, and those before them.
  std::vector<std::int64_t> bays_;
  ReducedModel reduced_;
  SparseMatrix z_;
};

}  // namespace isotrope
