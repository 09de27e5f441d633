#pragma once

#include <cstdint>

namespace antideriv {

/// An exact exponent: `Rational{-1, 3}`. A zero denominator is a `domain` error when it is used.
struct Rational {
  std::int64_t numerator = 0;
  std::int64_t denominator = 1;
};

}  // namespace antideriv
