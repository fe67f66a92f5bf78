/// One run at a time in a folder.
#pragma once

#include <filesystem>

namespace isotrope {

/// The system releases it however the process ends. On a file system without locks it does nothing.
class FolderLock {
 public:
  /// Makes the folder. Throws InputError if it cannot, or another run holds the lock.
  explicit FolderLock(const std::filesystem::path& folder);
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;
  ~FolderLock();

 private:
  int descriptor_ = -1;
};

}  // namespace isotrope
