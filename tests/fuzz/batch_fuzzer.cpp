// Any bytes as a batch file. Every line that is written back has to be one JSON object, or a table's row.
#include <nlohmann/json.hpp>
#include <sstream>

#include "cli/batch/batch_file.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) try {
  using namespace antideriv::cli;
  std::istringstream in(std::string(reinterpret_cast<const char*>(data), size));
  BatchFile file(in);
  const bool is_json = file.header({}).empty();
  while (const auto record = file.next()) {
    const Answer echo{
        .value = "1", .imag = "0", .antiderivative = record->integrand.value_or(""), .fault = record->fault};
    const std::string line = file.line(*record, echo, {.closed_form = true});
    if (is_json ? !nlohmann::json::accept(line) : line.find_first_of("=+@") == 0) std::abort();
  }
  return 0;
} catch (const antideriv::Error&) {
  return 0;
}
