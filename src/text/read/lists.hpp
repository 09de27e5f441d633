// Lists of arguments and of assignments, as one text.
#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace antideriv::detail {

/// Commas or semicolons outside brackets part the arguments; the list may stand in square brackets.
std::vector<std::string> split_arguments(std::string_view text);

/// Without spaces, no-break spaces and byte-order marks at its ends.
std::string_view trimmed(std::string_view text);

/// Adds the values of a list such as "a=1,m=2/7". A name must not stand twice among all lists.
void add_assignments(std::string_view list, std::map<std::string, std::string>& values);

}  // namespace antideriv::detail
