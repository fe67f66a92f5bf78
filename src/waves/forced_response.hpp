/// The response of the infinite structure to point forces on one bay: from the cell's reduced basis, or at a
/// frequency where that fails its tests, and for a small cell, from the full matrices. All calls are
/// collective.
#pragma once

#include <span>

#include "isotrope/core/results.hpp"
#include "reduction/reduced_model.hpp"
#include "waves/full_response.hpp"
#include "waves/interpolant.hpp"

namespace isotrope {

struct ForcedPoint : Status {
  /// A row for each receiver and a column for each force. They are 0 if there is no finite response.
  ComplexMatrix values;
  /// ‖Zu − f‖ / ‖f‖ on the full problem, the worst of the loaded bay and the two beside it.
  double residual = 0;
};

class ForcedResponse {
 public:
  /// Unit forces act on the cell's unknowns `rows`, one at a time. `tolerance` is the relative error that the
  /// displacement under a force may have from the projection.
  ForcedResponse(const Model& model, const std::vector<Row>& rows, const std::vector<Interpolant>& receivers,
                 SparseSolver solver, double highest_hz, double tolerance,
                 Projecting projecting = Projecting::where_quicker);

  /// `model` has the Bloch operator of the first one. The basis is kept from call to call.
  std::vector<ForcedPoint> solve(const Model& model, std::span<const double> hz);

  [[nodiscard]] int factorizations() const { return factorizations_ + (full_ ? full_->factorizations() : 0); }

 private:
  [[nodiscard]] ForcedPoint point_of(const BayMotion& motion, const ComplexMatrix& unknowns) const;

  const BlochOperator& bloch_;
  SparseSolver solver_;
  double tolerance_;
  /// In local rows.
  RealMatrix forces_;
  std::vector<Interpolant> receivers_;
  /// The local rows that the receivers read, and the bays that are read or tested. Both ascend.
  std::vector<Row> read_rows_;
  Bays bays_;
  int factorizations_ = 0;
  std::unique_ptr<ReducedModel> reduced_;
  std::optional<FullResponse> full_;
};

}  // namespace isotrope
