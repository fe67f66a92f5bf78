#include "io/text/output_file.hpp"

#include <cerrno>
#include <cstring>
#include <fstream>
#include <random>
#include <sstream>
#include <utility>

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include "isotrope/core/errors.hpp"

namespace isotrope {
namespace {

/// Makes a rename last through a power cut. Some file systems cannot, and the file is in place regardless.
void sync_folder(const std::filesystem::path& folder) {
  const int descriptor = open(folder.empty() ? "." : folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (descriptor < 0) return;
  fsync(descriptor);
  close(descriptor);
}

}  // namespace

OutputFile::OutputFile(const std::filesystem::path& path) : name_(path), target_(path) {
  struct stat earlier {};
  const bool exists = stat(path.c_str(), &earlier) == 0;
  if (exists && !S_ISREG(earlier.st_mode)) {
    descriptor_ = open(path.c_str(), O_WRONLY | O_CLOEXEC);
  } else if (!exists || access(path.c_str(), W_OK) == 0) {
    if (exists) target_ = std::filesystem::canonical(path);  // A symbolic link stays one.
    temporary_ = target_.parent_path() / fmt::format(".isotrope-{:08x}.part", std::random_device()());
    descriptor_ = open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (exists && descriptor_ >= 0) fchmod(descriptor_, earlier.st_mode & 0777U);
  }
  if (descriptor_ >= 0) return;
  check(errno != ENOSPC && errno != EDQUOT);
  throw InputError(fmt::format("{}: cannot write the file: {}", name_, std::strerror(errno)));
}

OutputFile::~OutputFile() {
  if (descriptor_ >= 0) close(descriptor_);
  if (!temporary_.empty()) unlink(temporary_.c_str());
}

void OutputFile::check(bool succeeded) const {
  if (!succeeded) throw SolveError(fmt::format("{}: cannot write the file: {}", name_, std::strerror(errno)));
}

void OutputFile::write(std::string_view text) {
  constexpr std::size_t flush_bytes = 1U << 16U;
  buffer_ += text;
  if (buffer_.size() >= flush_bytes) flush();
}

void OutputFile::flush() {
  for (std::string_view rest = buffer_; !rest.empty();) {
    const ssize_t written = ::write(descriptor_, rest.data(), rest.size());
    check(written >= 0 || errno == EINTR);
    if (written > 0) rest.remove_prefix(written);
  }
  buffer_.clear();
}

void OutputFile::commit() {
  flush();
  if (!temporary_.empty()) check(fsync(descriptor_) == 0);
  check(close(std::exchange(descriptor_, -1)) == 0);
  if (temporary_.empty()) return;
  check(rename(temporary_.c_str(), target_.c_str()) == 0);
  temporary_.clear();
  sync_folder(target_.parent_path());
}

void write_file(const std::filesystem::path& path, std::string_view content) {
  OutputFile file(path);
  file.write(content);
  file.commit();
}

void require_writable(const std::filesystem::path& path) {
  // To open a pipe and close it again would end its reader.
  if (std::error_code ignored; is_other(status(path, ignored)) && access(path.c_str(), W_OK) == 0) return;
  const OutputFile trial(path);
}

std::string content_of(const std::filesystem::path& path) {
  std::ostringstream content;
  content << std::ifstream(path, std::ios::binary).rdbuf();
  return content.str();
}

void make_folder(const std::filesystem::path& path) {
  std::error_code error;
  std::filesystem::create_directories(path, error);
  if (error) throw InputError(fmt::format("{}: cannot make the folder: {}", path.string(), error.message()));
}

}  // namespace isotrope
