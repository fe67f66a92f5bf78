#include "study/folder_lock.hpp"

#include <cerrno>

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include "core/failure.hpp"
#include "isotrope/io/files.hpp"

namespace isotrope {

FolderLock::FolderLock(const std::filesystem::path& folder) {
  make_folder(folder);
  // The file stays: were it removed, two runs could each lock a file of that name.
  descriptor_ = open((folder / "lock").c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
  if (descriptor_ < 0 || flock(descriptor_, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK) return;
  close(descriptor_);
  fail_at(folder.string(), "another run is using this folder. Wait for its end, or choose another folder");
}

FolderLock::~FolderLock() {
  if (descriptor_ >= 0) close(descriptor_);
}

}  // namespace isotrope
