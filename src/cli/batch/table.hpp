// CSV and TSV with a header, as spreadsheets save them.
#pragma once

#include "cli/batch/fields.hpp"
#include "cli/batch/line_reader.hpp"

namespace antideriv::cli {

class Table {
 public:
  /// The table whose header this line is, if it names the column `integrand` or `function`.
  static std::optional<Table> with_header(std::string_view line);

  /// Nothing at the end. Empty rows, comments and repeats of the header are passed over.
  std::optional<Record> next(LineReader& lines);

  [[nodiscard]] std::string header(const Settings& settings) const;
  [[nodiscard]] std::string row(const Record& record, const Answer& answer, const Settings& settings) const;

 private:
  Table(char delimiter, std::vector<std::optional<Field>> columns)
      : delimiter_(delimiter), columns_(std::move(columns)) {}

  Record record_of(const std::vector<std::string>& cells);
  [[nodiscard]] std::string text_cell(const std::string& text) const;

  char delimiter_;
  std::vector<std::optional<Field>> columns_;
  bool has_decimal_commas_ = false;  // So far.
};

}  // namespace antideriv::cli
