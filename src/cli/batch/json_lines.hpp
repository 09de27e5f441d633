#pragma once

#include <string_view>

#include "cli/record.hpp"

namespace antideriv::cli {

/// A JSON number keeps all its digits. What cannot be read becomes the record's fault.
Record read_json_record(std::string_view line);

/// The answer's members, without the braces.
std::string json_members(const Answer& answer, const Settings& settings);

std::string json_line(const Record& record, const Answer& answer, const Settings& settings);

/// A quoted JSON string; bytes that are not UTF-8 become U+FFFD.
std::string json_string(std::string_view text);

}  // namespace antideriv::cli
