// A definite integral as a formula in its parameters.
#pragma once

#include "definite/region.hpp"
#include "reduce/sum_solver.hpp"
#include "text/read/question.hpp"

namespace antideriv::detail {

struct DefiniteForm {
  Solution solution;
  std::vector<Formula> positive;
};

/// The draws are of the parameters of the integrand and of the limits.
DefiniteForm definite_form(const WrittenIntegrand& integrand, const Extended& from, const Extended& to,
                           const FormRequest& request, ParameterDraws& draws);

}  // namespace antideriv::detail
