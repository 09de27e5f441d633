// Gamma and beta functions, elementary where they can be.
#pragma once

#include "formula/formula.hpp"

namespace antideriv::detail {

Formula gamma_form(const Exact& p);
Formula beta_form(const Exact& p, const Exact& q);

}  // namespace antideriv::detail
