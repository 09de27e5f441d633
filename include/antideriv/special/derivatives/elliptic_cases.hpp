// The derivatives of Carlson's and Legendre's integrals, for floating numbers and for balls alike.
//
// A Field names each argument by a key that compares exactly. It has rj(keys), number(key), gap(p, x) = p - x
// and is_zero(key), and for its values `whole(n)` and `quotient(a, b)`.
#pragma once

#include <antideriv/special/elliptic_cases.hpp>

namespace antideriv::detail {

/// The derivative of RJ(x, y, z, p) in its i-th argument.
template <class Field, class Key>
auto rj_derivative(Field& field, const std::array<Key, 4>& x, std::size_t i) {
  const Key& p = x[3];
  const auto value = field.rj(x);
  // By partial fractions.
  const auto apart_from_p = [&](std::size_t j) {
    const auto rd = field.rj({x[(j + 1) % 3], x[(j + 2) % 3], x[j], x[j]});
    return field.quotient(value + rd * field.whole(-1), field.gap(p, x[j]) * field.whole(2));
  };
  if (!(x[i] == p)) return apart_from_p(i);
  // RJ is homogeneous of degree -3/2, and equal arguments share their derivative as their exponents do.
  auto sum = value * field.whole(3);
  int halves = 2;
  for (std::size_t j = 0; j < 3; ++j) {
    if (x[j] == p) {
      ++halves;
    } else if (!field.is_zero(x[j])) {
      sum = sum + apart_from_p(j) * field.number(x[j]) * field.whole(2);
    }
  }
  return field.quotient(sum, field.number(p) * field.whole(i == 3 ? -halves : -2 * halves));
}

/// For RF, RD or RJ, whose arguments are the keys.
template <class Field, class Keys>
auto carlson_derivative(Field& field, EllipticFunction function, const Keys& x, std::size_t i) {
  if (function == EllipticFunction::rf)  // DLMF 19.18.1
    return field.quotient(field.rj({x[(i + 1) % 3], x[(i + 2) % 3], x[i], x[i]}), field.whole(-6));
  const auto own = rj_derivative(field, std::array{x[0], x[1], x[2], x.back()}, i);
  return function == EllipticFunction::rd && i == 2 ? own * field.whole(3) : own;
}

/// The derivative in n or in m for |Re phi| <= pi / 2. The key k stands for 1 - k sin^2 phi.
template <class Field, class Key, class Value>
Value legendre_derivative(Field& field, LegendreKind kind, bool is_in_n, const Key& n, const Key& m,
                          const Value& sine) {
  const Key one(1);
  const Key zero(0);
  const Value cube = sine * sine * sine;
  if (kind == LegendreKind::second)
    return field.quotient(cube * field.rj({one, m, zero, zero}), field.whole(-6));
  // Pi is F + n sin^3 phi RJ / 3.
  Value sum = is_in_n ? field.rj({one, m, zero, n}) * field.whole(2) : field.rj({one, zero, m, m});
  if (kind == LegendreKind::third && !(n == zero))
    sum = sum + field.gap(n, zero) * rj_derivative(field, std::array{one, m, zero, n}, is_in_n ? 3 : 1) *
                    field.whole(2);
  return field.quotient(cube * sum, field.whole(6));
}

constexpr Fault amplitude_on_pole{Status::divergent, "the integrand is infinite at the amplitude"};

}  // namespace antideriv::detail
