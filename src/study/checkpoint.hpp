/// The finished frequencies of a run of any kind, on disk. docs/results.md describes the format.
///
/// A run is known by its key, an exact hash of all that its results depend on. The key is in the name and in
/// the checksum of each file. So runs that share a folder can neither take each other's results nor replace
/// them, and nothing is ever removed. Each file is written whole or not at all. No call communicates.
#pragma once

#include <optional>

#include "sparse/digest.hpp"
#include "study/folder_lock.hpp"

namespace isotrope {

class Checkpoint {
 public:
  /// Locks the folder. `kind` is the subcommand's name. The key is of all three.
  Checkpoint(const std::filesystem::path& folder, std::string kind, Digest problem, const Digest& settings);

  /// Whether a run of this problem has been started here before, and whether any of its kind has.
  [[nodiscard]] bool knows_problem() const;
  [[nodiscard]] bool knows_kind() const;

  /// The record of a frequency, by its position. Nothing if it is missing or damaged.
  [[nodiscard]] std::optional<std::string> load(std::size_t index) const;
  /// This and the next throw an Error if the file cannot be written.
  void store(std::size_t index, const std::string& record) const;

  /// How many starts in a row have ended before they had a basis. To set it makes the run known.
  void set_unfinished_starts(int count) const;
  [[nodiscard]] int unfinished_starts() const;

 private:
  [[nodiscard]] bool has_manifest(const std::string& prefix) const;
  [[nodiscard]] std::string problem_prefix() const;
  [[nodiscard]] std::filesystem::path manifest() const;
  [[nodiscard]] std::filesystem::path file_of(std::size_t index) const;

  std::filesystem::path folder_;
  FolderLock lock_;
  std::string kind_;
  Digest problem_, key_;
};

}  // namespace isotrope
