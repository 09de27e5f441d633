// One power, with an exponent in two words.
#pragma once

#include <antideriv/kernel/entries.hpp>
#include <antideriv/simd/power_product.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

template <int>
double power_in_double(double base, const Twofold<double>& exponent) {
  PowerProduct<double> product;
  product.multiply(base, exponent.hi, exponent.lo);
  return product.value();
}

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
