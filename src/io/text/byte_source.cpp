#include "io/text/byte_source.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <string_view>

#include <fmt/core.h>
#include <iconv.h>
#include <sys/stat.h>
#include <zlib.h>

#include "isotrope/core/errors.hpp"

namespace isotrope {
namespace {

using namespace std::string_view_literals;

struct Encoding {
  const char* name;
  std::string_view mark;
  /// Which of the first four bytes are zero when the text starts in ASCII without a mark.
  std::string_view zeros;
};
constexpr std::array<Encoding, 4> wide_encodings{{{"UTF-32LE", "\xFF\xFE\0\0"sv, "x000"},
                                                  {"UTF-32BE", "\0\0\xFE\xFF"sv, "000x"},
                                                  {"UTF-16LE", "\xFF\xFE", "x0x0"},
                                                  {"UTF-16BE", "\xFE\xFF", "0x0x"}}};
constexpr std::string_view utf8_mark = "\xEF\xBB\xBF";

iconv_t open_converter(const char* from) {
  iconv_t converter = iconv_open("UTF-8", from);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    throw InputError(fmt::format("this system cannot convert from {}: save the file as UTF-8", from));
  }
  return converter;
}

/// Moves what can be converted from `in` to the end of `out`. False at an invalid character.
bool convert(iconv_t converter, std::string& in, std::string& out) {
  std::size_t left = in.size();
  std::size_t room = 3 * left;
  out.resize(out.size() + room);
  char* from = in.data();
  char* to = out.data() + out.size() - room;
  const bool valid = iconv(converter, &from, &left, &to, &room) != std::string::npos || errno != EILSEQ;
  in.erase(0, in.size() - left);
  out.resize(out.size() - room);
  return valid;
}

}  // namespace

void ByteSource::Close::operator()(gzFile_s* file) const { gzclose(file); }
void ByteSource::Close::operator()(void* converter) const { iconv_close(converter); }

ByteSource::ByteSource(std::string path) : path_(std::move(path)) {
  struct stat status {};
  if (stat(path_.c_str(), &status) == 0) {
    if (S_ISDIR(status.st_mode)) throw InputError(fmt::format("{}: this is a folder, not a file", path_));
    file_.reset(gzopen(path_.c_str(), "rbe"));
  }
  if (!file_) throw InputError(fmt::format("{}: cannot open the file: {}", path_, std::strerror(errno)));
  regular_ = S_ISREG(status.st_mode);
  compressed_ = gzdirect(file_.get()) == 0;
  detect_encoding();
  if (regular_) stored_bytes_ = status.st_size - static_cast<std::int64_t>(mark_bytes_);
}

void ByteSource::detect_encoding() {
  std::string start(16, '\0');
  start.resize(read_raw(start.data(), start.size()));
  std::string zeros = start.substr(0, 4);
  for (char& byte : zeros) byte = byte == 0 ? '0' : 'x';
  // A MATLAB file of version 4 may start as UTF-32 does, but its fourth word is 0 or 1, which is no text.
  if (start.ends_with("\0\0\0\0"sv) || start.ends_with("\1\0\0\0"sv)) zeros.clear();
  for (const auto& encoding : wide_encodings) {
    const bool marked = start.starts_with(encoding.mark);
    if (!marked && zeros != encoding.zeros) continue;
    converter_.reset(open_converter(encoding.name));
    unconverted_ = start.substr(marked ? encoding.mark.size() : 0);
    return;
  }
  if (start.starts_with(utf8_mark)) mark_bytes_ = utf8_mark.size();
  ready_ = start.substr(mark_bytes_);
}

double ByteSource::most_bytes() const {
  constexpr double widest_conversion = 1.5;  // Two bytes of UTF-16 make at most three of UTF-8.
  if (!regular_) return 0x1p62;
  return static_cast<double>(stored_bytes_) * (compressed_ ? best_deflation : 1) *
         (converter_ ? widest_conversion : 1);
}

std::size_t ByteSource::read_raw(char* out, std::size_t count) {
  const std::size_t got = gzfread(out, 1, count, file_.get());
  int code = Z_OK;
  gzerror(file_.get(), &code);
  if (code == Z_OK) return got;
  const char* cause = code == Z_BUF_ERROR ? "the gzip data are cut short" : "the gzip data are damaged";
  throw InputError(
      fmt::format("{}: cannot read the file: {}", path_, code == Z_ERRNO ? std::strerror(errno) : cause));
}

bool ByteSource::convert_more() {
  constexpr std::size_t piece = 1U << 14U;
  const std::size_t kept = unconverted_.size();
  unconverted_.resize(kept + piece);
  const std::size_t got = read_raw(unconverted_.data() + kept, piece);
  unconverted_.resize(kept + got);
  if (unconverted_.empty()) return false;
  if (!convert(converter_.get(), unconverted_, ready_) || (got == 0 && !unconverted_.empty())) {
    throw InputError(fmt::format("{}: the file starts as UTF-16 or UTF-32 text, but is not", path_));
  }
  return true;
}

std::size_t ByteSource::read(char* out, std::size_t count) {
  std::size_t done = 0;
  do {
    const std::size_t taken = ready_.copy(out + done, count - done);
    ready_.erase(0, taken);
    done += taken;
  } while (done < count && converter_ && convert_more());
  return converter_ ? done : done + read_raw(out + done, count - done);
}

void ByteSource::seek(std::int64_t offset) {
  ready_.clear();
  if (gzseek(file_.get(), offset + static_cast<std::int64_t>(mark_bytes_), SEEK_SET) < 0) {
    throw InputError(fmt::format("{}: cannot read the file: {}", path_, std::strerror(errno)));
  }
}

std::string as_utf8(std::string text) {
  for (const char* encoding : {"UTF-8", "WINDOWS-1252", "ISO-8859-1"}) {
    const std::unique_ptr<void, int (*)(iconv_t)> converter(open_converter(encoding), iconv_close);
    std::string in = text;
    std::string out;
    if (convert(converter.get(), in, out) && in.empty()) return out;
  }
  return text;
}

}  // namespace isotrope
