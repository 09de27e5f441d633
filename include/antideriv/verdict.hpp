#pragma once

#include <complex>

namespace antideriv {

enum class Verdict {
  agrees,
  differs,
  inconclusive,  ///< The quadrature did not reach six digits, or there is no value to compare.
};

/// What `check` found.
struct Check {
  Verdict verdict = Verdict::inconclusive;
  std::complex<long double> quadrature;
  long double error = 0;  ///< The quadrature's own estimate.
  long double scale = 0;  ///< The integral of the absolute value, summed over the terms.
};

}  // namespace antideriv
