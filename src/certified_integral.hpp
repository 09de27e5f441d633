#pragma once

#include "text/read/inputs.hpp"

namespace antideriv::detail {

/// certified::integrate for a question that has been read. The options' names and `diff` are not used.
std::pair<ComplexBall, Method> proved_integral(const Question& question, const certified::Options& options);

}  // namespace antideriv::detail
