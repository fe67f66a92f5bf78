#include "io/text/text_reader.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstring>
#include <utility>

#include <fmt/core.h>

#include "isotrope/core/errors.hpp"

namespace isotrope {
namespace {

constexpr std::size_t block_bytes = peeked_bytes;

/// Whether some line ends in a carriage return alone, as on classic Mac OS.
bool has_lone_return(std::string_view text) {
  for (auto at = text.find('\r'); at != not_found && at + 1 < text.size(); at = text.find('\r', at + 1)) {
    if (text[at + 1] != '\n' && text[at + 1] != '\r') return true;
  }
  return false;
}

std::int64_t decoded_size(const ByteSource& source) {
  if (source.seekable()) return source.stored_bytes();
  ByteSource again(source.path());
  std::vector<char> block(block_bytes);
  std::int64_t size = 0;
  while (const std::size_t got = again.read(block.data(), block.size()))
    size += static_cast<std::int64_t>(got);
  return size;
}

}  // namespace

TextReader::TextReader(std::string path) : source_(std::move(path)) {
  buffer_.resize(2 * static_cast<std::size_t>(std::min<double>(source_.most_bytes() + 2, block_bytes)));
  lone_returns_ = has_lone_return(peek());
}

bool TextReader::refill() {
  std::memmove(buffer_.data(), buffer_.data() + begin_, end_ - begin_);
  buffer_offset_ = offset();
  end_ -= begin_;
  begin_ = 0;
  if (end_ > buffer_.size() / 2) buffer_.resize(2 * buffer_.size());
  const std::size_t got = source_.read(buffer_.data() + end_, buffer_.size() - end_);
  end_ += got;
  return got > 0;
}

std::string_view TextReader::peek() {
  if (unread().size() < block_bytes) refill();
  return unread().substr(0, block_bytes);
}

bool TextReader::next_line() {
  line_ = {};
  split_ = false;
  taken_ = 0;
  if (offset() >= share_end_) return false;
  const auto find_end = [&] { return lone_returns_ ? unread().find_first_of("\r\n") : unread().find('\n'); };
  std::size_t length = find_end();
  // A carriage return at the end of the block may have its line feed in the next.
  while (length == not_found || (length + 1 == unread().size() && unread().back() == '\r')) {
    if (unread().size() > longest_line) {
      fail_at(path(), line_number() + 1, fmt::format("the line is longer than {} MiB", longest_line >> 20U));
    }
    if (!refill()) break;
    length = find_end();
  }
  if (unread().empty()) return false;
  line_ = unread().substr(0, length);
  begin_ += line_.size();
  line_ended_ = begin_ < end_;
  if (line_ended_) begin_ += unread().starts_with("\r\n") ? 2 : 1;
  while (line_.ends_with('\r')) line_.remove_suffix(1);
  ++lines_;
  return true;
}

bool TextReader::next(std::string_view comments) {
  while (next_line()) {
    const std::string_view text = line();
    if (text.empty() || (comments.find(text.front()) != not_found && !is_spreadsheet_error(text))) continue;
    const bool may_be_empty = text.front() == ',' || text.front() == ';' || text.front() == '"';
    if (!may_be_empty || !fields().empty()) return true;
  }
  return false;
}

void TextReader::require_next(std::string_view what, std::string_view comments) {
  if (!next(comments)) fail(fmt::format("the file ends before {}", what));
}

void TextReader::put_back() {
  if (line_.data() == nullptr) return;
  begin_ = line_.data() - buffer_.data();
  line_ = {};
  --lines_;
}

std::int64_t TextReader::line_number() const {
  if (counted_from_ > 0) {
    TextReader start(path());
    while (start.offset() < counted_from_ && start.next_line()) ++lines_;
    counted_from_ = 0;
  }
  return lines_;
}

void TextReader::cut_comment(std::string_view starts) {
  std::size_t start = not_found;
  for (const char mark : starts) start = std::min(start, line_.find(mark));
  if (start == not_found || is_spreadsheet_error(line_.substr(start))) return;
  line_ = line_.substr(0, start);
  split_ = false;
}

std::span<const std::string_view> TextReader::fields() {
  if (!split_) split_fields(line_, fields_);
  split_ = true;
  return fields_;
}

std::string_view TextReader::word(std::string_view what) {
  if (!has_field()) fail(fmt::format("expected {} after {}", what, excerpt(line())));
  return fields_[taken_++];
}

std::int64_t TextReader::integer(std::string_view what, std::int64_t least, std::int64_t most) {
  const std::int64_t value = integer(what);
  if (value < least || value > most) {
    fail(fmt::format("expected {} from {} to {}, found {}", what, least, most, value));
  }
  return value;
}

void TextReader::end_of_line() {
  if (!has_field()) return;
  fail(fmt::format("expected {} field{}, found {} in {}", taken_, taken_ == 1 ? "" : "s", fields_.size(),
                   excerpt(line())));
}

double TextReader::to_real(std::string_view text, std::string_view what) const {
  const auto value = parse_real(text);
  if (!value) fail(fmt::format("expected {}, found {}, which is not a finite number", what, excerpt(text)));
  return *value;
}

void TextReader::note_length(std::string_view value) {
  constexpr std::size_t printed_length = 10;  // People type fewer digits.
  const std::size_t length = value.size() - (value.starts_with('-') || value.starts_with('+') ? 1 : 0);
  if (!line_ended_ && value_lengths_[0] == value_lengths_[1] && length < value_lengths_[0]) {
    fail(fmt::format("the file seems to be cut short inside {}: if that number is whole, end the line",
                     excerpt(value)));
  }
  // In 1.5e+03 and 1.5e+003 the exponent's letter is the fourth or the fifth character from the end.
  const bool printed =
      length >= printed_length && (value[value.size() - 4] > '9' || value[value.size() - 5] > '9');
  value_lengths_ = {printed ? length : 0, value_lengths_[0]};
}

double TextReader::to_value(std::string_view text, std::string_view what) {
  note_length(text);
  return to_real(text, what);
}

bool TextReader::take_plain(std::span<std::int64_t> integers, std::span<double> values) {
  const char* at = line_.data();
  const char* const end = at + line_.size();
  const auto take = [&](auto& number) {
    while (at != end && *at == ' ') ++at;
    const auto [stop, error] = std::from_chars(at, end, number);
    const std::string_view text(std::exchange(at, stop), stop);
    return error == std::errc() ? text : std::string_view();
  };
  bool commas = false;
  for (std::int64_t& integer : integers) {
    if (take(integer).empty()) return false;
    if (at == end) continue;
    // A comma after a blank may be a decimal comma.
    if (&integer == integers.data()) commas = *at == ',';
    if (*at++ != (commas ? ',' : ' ')) return false;
  }
  for (double& value : values) {
    const std::string_view text = take(value);
    if (text.empty() || !std::isfinite(value) || (at != end && *at != ' ')) return false;
    note_length(text);
  }
  while (at != end && *at == ' ') ++at;
  return at == end;
}

std::int64_t TextReader::to_integer(std::string_view text, std::string_view what) const {
  const auto value = parse_integer(text);
  if (!value)
    fail(fmt::format("expected {}, found {}, which is not a plain whole number", what, excerpt(text)));
  return *value;
}

void TextReader::read_bytes(void* out, std::size_t count, std::string_view what) {
  binary_ = true;
  line_ = {};
  split_ = false;
  for (std::size_t done = 0; done < count;) {
    if (unread().empty() && !refill()) fail(fmt::format("the file ends before {}", what));
    const std::size_t copied = unread().copy(static_cast<char*>(out) + done, count - done);
    begin_ += copied;
    done += copied;
  }
}

void TextReader::require_room(std::int64_t count, double bytes_each, std::string_view what) const {
  if (count < 0 || static_cast<double>(count) * bytes_each > source_.most_bytes()) {
    fail(fmt::format("the header promises {} {}, which a file of {} bytes cannot hold", count, what,
                     source_.stored_bytes()));
  }
}

std::size_t TextReader::safe_capacity(std::int64_t count, double bytes_each) const {
  const double most = static_cast<double>(source_.stored_bytes()) / bytes_each;
  return static_cast<std::size_t>(std::clamp(static_cast<double>(count), 0.0, most));
}

void TextReader::skip_to(std::int64_t target) {
  const auto buffered = [&] { return target <= buffer_offset_ + static_cast<std::int64_t>(end_); };
  if (!buffered() && source_.seekable()) {
    source_.seek(target);
    buffer_offset_ = target;
    end_ = 0;
  }
  while (!buffered()) {
    begin_ = end_;
    if (!refill()) return;
  }
  begin_ = target - buffer_offset_;
}

void TextReader::keep_share(int part, int parts) {
  if (parts == 1) return;
  const std::int64_t start = offset();
  const std::int64_t each = (decoded_size(source_) - start) / parts + 1;
  if (part > 0) {
    // The line that holds the byte before the share belongs to the part before.
    skip_to(start + part * each - 1);
    counted_from_ = offset();
    lines_ = -1;
    next_line();
    counted_from_ = offset();
    lines_ = 0;
  }
  share_end_ = start + (part + 1) * each;
}

void TextReader::fail(std::string_view cause) const {
  if (binary_) fail_at(path(), fmt::format("byte {}: {}", offset(), cause));
  fail_at(path(), line_number(), cause);
}

std::string read_text(const std::string& path, std::size_t most_bytes) {
  TextReader in(path);
  std::string text;
  while (in.next_line()) {
    text.append(in.raw_line()).push_back('\n');
    if (text.size() > most_bytes) in.fail(fmt::format("the file is longer than {} KiB", most_bytes >> 10U));
  }
  return as_utf8(std::move(text));
}

}  // namespace isotrope
