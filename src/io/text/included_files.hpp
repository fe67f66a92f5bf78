/// A deck together with the files that it includes.
#pragma once

#include <memory>

#include "io/text/text_reader.hpp"

namespace isotrope {

class IncludedFiles {
 public:
  explicit IncludedFiles(TextReader& deck) : deck_(deck) {}

  /// The file that holds the current line.
  [[nodiscard]] TextReader& current() const { return open_.empty() ? deck_ : *open_.back(); }
  /// As TextReader::next. At the end of an included file it goes on in the one that includes it.
  bool next(std::string_view comments = {});
  /// Makes the file's lines the next. It is looked for beside the deck, and then beside the current file.
  void include(std::string name);

 private:
  TextReader& deck_;
  std::vector<std::unique_ptr<TextReader>> open_;
  int count_ = 0;
};

}  // namespace isotrope
