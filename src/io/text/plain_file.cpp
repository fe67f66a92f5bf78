#include "io/text/plain_file.hpp"

#include <filesystem>
#include <fstream>

#include <unistd.h>

namespace isotrope {

PlainFile::PlainFile(TextReader& in) : path_(in.path()), copy_(nullptr, unlink) {
  if (in.source().seekable()) return;
  path_ = std::filesystem::temp_directory_path() / "isotrope-XXXXXX";
  const int descriptor = mkstemp(path_.data());
  if (descriptor < 0) fail_at(in.path(), "cannot make a temporary file to unpack it");
  close(descriptor);
  copy_.reset(path_.c_str());
  std::ofstream out(path_, std::ios::binary);
  for (std::string block; out && !(block = in.peek()).empty(); out << block)
    in.read_bytes(block.data(), block.size(), "");
  if (!out.flush()) fail_at(in.path(), "there is no room to unpack it in " + path_);
}

}  // namespace isotrope
