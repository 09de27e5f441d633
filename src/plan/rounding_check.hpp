// Finds the items of a block that the rounding of the pattern's numbers may have spoilt.
#pragma once

#include "plan/pattern_run.hpp"

namespace antideriv::detail {

/// The most by which an answer may move when its numbers move by an ulp, which is twice their rounding.
inline double allowed_change(double size, double estimate) {
  return std::max(300 * 0x1p-52 * size, 2 * estimate);
}

/// Each such item becomes the failure `needs_text`, and the others' estimates come to cover the rounding.
void check_rounding(const Pattern& pattern, const Job& job, PatternRun& run, const RoundedRows& rows,
                    const Request<double>& request, std::span<Result<double>> results);

}  // namespace antideriv::detail
