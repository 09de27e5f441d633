#pragma once

#include <string>

#include "cli/plot/curves.hpp"

namespace antideriv::cli {

/// The integrand above its antiderivative, with axes and the singular points. The texts are the user's own.
std::string svg_of(const Curves& curves, const std::string& integrand, const std::string& from,
                   const std::string& variable);

}  // namespace antideriv::cli
