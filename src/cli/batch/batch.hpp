#pragma once

#include <iosfwd>

#include "cli/record.hpp"

namespace antideriv::cli {

/// Answers each record in order, as it goes, on `jobs` threads. Returns the number that failed.
std::size_t run_batch(std::istream& in, std::ostream& out, const Settings& settings, unsigned jobs = 1);

}  // namespace antideriv::cli
