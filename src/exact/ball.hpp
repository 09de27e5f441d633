// Arb's real balls with operators. A ball remembers its precision, and a result takes the larger one.
#pragma once

#include <algorithm>
#include <antideriv/number/complex.hpp>

#include "exact/flint.hpp"
#include "exact/interrupt.hpp"

namespace antideriv::detail {

/// Rounded up, since they turn bounds into counts of bits.
constexpr double bits_per_nat = 1.45;
constexpr double bits_per_digit = 3.3220;

class Ball {
 public:
  Ball() = default;
  Ball(slong whole) { arb_set_si(value_, whole); }  // NOLINT(google-explicit-constructor)
  Ball(const arb_struct* value, slong bits) : bits_(bits) { arb_set(value_, value); }
  Ball(const fmpz* whole, slong bits) : bits_(bits) { arb_set_fmpz(value_, whole); }
  Ball(const fmpq* ratio, slong bits) : bits_(bits) { arb_set_fmpq(value_, ratio, bits); }

  /// Calls fill(result, bits).
  template <class Fill>
  static Ball from(slong bits, Fill fill) {
    constexpr slong slow_bits = 2048;  // From here on a poll costs nothing beside the operation.
    if (bits > slow_bits) InterruptScope::poll();
    Ball result;
    result.bits_ = bits;
    fill(static_cast<arb_struct*>(result.value_), bits);
    return result;
  }
  static Ball pi(slong bits) { return from(bits, arb_const_pi); }
  static Ball of_double(double value) {
    return from(64, [&](arb_struct* result, slong /*bits*/) { arb_set_d(result, value); });
  }

  [[nodiscard]] const arb_struct* get() const { return value_; }
  [[nodiscard]] slong bits() const { return bits_; }
  [[nodiscard]] bool is_positive() const { return arb_is_positive(value_) != 0; }
  [[nodiscard]] bool is_negative() const { return arb_is_negative(value_) != 0; }
  [[nodiscard]] bool is_finite() const { return arb_is_finite(value_) != 0; }
  [[nodiscard]] slong accurate_bits() const { return arb_rel_accuracy_bits(value_); }
  [[nodiscard]] double rough() const { return arf_get_d(&value_->mid, ARF_RND_NEAR); }
  /// About log2 of the largest |value|.
  [[nodiscard]] double log2_size() const {
    if (!is_finite()) return HUGE_VAL;
    Magnitude size;
    arb_get_mag(size, value_);
    return mag_is_zero(size) != 0  ? -HUGE_VAL
           : mag_is_inf(size) != 0 ? HUGE_VAL
                                   : mag_get_d_log2_approx(size);
  }
  [[nodiscard]] Ball with_bits(slong bits) const {
    return from(bits, [&](arb_struct* result, slong precision) { arb_set_round(result, value_, precision); });
  }
  /// Widens the ball by the largest |error|.
  void widen(const Ball& error) { arb_add_error(value_, error.value_); }

  template <class Function>
  [[nodiscard]] Ball apply(Function function) const {
    return from(bits_, [&](arb_struct* result, slong bits) { function(result, get(), bits); });
  }
  template <class Function>
  [[nodiscard]] Ball apply(Function function, const Ball& other) const {
    return from(std::max(bits_, other.bits_),
                [&](arb_struct* result, slong bits) { function(result, get(), other.get(), bits); });
  }

  friend Ball operator+(const Ball& a, const Ball& b) { return a.apply(arb_add, b); }
  friend Ball operator-(const Ball& a, const Ball& b) { return a.apply(arb_sub, b); }
  friend Ball operator*(const Ball& a, const Ball& b) { return a.apply(arb_mul, b); }
  friend Ball operator/(const Ball& a, const Ball& b) { return a.apply(arb_div, b); }
  friend Ball operator-(Ball a) {
    arb_neg(a.value_, a.value_);
    return a;
  }
  Ball& operator+=(const Ball& other) { return *this = *this + other; }
  Ball& operator*=(const Ball& other) { return *this = *this * other; }
  /// The same midpoint and radius.
  friend bool operator==(const Ball& a, const Ball& b) { return arb_equal(a.value_, b.value_) != 0; }
  /// Certainly less.
  friend bool operator<(const Ball& a, const Ball& b) { return arb_lt(a.value_, b.value_) != 0; }

  friend Ball abs(Ball a) {
    arb_abs(a.value_, a.value_);
    return a;
  }
  /// An exact number that is at least |a|; infinite if a is not finite.
  friend Ball upper_bound(const Ball& a) {
    return from(64, [&](arb_struct* bound, slong bits) {
      if (a.is_finite()) {
        arb_get_abs_ubound_arf(&bound->mid, a.get(), bits);
      } else {
        arb_pos_inf(bound);
      }
    });
  }
  friend Ball ldexp(Ball a, slong bits) {
    arb_mul_2exp_si(a.value_, a.value_, bits);
    return a;
  }
  friend Ball sqrt(const Ball& a) { return a.apply(arb_sqrtpos); }
  friend Ball exp(const Ball& a) { return a.apply(arb_exp); }
  friend Ball log(const Ball& a) { return a.apply(arb_log); }
  friend Ball cos(const Ball& a) { return a.apply(arb_cos); }
  friend Ball sin(const Ball& a) { return a.apply(arb_sin); }
  friend Ball max(const Ball& a, const Ball& b) { return a.apply(arb_max, b); }
  friend Ball min(const Ball& a, const Ball& b) { return a.apply(arb_min, b); }
  friend Ball atan2(const Ball& y, const Ball& x) { return y.apply(arb_atan2, x); }
  friend Ball hypot(const Ball& a, const Ball& b) { return a.apply(arb_hypot, b); }

 private:
  Arb value_;
  slong bits_ = 64;
};

using ComplexBall = Complex<Ball>;

inline Ball abs(const ComplexBall& z) {
  return hypot(z.re, z.im);
}

inline Acb to_acb(const ComplexBall& z) {
  Acb result;
  acb_set_arb_arb(result, z.re.get(), z.im.get());
  return result;
}

inline ComplexBall from_acb(const acb_struct* z, slong bits) {
  return {Ball(&z->real, bits), Ball(&z->imag, bits)};
}

}  // namespace antideriv::detail
