// A number with its derivative in one direction.
#pragma once

namespace antideriv::detail {

template <class Z>
struct Dual {
  Z value{}, slope{};

  friend Dual operator+(const Dual& a, const Dual& b) { return {a.value + b.value, a.slope + b.slope}; }
  friend Dual operator-(const Dual& a, const Dual& b) { return {a.value - b.value, a.slope - b.slope}; }
  Dual& operator+=(const Dual& other) { return *this = *this + other; }
  friend Dual operator/(const Dual& a, const Dual& b) {
    const Z quotient = a.value / b.value;
    return {quotient, (a.slope - quotient * b.slope) / b.value};
  }

  /// Other is Z, or the real numbers under a complex Z.
  template <class Other>
  Dual operator*(const Dual<Other>& other) const {
    return {value * other.value, value * other.slope + slope * other.value};
  }
  template <class Other>
  [[nodiscard]] Dual times(const Other& constant) const {
    return {value * constant, slope * constant};
  }
  template <class Other>
  [[nodiscard]] Dual over(const Other& constant) const {
    return {value / constant, slope / constant};
  }
  [[nodiscard]] Dual plus(int whole) const { return {value + Z(whole), slope}; }
};

}  // namespace antideriv::detail
