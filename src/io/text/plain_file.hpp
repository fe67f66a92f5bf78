/// For the libraries that open a file themselves.
#pragma once

#include <memory>

#include "io/text/text_reader.hpp"

namespace isotrope {

/// The reader's own file or, if that is gzipped or a pipe, an unpacked copy that goes away.
class PlainFile {
 public:
  explicit PlainFile(TextReader& in);

  [[nodiscard]] const std::string& path() const { return path_; }

 private:
  std::string path_;
  std::unique_ptr<const char, int (*)(const char*)> copy_;
};

}  // namespace isotrope
