/// The folder of `isotrope sweep -o DIR`: the tables, the report and the checkpoints (docs/results.md).
#pragma once

#include "isotrope/study/analysis.hpp"

namespace isotrope {

/// `converged` is false if a file could not be written.
struct WrittenFiles : Status {
  std::vector<std::filesystem::path> files;
};

/// For use on rank 0: no call communicates. The `analysis` of each call has solved the cell, or the cell with
/// another value of a parameter.
class OutputFolder {
 public:
  /// Reads the measurements, makes the folder, and locks it for the life of this object. Throws InputError if
  /// one of those fails, as when another run is using it.
  OutputFolder(std::filesystem::path path, Cell cell, const ReportOptions& options = {});
  OutputFolder(OutputFolder&&) noexcept;
  OutputFolder& operator=(OutputFolder&&) noexcept;
  ~OutputFolder();

  /// For `SweepOptions::checkpoint` and `ResponseOptions::checkpoint`. The runs of a study count from 0.
  [[nodiscard]] std::filesystem::path checkpoint(std::size_t run = 0) const;
  /// What was last written here of each kind, if that was for this very cell.
  [[nodiscard]] Results earlier(const Analysis& analysis) const;
  /// Writes the tables of these results, and a report that also shows the earlier ones of the other kinds.
  WrittenFiles write(const Analysis& analysis, Results results) const;

 private:
  struct Held;
  std::unique_ptr<const Held> held_;
};

}  // namespace isotrope
