// The input fields of a batch, in any format.
#pragma once

#include "cli/record.hpp"

namespace antideriv::cli {

enum class Field { id, integrand, from, to, principal_value, function, arguments, set, variable, diff };

/// Whatever the letter case, the padding, and the spaces or hyphens in place of underscores.
std::optional<Field> field_named(std::string_view name);

/// A value that the field cannot take becomes the record's fault.
void set_field(Record& record, Field field, const std::string& text);

}  // namespace antideriv::cli
