// The input fields of a batch, in any format.
#pragma once

#include "cli/record.hpp"

namespace antideriv::cli {

enum class Field { id, integrand, from, to, principal_value, function, arguments, set, variable, diff };

/// Whatever the letter case, the padding, and the spaces or hyphens in place of underscores.
std::optional<Field> field_named(std::string_view name);

/// A value that the field cannot take becomes the record's fault.
void set_field(Record& record, Field field, const std::string& text);

/// Commas or semicolons outside brackets part the arguments; the list may stand in square brackets.
std::vector<std::string> split_arguments(std::string_view text);

/// Without spaces, no-break spaces and byte-order marks at its ends.
std::string_view trimmed(std::string_view text);

}  // namespace antideriv::cli
