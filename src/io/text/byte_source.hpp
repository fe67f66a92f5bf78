/// The bytes of a file, with gzip undone and UTF-16 or UTF-32 turned into UTF-8.
#pragma once

#include <cstdint>
#include <memory>
#include <string>

struct gzFile_s;

namespace isotrope {

class ByteSource {
 public:
  /// The most bytes that one byte of a zlib or gzip stream can stand for.
  static constexpr double best_deflation = 1032;

  /// Throws InputError if the file cannot be read, as the other members do.
  explicit ByteSource(std::string path);

  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] bool compressed() const { return compressed_; }
  /// False for a pipe, which can be read only once.
  [[nodiscard]] bool regular() const { return regular_; }
  /// Whether the bytes are those on the disk, so that `seek` works.
  [[nodiscard]] bool seekable() const { return regular_ && !compressed_ && !converter_; }
  /// The size on the disk, less a byte-order mark. 0 for a pipe.
  [[nodiscard]] std::int64_t stored_bytes() const { return stored_bytes_; }
  /// No file of this size and kind yields more.
  [[nodiscard]] double most_bytes() const;

  /// Fills `out` with `count` bytes, or fewer at the end of the file.
  std::size_t read(char* out, std::size_t count);
  void seek(std::int64_t offset);

 private:
  struct Close {
    void operator()(gzFile_s* file) const;
    void operator()(void* converter) const;
  };

  std::size_t read_raw(char* out, std::size_t count);
  void detect_encoding();
  bool convert_more();

  std::string path_;
  std::unique_ptr<gzFile_s, Close> file_;
  std::unique_ptr<void, Close> converter_;
  bool regular_ = false;
  bool compressed_ = false;
  std::int64_t stored_bytes_ = 0;
  std::size_t mark_bytes_ = 0;
  std::string unconverted_;
  std::string ready_;
};

/// Text that is not valid UTF-8 is taken to be Windows-1252.
std::string as_utf8(std::string text);

}  // namespace isotrope
