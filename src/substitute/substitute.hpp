// The stage before the normal form: substitutes until each piece of the range is in the engines' class.
#pragma once

#include "substitute/change.hpp"
#include "text/read/inputs.hpp"

namespace antideriv::detail {

/// Whether the error is of the method and not of the question, so that another way may succeed.
inline bool is_refusal(const Error& error) {
  return error.status() == Status::unsupported || error.status() == Status::limit;
}

/// Throws `unsupported` or `limit` for a piece that needs a further substitution.
using Accept = std::function<void(SubstitutedPiece&)>;

/// For from <= to. With `wants_formula` each way that the first substitution offers, and else one.
Alternatives substituted(SubstitutedPiece whole, const SubstitutionContext& context, const Accept& accept);

/// The question as sums over segments, in its own variable where that can be had.
Integral integral_of(const Question& question, Engine engine, bool principal_value = false);

}  // namespace antideriv::detail
