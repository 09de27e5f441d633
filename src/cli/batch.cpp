#include "cli/batch.hpp"

#include <iostream>

#include "cli/fields.hpp"
#include "cli/json_lines.hpp"

namespace antideriv::cli {

std::size_t run_batch(std::istream& in, std::ostream& out, const Settings& settings) {
  std::size_t failures = 0;
  for (std::string line; std::getline(in, line);) {
    if (trimmed(line).empty()) continue;
    const Record record = read_json_record(line);
    const Answer result = answer(record, settings);
    if (result.fault) ++failures;
    out << json_line(record, result, settings) << std::flush;
  }
  return failures;
}

}  // namespace antideriv::cli
