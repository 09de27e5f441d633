// From the limits in x to the kernel's range in y = u^power, where u = offset + slope x.
#pragma once

#include <antideriv/kernel/term.hpp>
#include <antideriv/normal/limit_on_root.hpp>
#include <antideriv/simd/power_product.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

/// The part of the line that one run takes. On a half, each power of u is one of |y|.
enum class Side : std::uint8_t { whole_line, positive, negative };

template <class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline Twofold<V> twofold_power(const Twofold<V>& u, double power) {
  Twofold<V> y = u;
  for (int k = static_cast<int>(power); k > 1; --k) y = twofold_product(y, u);
  return y;
}

inline bool is_x(const Variable<double, Twofold<double>>& variable) {
  const auto is_one = [](double x) {
    return std::bit_cast<std::uint64_t>(x) == std::bit_cast<std::uint64_t>(1.0);
  };
  return is_plus_zero(variable.offset) && is_one(variable.slope) && is_one(variable.power.hi) &&
         variable.power.lo == 0;
}

/// A root beyond this many eps of a limit's size is not on it.
constexpr double root_clearance = 2 * on_root_ulps;

template <class V>
struct KernelLimit {
  V x, low;
  V tolerance;  ///< A root this close is the limit.
  V doubt;      ///< The error of x + low, in eps.

  /// `eps` is the epsilon of the type that the limit came from.
  [[ANTIDERIV_ALWAYS_INLINE]] static KernelLimit at(const V& x, double eps) {
    using Traits = LaneTraits<V>;
    const V binade = Traits::of_bits(Traits::bits(x) & typename Traits::Bits(0x7ff0000000000000U));
    return {x, V(0.0), select(binade == V(HUGE_VAL), V(0.0), binade * V(on_root_ulps * eps)), V(0.0)};
  }

  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] KernelLimit unless(const Mask<V>& lanes,
                                                            const KernelLimit& other) const {
    return {select(lanes, other.x, x), select(lanes, other.low, low),
            select(lanes, other.tolerance, tolerance), select(lanes, other.doubt, doubt)};
  }

  /// No product with a slope underflows unseen.
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] Mask<V> is_usual() const {
    return abs(x) > V(0x1p-500) || x == V(0.0);
  }

  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] KernelLimit in_u(double offset, double slope) const {
    if (offset == 0 && slope == 1) return *this;
    const Twofold<V> u = exact_product(V(slope), x) + Twofold<V>(V(offset), V(0.0));
    const V reach = tolerance * V(abs(slope));
    return KernelLimit{u.hi, u.lo, reach, doubt}
        .unless(abs(u.hi) <= reach, at(V(0.0), 0))
        .unless(abs(x) == V(HUGE_VAL), at(x * V(slope), 0));
  }

  /// `sign` |u|^power where u is on the side of `side`, and else 0.
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] KernelLimit raised(const Twofold<double>& power, double side,
                                                            double sign) const {
    const Twofold<V> u(x * V(side), low * V(side));
    Twofold<V> y = u;
    V error(0.0);
    if (is_small_whole(power)) {
      y = twofold_power(u, power.hi);
    } else {
      PowerProduct<V> product;
      product.multiply(u.hi, power.hi, power.lo);
      y.hi = product.value();
      y.lo = y.hi * V(power.hi) * u.lo / u.hi;
      error = y.hi * V(1 + power.hi / 4);
    }
    const V size = select(is_moderate(y.hi), y.hi, V(no_estimate));
    return KernelLimit{size * V(sign), y.lo * V(sign),
                       mul_add(error, V(0x1p-52), size * V(power.hi) * tolerance / u.hi), error}
        .unless(u.hi <= V(0.0), at(V(0.0), 0))
        .unless(u.hi == V(HUGE_VAL), at(V(sign * HUGE_VAL), 0));
  }
};

template <class V>
struct KernelRange {
  KernelLimit<V> low, high;
  V sign;         ///< -1 where the integral runs from high to low.
  Mask<V> lanes;  ///< Those whose range is not empty.

  [[ANTIDERIV_ALWAYS_INLINE]] KernelRange(const KernelLimit<V>& from, const KernelLimit<V>& to)
      : low(from), high(to), sign(1.0), lanes(!(from.x == to.x && from.low == to.low)) {
    if (const Mask<V> is_reversed = to.x < from.x; any(is_reversed)) {
      low = from.unless(is_reversed, to);
      high = to.unless(is_reversed, from);
      sign = select(is_reversed, V(-1.0), sign);
    }
  }
};

/// `eps` is the epsilon of the type that the limits came from. Where y falls as u rises, the integrand's |dy|
/// is -dy.
template <class V>
[[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] KernelRange<V> range_in_y(
    V start, V end, double eps, const Variable<double, Twofold<double>>& variable, Side side) {
  const auto from = KernelLimit<V>::at(start, eps).in_u(variable.offset, variable.slope);
  const auto to = KernelLimit<V>::at(end, eps).in_u(variable.offset, variable.slope);
  if (variable.power == 1) return {from, to};
  const double direction = side == Side::negative ? -1 : 1;
  const double sign = side == Side::negative ? variable.sign_below_zero : 1;
  KernelRange<V> range(from.raised(variable.power, direction, sign),
                       to.raised(variable.power, direction, sign));
  range.sign *= V(direction * sign);
  // The integrand is not one in y where u < 0.
  if (variable.sign_below_zero == 0)
    range.low.x = select(min(from.x, to.x) < V(0.0), V(no_estimate), range.low.x);
  // A range that is too short for y to tell its ends apart is not empty.
  range.lanes = range.lanes || !(range.low.x == V(0.0));
  return range;
}

/// The lower of the limits in u.
template <class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline V least_u(const V& from, const V& to,
                                             const Variable<double, Twofold<double>>& variable) {
  if (variable.offset == 0 && variable.slope == 1) return min(from, to);
  return min(exact_mul_add(V(variable.slope), from, V(variable.offset)),
             exact_mul_add(V(variable.slope), to, V(variable.offset)));
}

/// |u|^k du is |y|^((k + 1) / power - 1) |dy| / power.
[[ANTIDERIV_ALWAYS_INLINE]] inline Twofold<double> exponent_of_y(ExponentSum<double> of_u,
                                                                 const Twofold<double>& power) {
  if (power == 1) return of_u.value();
  of_u.add(-power.hi, -power.lo);
  of_u.coarse += 1;
  // Twofold's quotient, but that its two divisions do not wait for each other.
  const Twofold<double> top = of_u.value();
  const double first = top.hi / power.hi;
  const double rest =
      (exact_mul_add(-first, power.hi, top.hi) + mul_add(-first, power.lo, top.lo)) * (1 / power.hi);
  return {first + rest, rest - ((first + rest) - first)};
}

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
