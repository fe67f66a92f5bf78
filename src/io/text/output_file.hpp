/// Files that are written whole or not at all.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "isotrope/io/files.hpp"

namespace isotrope {

/// Writes to a temporary file beside the target, which `commit` flushes to the disk and renames. Without a
/// commit, an earlier file of that name stays as it was. A device or a pipe is written directly.
/// A path that cannot be written is an InputError; a failure later, such as a full disk, is a SolveError.
class OutputFile {
 public:
  explicit OutputFile(const std::filesystem::path& path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  /// Buffered, so small pieces are cheap.
  void write(std::string_view text);
  void commit();

 private:
  void flush();
  void check(bool succeeded) const;

  std::string name_;
  std::filesystem::path target_;
  /// Empty once there is nothing to remove.
  std::filesystem::path temporary_;
  int descriptor_ = -1;
  std::string buffer_;
};

/// The bytes of a small file that was written earlier, or nothing if it cannot be read.
std::string content_of(const std::filesystem::path& path);

}  // namespace isotrope
