#pragma once

#include <antideriv/number/attributes.hpp>
#include <antideriv/number/twofold.hpp>
#include <antideriv/rational.hpp>
#include <utility>

namespace antideriv {
namespace detail {

template <class R>
Twofold<R> whole_number(std::int64_t value) {
  const std::int64_t low = value % (std::int64_t{1} << 32);
  return Twofold<R>::sum(static_cast<R>(value - low), static_cast<R>(low));
}

template <class R>
[[ANTIDERIV_ALWAYS_INLINE]] inline Twofold<R> quotient(Rational ratio) {
  if constexpr (std::same_as<R, double>) {  // Short enough to fold away when the ratio is a constant.
    const auto top = static_cast<double>(ratio.numerator);
    const auto bottom = static_cast<double>(ratio.denominator);
    if (abs(top) + abs(bottom) < 0x1p53)
      return {top / bottom, std::fma(-(top / bottom), bottom, top) / bottom};
  }
  return whole_number<R>(ratio.numerator) / whole_number<R>(ratio.denominator);
}

/// p/q if x is the rounding of p/q with q <= 1000, else x. Such a p/q is a convergent of x, except in a
/// type as coarse as float, where the first convergent that rounds to x is the simplest reading.
template <class R, class Float>
Twofold<R> intended_exponent(const Float& x) {
  const auto rough = static_cast<double>(x);
  double rest = rough;
  double previous = 0;
  double denominator = 1;
  if constexpr (std::same_as<Float, double>) {
    // Euclid's remainders of p/q are multiples of 1/q, so the first below 1/1000 is zero. Nearest whole
    // quotients reach it sooner.
    double before = 1;
    for (rest -= std::rint(rest); std::abs(rest) > 0.0009995;) {
      const double quotient = std::rint(before / rest);
      before = std::exchange(rest, before - quotient * rest);
      previous = std::exchange(denominator, previous - quotient * denominator);
    }
    const double numerator = std::rint(rough * denominator);
    const bool is_near = std::abs(rough * denominator - numerator) <= std::abs(numerator) * 0x1p-50;
    return is_near && std::abs(denominator) <= 1000 && numerator / denominator == x
               ? Twofold<R>(R(numerator)) / R(denominator)
               : static_cast<R>(x);
  }
  while (denominator <= 1000) {
    const double numerator = std::floor(rough * denominator + 0.5);
    if (Float(static_cast<Float>(numerator) / static_cast<Float>(denominator)) == x) {
      return Twofold<R>(R(numerator)) / R(denominator);
    }
    rest = 1 / (rest - std::floor(rest));
    previous = std::exchange(denominator, std::floor(rest) * denominator + previous);
  }
  return static_cast<R>(x);
}

}  // namespace detail

/// A real exponent, from a Rational, an integer or a float.
template <Scalar T>
class Exponent {
  using R = detail::Working<T>;

 public:
  Exponent() = default;
  // NOLINTBEGIN(google-explicit-constructor)
  [[ANTIDERIV_ALWAYS_INLINE]] Exponent(Rational ratio) : value_(detail::quotient<R>(ratio)) {}
  template <std::integral Integer>
  Exponent(Integer whole) : value_(whole) {}
  template <class Float>
  requires std::floating_point<Float> || std::same_as<Float, T> Exponent(const Float& value)
      : value_(is_plain(value) ? detail::Twofold<R>(static_cast<R>(value))
                               : detail::intended_exponent<R>(value)) {}
  template <class Expression>
  requires(std::is_class_v<Expression> && !std::same_as<Expression, T> && std::convertible_to<Expression, T>)
      Exponent(const Expression& value)
      : Exponent(T(value)) {}
  // NOLINTEND(google-explicit-constructor)

  [[nodiscard]] T value() const { return static_cast<T>(value_.hi); }

  friend const detail::Twofold<R>& held(const Exponent& exponent) { return exponent.value_; }

 private:
  // A multiple of 1/8, which needs no search.
  template <class Float>
  [[ANTIDERIV_ALWAYS_INLINE]] static bool is_plain(const Float& value) {
    const double eighths = 8 * static_cast<double>(value);
    return !(std::abs(eighths) < 1e10) || std::floor(eighths) == eighths;
  }

  detail::Twofold<R> value_;
};

}  // namespace antideriv
