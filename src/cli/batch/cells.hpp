// Undoes what spreadsheets and locales do to the text in a cell.
#pragma once

#include "cli/batch/fields.hpp"

namespace antideriv::cli {

struct CellStyle {
  char delimiter;
  bool has_decimal_commas;  ///< A limit with a comma has been seen in the file.
};

/// The cell with decimal points, and without a mark that makes it text. Throws where it has two readings.
std::string plain_cell(std::string_view cell, Field field, const CellStyle& style);

}  // namespace antideriv::cli
