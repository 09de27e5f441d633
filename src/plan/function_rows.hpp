// A special function, chosen by its name, on the rows of a table.
#pragma once

#include "plan/rows.hpp"

namespace antideriv::detail {

struct FunctionJob {
  std::string name;
  bool is_complex = false;  ///< Each argument then has two columns, and the value two items.
  std::optional<std::size_t> derivative = {};  ///< The argument in which the derivative is wanted.
};

/// Throws unless the function takes as many arguments.
FirstFailure run_function(const FunctionJob& job, std::span<const InputColumn> inputs,
                          const OutputTable& out);

}  // namespace antideriv::detail
