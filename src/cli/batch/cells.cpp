#include "cli/batch/cells.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace antideriv::cli {
namespace {

bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

[[noreturn]] void ambiguous(std::string_view cell, std::string_view readings) {
  throw Error(Status::syntax, fmt::format("the cell '{}' is ambiguous: {}", cell.substr(0, 60), readings));
}

// The text with each run of digits as its length, 9 at most, and without a sign: -1,250 is "1,3".
std::string shape_of(std::string_view text) {
  std::string shape;
  for (std::size_t i = text.starts_with('-') || text.starts_with('+') ? 1 : 0; i < text.size(); ++i) {
    const bool goes_on = i > 0 && is_digit(text[i]) && is_digit(text[i - 1]);
    if (goes_on) shape.back() = static_cast<char>(std::min(shape.back() + 1, +'9'));
    if (!goes_on) shape += is_digit(text[i]) ? '1' : text[i];
  }
  return shape;
}

void refuse_ambiguous_limit(std::string_view cell, const CellStyle& style) {
  const std::string shape = shape_of(cell);
  const auto is_one_of = [&](std::initializer_list<std::string_view> shapes) {
    return std::find(shapes.begin(), shapes.end(), shape) != shapes.end();
  };
  if (is_one_of({"4-2-2", "1/1/4", "1/2/4", "2/1/4", "2/2/4", "2/2/2", "1/1/2", "4/2/2", "2.2.4", "1.1.4",
                 "2-2-4"})) {
    ambiguous(cell, "it looks like a date that a spreadsheet made of a fraction; format the column as text");
  }
  if (cell[cell.find_first_not_of("+-") % cell.size()] == '0') return;
  if ((style.delimiter != ';' && is_one_of({"1,3", "2,3", "3,3"})) ||
      (style.has_decimal_commas && is_one_of({"1.3", "2.3", "3.3"}))) {
    ambiguous(cell,
              "the mark may be for decimals or for thousands; add a decimal place, or leave the mark out");
  }
}

// With both marks in a plain number, the last one is the decimal mark.
std::string without_thousands_marks(std::string text) {
  const std::size_t last = text.find_last_of(".,");
  if (text.find_first_not_of("+-0123456789.,") != std::string::npos || last == std::string::npos) return text;
  const char other = text[last] == '.' ? ',' : '.';
  for (std::size_t mark = text.find(other); mark != std::string::npos; mark = text.find(other)) {
    if (text.find_first_of(".,", mark + 1) != mark + 4) break;
    text.erase(mark, 1);
  }
  return text;
}

bool takes_two_arguments(std::string_view before) {
  std::string name(trimmed(before.substr(before.size() - std::min<std::size_t>(before.size(), 12))));
  for (char& c : name) c = static_cast<char>(c | 0x20);
  const auto names = {"pow", "power", "surd", "nthroot", "rational", "fraction"};
  return std::any_of(names.begin(), names.end(), [&](const char* ending) { return name.ends_with(ending); });
}

// A comma between digits is a decimal mark, unless it may part the arguments of pow and its kin.
std::string with_decimal_points(std::string text, bool is_list) {
  struct Bracket {
    bool has_arguments;
    bool has_separator = false;
    std::vector<std::size_t> commas;
  };
  std::vector<Bracket> open{{is_list}};
  const auto close = [&] {
    const Bracket& bracket = open.back();
    const bool commas_separate = bracket.has_arguments && !bracket.has_separator;
    if (commas_separate && bracket.commas.size() > 1 && !is_list)
      ambiguous(text,
                "a comma may be a decimal mark or part the arguments; put a space after the one that does");
    for (const std::size_t comma : bracket.commas) text[comma] = commas_separate ? ',' : '.';
    open.pop_back();
  };
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '(' || text[i] == '[')
      open.push_back({(is_list && i == 0) || takes_two_arguments(std::string_view(text).substr(0, i))});
    if ((text[i] == ')' || text[i] == ']') && open.size() > 1) close();
    if (text[i] == ',' && i > 0 && is_digit(text[i - 1]) && is_digit(text[i + 1])) {
      open.back().commas.push_back(i);
    } else if ((text[i] == ',' || text[i] == ';') && open.back().has_arguments) {
      open.back().has_separator = true;
      text[i] = ',';
    }
  }
  while (!open.empty()) close();
  return text;
}

}  // namespace

std::string plain_cell(std::string_view cell, Field field, const CellStyle& style) {
  cell = trimmed(cell);
  if (cell.starts_with("=\"") && cell.ends_with('"') && cell.size() > 2)
    cell = cell.substr(2, cell.size() - 3);
  if (cell.starts_with('\'') || cell.starts_with('=')) cell.remove_prefix(1);
  if (cell.empty()) return {};
  if (field == Field::from || field == Field::to) {
    refuse_ambiguous_limit(cell, style);
    return with_decimal_points(without_thousands_marks(std::string(cell)), false);
  }
  const bool may_have_decimal_commas =
      style.delimiter != ',' &&
      (field == Field::integrand || field == Field::arguments || field == Field::set);
  return may_have_decimal_commas ? with_decimal_points(std::string(cell), field == Field::arguments)
                                 : std::string(cell);
}

}  // namespace antideriv::cli
