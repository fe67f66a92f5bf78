/// The one reader of text files. It undoes gzip, encodings and line ends, splits lines into fields, and makes
/// messages that name the file and the line. It holds one block of the file at a time.
///
///     TextReader in(path);
///     while (in.next("#")) {
///       const auto label = in.integer("a node label");
///       const double x = in.real("the coordinate x");
///       in.end_of_line();
///     }
#pragma once

#include <array>
#include <limits>
#include <span>
#include <type_traits>

#include "core/failure.hpp"
#include "io/text/byte_source.hpp"
#include "io/text/fields.hpp"

namespace isotrope {

inline constexpr std::size_t longest_line = 1U << 24U;
inline constexpr std::size_t peeked_bytes = 1U << 16U;

/// Every failure is an InputError. Views into a line last until the reader moves on.
class TextReader {
 public:
  explicit TextReader(std::string path);

  [[nodiscard]] const std::string& path() const { return source_.path(); }
  [[nodiscard]] const ByteSource& source() const { return source_; }
  /// Up to `peeked_bytes` of what follows, without moving on. Ends the current line's life.
  std::string_view peek();

  /// Whether no byte follows. Ends the current line's life too.
  bool at_end() { return unread().empty() && !refill(); }

  /// Moves to the next line, whatever it holds. False at the end of the file.
  bool next_line();
  /// Moves to the next line that holds more than blanks and separators, and that does not start with one of
  /// the characters in `comments`.
  bool next(std::string_view comments = {});
  /// The same, and fails at the end of the file: "the file ends before `what`".
  void require_next(std::string_view what, std::string_view comments = {});
  /// Makes the next move stay on the current line.
  void put_back();

  /// The current line without its line end, and the same without blanks at either end.
  [[nodiscard]] std::string_view raw_line() const { return line_; }
  [[nodiscard]] std::string_view line() const { return trimmed(line_); }
  /// From 1. After `keep_share`, the first call reads the file up to the share.
  [[nodiscard]] std::int64_t line_number() const;
  /// Drops the rest of the current line from the first of these characters on.
  void cut_comment(std::string_view starts);

  /// All fields of the current line, as `split_fields` finds them.
  std::span<const std::string_view> fields();
  /// Whether the line has fields that were not taken yet.
  bool has_field() { return taken_ < fields().size(); }
  /// These take the line's next field. `what` completes "expected …": "a node label".
  std::string_view word(std::string_view what);
  double real(std::string_view what) { return to_real(word(what), what); }
  std::int64_t integer(std::string_view what) { return to_integer(word(what), what); }
  std::int64_t integer(std::string_view what, std::int64_t least, std::int64_t most);
  /// Fails if fields are left.
  void end_of_line();
  /// For text that the caller cut from the line.
  [[nodiscard]] double to_real(std::string_view text, std::string_view what) const;
  [[nodiscard]] std::int64_t to_integer(std::string_view text, std::string_view what) const;
  /// `to_real` for a matrix's values. It also notices a file that breaks off inside its last number: one
  /// without a line end, and shorter than the equally long numbers with exponents before it.
  double to_value(std::string_view text, std::string_view what);
  double value(std::string_view what) { return to_value(word(what), what); }
  /// Takes a whole line of integers and then values in one pass, if they are spelled as C prints them. If
  /// not, it returns false, and the line is still there to be read field by field.
  bool take_plain(std::span<std::int64_t> integers, std::span<double> values);

  /// The bytes after the current line, for binary sections. Lines may follow them.
  void read_bytes(void* out, std::size_t count, std::string_view what);
  /// The same as a function, for `read_binary_numbers`.
  auto bytes_of(std::string what) {
    return [this, name = std::move(what)](char* out, std::size_t count) { read_bytes(out, count, name); };
  }
  template <class T>
  T binary(std::string_view what) {
    static_assert(std::is_trivially_copyable_v<T>);
    T value;
    read_bytes(&value, sizeof value, what);
    return value;
  }

  /// Fails if the file is too short for `count` items of at least `bytes_each`; `what` is "nodes", say. Call
  /// it on every count in a header. A gzip file may still hold far fewer, so reserve only `safe_capacity`.
  void require_room(std::int64_t count, double bytes_each, std::string_view what) const;
  [[nodiscard]] std::size_t safe_capacity(std::int64_t count, double bytes_each) const;

  /// From here on, yields only the lines that start in part `part` of `parts` equal parts of the rest.
  /// Not for a pipe.
  void keep_share(int part, int parts);

  /// Throws "path:line: cause", or "path: byte N: cause" once binary data have been read.
  [[noreturn]] void fail(std::string_view cause) const;

 private:
  [[nodiscard]] std::int64_t offset() const { return buffer_offset_ + static_cast<std::int64_t>(begin_); }
  [[nodiscard]] std::string_view unread() const { return {buffer_.data() + begin_, end_ - begin_}; }
  void note_length(std::string_view value);
  bool refill();
  void skip_to(std::int64_t target);

  ByteSource source_;
  std::vector<char> buffer_;
  std::int64_t buffer_offset_ = 0;
  std::size_t begin_ = 0;
  std::size_t end_ = 0;
  std::int64_t share_end_ = std::numeric_limits<std::int64_t>::max();
  /// `lines_` counts from this offset on.
  mutable std::int64_t counted_from_ = 0;
  mutable std::int64_t lines_ = 0;
  bool lone_returns_ = false;
  bool binary_ = false;
  bool line_ended_ = true;
  /// The unsigned lengths of the last two values, or 0 for one without an exponent.
  std::array<std::size_t, 2> value_lengths_{};

  std::string_view line_;
  std::vector<std::string_view> fields_;
  bool split_ = false;
  std::size_t taken_ = 0;
};

/// A whole small file as UTF-8, each line ended by '\n'. Refuses more than `most_bytes`.
std::string read_text(const std::string& path, std::size_t most_bytes);

}  // namespace isotrope
