// --check: the quadrature of <antideriv/check.hpp> on an exact question.
#pragma once

#include "cli/record.hpp"
#include "text/inputs.hpp"

namespace antideriv::cli {

struct CheckReport {
  std::string value, imag, error;
  std::string verdict;
  bool differs = false;
};

CheckReport check_by_quadrature(const detail::Question& question, const Answer& answer);

}  // namespace antideriv::cli
