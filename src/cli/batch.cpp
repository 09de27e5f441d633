#include "cli/batch.hpp"

#include <iostream>

#include "cli/batch_file.hpp"

namespace antideriv::cli {

std::size_t run_batch(std::istream& in, std::ostream& out, const Settings& settings) {
  BatchFile file(in);
  out << file.header(settings) << std::flush;
  std::size_t failures = 0;
  while (const std::optional<Record> record = file.next()) {
    const Answer result = answer(*record, settings);
    if (result.fault) ++failures;
    out << file.line(*record, result, settings) << std::flush;
  }
  return failures;
}

}  // namespace antideriv::cli
