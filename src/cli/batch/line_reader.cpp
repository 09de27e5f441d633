#include "cli/batch/line_reader.hpp"

#include <antideriv/result.hpp>
#include <utility>

namespace antideriv::cli {

// A byte-order mark names the encoding. Without one, zero bytes do, since a file starts with an ASCII
// character.
LineReader::LineReader(std::istream& in) : in_(*in.rdbuf()) {
  using namespace std::string_view_literals;
  std::string start;
  while (start.size() < 4 && in_.sgetc() != EOF) start += static_cast<char>(in_.sbumpc());
  const auto is_zero = [&](std::size_t i) { return i < start.size() && start[i] == 0; };
  if (start.starts_with("PK\x03\x04") || start.starts_with("\xd0\xcf\x11\xe0") ||
      start.starts_with("\x1f\x8b")) {
    throw Error(Status::syntax, "the file is a workbook or an archive; save it as CSV or unpack it");
  }
  is_big_endian_ = is_zero(0) || start.starts_with("\xfe\xff"sv);
  if ((is_zero(0) && is_zero(1)) || (is_zero(2) && is_zero(3))) {
    unit_bytes_ = 4;
  } else if (is_big_endian_ || is_zero(1) || start.starts_with("\xff\xfe"sv)) {
    unit_bytes_ = 2;
  }
  unread_.assign(start.rbegin(), start.rend());
}

int LineReader::next_byte() {
  if (unread_.empty()) return in_.sbumpc();
  const auto byte = static_cast<unsigned char>(unread_.back());
  unread_.pop_back();
  return byte;
}

long LineReader::next_unit() {
  long unit = 0;
  for (int i = 0; i < unit_bytes_; ++i) {
    const long byte = next_byte();
    if (byte < 0) return -1;
    unit = is_big_endian_ ? unit << 8 | byte : unit | byte << (8 * i);
  }
  return unit;
}

void LineReader::append(std::string& text, long unit) {
  if (unit_bytes_ == 1 || unit < 0x80) return text.push_back(static_cast<char>(unit));
  if (unit_bytes_ == 2 && unit >= 0xd800 && unit < 0xdc00) {
    const long low = next_unit();
    unit = low >= 0xdc00 && low < 0xe000 ? 0x10000 + ((unit - 0xd800) << 10) + (low - 0xdc00) : 0xfffd;
  }
  if (unit > 0x10ffff || (unit >= 0xd800 && unit < 0xe000)) unit = 0xfffd;
  const int more = unit < 0x800 ? 1 : unit < 0x10000 ? 2 : 3;
  text.push_back(static_cast<char>((0xff80 >> more) | (unit >> (6 * more))));
  for (int i = more - 1; i >= 0; --i) text.push_back(static_cast<char>(0x80 | ((unit >> (6 * i)) & 0x3f)));
}

int LineReader::peek(std::size_t offset) {
  while (decoded_.size() <= taken_ + offset) {
    const long unit = next_unit();
    if (unit < 0) return -1;
    append(decoded_, unit);
  }
  return static_cast<unsigned char>(decoded_[taken_ + offset]);
}

int LineReader::take() {
  if (unit_bytes_ == 1 && decoded_.empty()) return next_byte();
  const int byte = peek();
  if (byte >= 0 && ++taken_ == decoded_.size()) {
    decoded_.clear();
    taken_ = 0;
  }
  return byte;
}

std::optional<Line> LineReader::next() {
  Line line;
  for (int byte = take(); byte >= 0; byte = take()) {
    if (std::exchange(follows_return_, byte == '\r') && byte == '\n') continue;
    if (byte == '\n' || byte == '\r') return line;
    line.is_cut = line.text.size() >= max_line_bytes;
    if (!line.is_cut) line.text += static_cast<char>(byte);
  }
  return line.text.empty() ? std::nullopt : std::optional(line);
}

}  // namespace antideriv::cli
