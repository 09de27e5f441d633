// Seeded hard integrals: close roots, short and long ranges, roots just outside the range, large and
// nearly whole exponents, extreme scales, principal values and many waves.
#pragma once

#include "support/cases.hpp"

namespace cases {

struct HardCase {
  enum class Family { trilinear, trinomial, general };
  struct Power {
    std::vector<double> base;
    Rational exponent;
  };

  Family family = Family::general;
  const char* kind = "";
  TrilinearCase trilinear;
  TrinomialCase trinomial;
  std::vector<Power> powers;
  double rate = 0, frequency = 0;
  double from = 0, to = 1;
  bool principal_value = false;

  [[nodiscard]] std::string text() const;
  /// An integrand whose integral is the scale, up to a factor of pi/2 for a wave.
  [[nodiscard]] std::string size_text() const;

 private:
  [[nodiscard]] std::string powers_text() const;
};

/// Every number is exact in a type with this many bits, 24 or 53, and no limit is within rounding of a root
/// that it is not on.
HardCase hard_case(Random& random, int bits);

}  // namespace cases
