/// A case file on its way through the solvers: once, or once for each value of one of its keys. The values
/// share the ordering and the basis wherever they leave the matrices alone. All calls are collective.
#pragma once

#include <memory>

#include "io/cases/case_file.hpp"
#include "isotrope/io/cases.hpp"
#include "sparse/groups.hpp"
#include "study/checkpoint.hpp"
#include "study/point_records.hpp"
#include "track/responses.hpp"
#include "waves/reduced_dispersion.hpp"
#include "waves/runs.hpp"

namespace isotrope {

class Study {
 public:
  /// Reads the case for each of `parameters`, or once if there are none, so that a bad value is refused
  /// before any work. `shared` says that the frequencies will share a basis, for which large groups are
  /// better.
  Study(const std::string& path, std::vector<Parameter> parameters, const Comm& world, RunOptions options,
        bool shared);

  [[nodiscard]] std::size_t runs() const { return cases_.size(); }
  /// Loads the model of one run, to which the calls below then refer.
  void load(std::size_t run);

  [[nodiscard]] const Case& description() const { return cases_[run_]; }
  [[nodiscard]] std::optional<Parameter> parameter() const;
  [[nodiscard]] const Model& model() const { return *model_; }

  Sweep sweep(const SweepOptions& options);
  Response response(const std::vector<Receiver>& receivers);
  BandEdges band_edges();
  /// The waves at any one frequency, with their displacements in the cell's unknowns on the root.
  SolvedPoint shapes(double hz, const SweepOptions& options);

 private:
  [[nodiscard]] int default_group_size(const UnitCell& cell) const;
  [[nodiscard]] PairsRequest request_for(const SweepOptions& options) const;
  [[nodiscard]] std::optional<Checkpoint> open_checkpoint(const SweepOptions& options, int pairs) const;
  [[nodiscard]] Effort effort(int own_factorizations) const;

  /// Completes `points`, which holds on the root those that are known already.
  template <class Point>
  std::vector<Point> complete(Numbered<Point> points, bool shared,
                              const std::function<std::vector<Point>(std::span<const double>)>& solve,
                              const std::function<void(Index, const Point&)>& keep = {});

  Comm world_;
  RunOptions options_;
  bool shared_;
  std::vector<Parameter> parameters_;
  std::vector<Case> cases_;
  std::size_t run_ = 0;
  std::optional<Groups> groups_;
  std::unique_ptr<Model> model_;
  /// The memory that the model is expected to take.
  double bytes_ = 0;
  /// Kept from run to run, one at a time.
  std::optional<ReducedDispersion> fast_;
  std::optional<FullDispersion> full_;
  std::optional<Responses> responses_;
};

}  // namespace isotrope
