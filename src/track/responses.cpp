#include "track/responses.hpp"

#include "track/decay_rate.hpp"

namespace isotrope {
namespace {

bool has_position(const UnitCell& cell, Row row) {
  return !cell.geometry.nodes.empty() && cell.geometry.node[row] >= 0;
}

std::vector<Row> loaded_rows(const UnitCell& cell, Row row) {
  std::vector<Row> rows = {row};
  if (!has_position(cell, row)) return rows;
  for (const Row other : {row_beside(cell, row, 1), row_beside(cell, row, 0)}) {
    if (other >= 0 && other != row) rows.push_back(other);
  }
  return rows;
}

std::vector<Interpolant> receivers_for(const UnitCell& cell, const std::vector<DofLocation>& transfer,
                                       const std::vector<Row>& rows, Index positions) {
  std::vector<Interpolant> receivers;
  for (const DofLocation& location : transfer) receivers.push_back({location});
  for (const Row row : rows) {
    receivers.push_back({{row}});
    for (Index n = 1; n < positions; ++n)
      receivers.push_back(interpolant_along(cell, row, decay_positions.at(n)));
  }
  return receivers;
}

}  // namespace

Responses::Responses(const Model& model, Row row, const std::vector<DofLocation>& transfer,
                     SparseSolver solver, double highest_hz, double tolerance, Projecting projecting)
    : rows_(loaded_rows(model.cell(), row)),
      positions_(has_position(model.cell(), row) ? std::ssize(decay_positions) : 1),
      response_(model, rows_, receivers_for(model.cell(), transfer, rows_, positions_), solver, highest_hz,
                tolerance, projecting) {}

std::vector<ResponsePoint> Responses::solve(const Model& model, std::span<const double> hz) {
  std::vector<ResponsePoint> points;
  for (const ForcedPoint& forced : response_.solve(model, hz)) {
    ResponsePoint point{forced, hz[points.size()]};
    point.residual = forced.residual;
    const Index transfers = forced.values.rows() - positions_ * std::ssize(rows_);
    point.transfer.assign(forced.values.data(), forced.values.data() + transfers);
    point.receptance = forced.values(transfers, 0);
    for (Index j = 0; j < std::ssize(rows_) && positions_ > 1 && point.receptance != 0.0; ++j) {
      const ComplexVector values = forced.values.col(j).segment(transfers + j * positions_, positions_);
      const double rate = decay_rate(values, model.period());
      if (j == 0) point.decay_rate_db_per_m = rate;
      const int direction = model.cell().geometry.direction[rows_[j]];
      if (direction == 1)
        std::tie(point.vertical_receptance, point.vertical_decay_rate_db_per_m) = std::pair(values(0), rate);
      if (direction == 0)
        std::tie(point.lateral_receptance, point.lateral_decay_rate_db_per_m) = std::pair(values(0), rate);
    }
    points.push_back(std::move(point));
  }
  return points;
}

}  // namespace isotrope
