/// A Cell on the ranks: how they form groups, and each group's Model.
#pragma once

#include "bloch/model.hpp"
#include "isotrope/waves/options.hpp"
#include "study/cell_source.hpp"

namespace isotrope {

/// All calls that are not const are collective.
class DistributedCell {
 public:
  /// `release` is called before a Bloch operator or a communicator goes, and must drop what refers to it.
  DistributedCell(Cell cell, const Comm& world, std::function<void()> release);

  [[nodiscard]] const Cell& cell() const { return cell_; }
  [[nodiscard]] const Case& description() const { return CellSource::of(cell_).description; }
  void set_cell(Cell cell);

  /// Does what is still to do, and returns the seconds that this took. `shared` says that the frequencies
  /// will share a basis, for which large groups are better. Groups stay as they are unless the options say
  /// otherwise.
  double load(const RunOptions& options, bool shared);

  /// Of the cell that was last loaded. Throws InputError if there is none.
  [[nodiscard]] const Model& model() const;
  [[nodiscard]] bool has_model() const { return model_ != nullptr; }
  [[nodiscard]] const Groups& groups() const { return *groups_; }
  /// Of the mesh or the matrices as they were given. No parameter changes it, nor does the number of ranks.
  [[nodiscard]] const Digest& content() const { return content_; }
  /// Whether a group has the memory for the solvers of several kinds of run at once.
  [[nodiscard]] bool has_memory_to_spare() const { return memory_to_spare_; }

  /// Runs `work` on this rank's group, and says how much memory is needed if that runs out. Where only this
  /// rank of several knows of it, what it throws is no Error, so that the caller ends the others.
  void naming_memory(const std::function<void()>& work) const;

 private:
  [[nodiscard]] int required_group_size(const RunOptions& options) const;
  [[nodiscard]] int default_group_size(const UnitCell& cell, bool shared) const;
  void form_groups(int size);

  Cell cell_;
  Comm world_;
  std::function<void()> release_;
  std::optional<Groups> groups_;
  std::unique_ptr<Model> model_;
  /// Whether the model is that of `cell_`.
  bool loaded_ = false;
  Digest content_;
  /// The memory that a group is expected to take.
  double bytes_ = 0;
  bool memory_to_spare_ = false;
};

}  // namespace isotrope
