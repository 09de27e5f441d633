// The antiderivative of an integrand that needs a substitution.
#pragma once

#include "definite/region.hpp"
#include "reduce/symbolic_form.hpp"

namespace antideriv::detail {

struct SubstitutedForm : SymbolicAntiderivative {
  Extended from = {0, -1}, to = {0, 1};
  bool spans_interval = true;  ///< Otherwise the conditions restrict x.
  bool is_real = true;
};

/// The proved integral between two limits, which are given as text.
using ProvedBetween =
    std::function<ComplexBall(const ParameterValues&, const std::string&, const std::string&)>;

/// `refusal` is why it has none in its own variable. Without parameters, `at` picks the interval.
SubstitutedForm substituted_form(const WrittenIntegrand& integrand, const std::optional<Exact>& at,
                                 const FormRequest& request, const ProvedBetween& proved,
                                 const Error& refusal);

}  // namespace antideriv::detail
