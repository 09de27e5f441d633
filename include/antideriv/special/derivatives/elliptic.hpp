// The derivatives of the elliptic integrals in floating point.
#pragma once

#include <antideriv/special/derivatives/elliptic_cases.hpp>
#include <antideriv/special/elliptic_functions.hpp>

namespace antideriv::detail {

/// The key k stands for offset + k slope, which is also `at_one` + (k - 1) slope.
template <class Real, class R>
struct EstimateField {
  using Key = Complex<Twofold<R>>;
  using Z = Complex<Real>;
  using Value = ComplexEstimate<Real>;

  Z offset, slope, at_one;
  Fault fault = {};

  static Value rounded(const Z& z) { return Value{z, size_of(z) * rounding<Real>()}.balanced(); }
  static Value whole(int n) { return {Z(n)}; }
  static Value quotient(const Value& a, const Value& b) { return a * b.inverse(); }

  /// In the form that cancels less.
  [[nodiscard]] Estimate<Z> argument(const Key& k) const {
    const Z direct = converted<Real>(k) * slope;
    const Z rest = converted<Real>(k - 1) * slope;
    const bool is_direct = size_of(offset) + size_of(direct) <= size_of(at_one) + size_of(rest);
    return {is_direct ? offset + direct : at_one + rest,
            2 * size_of(is_direct ? direct : rest) * rounding<Real>()};
  }
  [[nodiscard]] Value number(const Key& k) const { return argument(k).balanced(); }
  [[nodiscard]] bool is_zero(const Key& k) const { return argument(k).value == Z(); }
  [[nodiscard]] Value gap(const Key& p, const Key& x) const {
    return rounded(converted<Real>(p - x) * slope);
  }

  Value rj(const std::array<Key, 4>& keys) {
    std::array<Z, 4> z;
    Plain<Real> loss = 0;
    for (std::size_t j = 0; j < z.size(); ++j) {
      z[j] = argument(keys[j]).value;
      loss += argument(keys[j]).relative_error();
    }
    if (!fault) fault = carlson_divergence(z);
    if (fault) return whole(1);
    Value value = rj_estimate<Real, Z>({z[0], z[1], z[2]}, z[3]);
    value.error += size_of(value.value) * loss;
    return value;
  }
};

/// Calls evaluate(std::type_identity<Real>, fault) in rising precision.
template <class R, class Evaluate>
FunctionValue<R> unless_divergent(Evaluate evaluate) {
  Fault fault;
  FunctionValue<R> value = with_rising_precision<R, false>(
      [&](auto type) { return evaluate(type, fault).template rounded_to<R>(); });
  if (fault) value.fault = fault;
  return value;
}

template <class R>
FunctionValue<R> carlson_derivative(EllipticFunction function, std::span<const Complex<R>> z, std::size_t i) {
  std::vector<Complex<Twofold<R>>> keys;
  for (const Complex<R>& x : z) keys.push_back(widen(x));
  return unless_divergent<R>([&]<class Real>(std::type_identity<Real>, Fault& fault) {
    EstimateField<Real, R> field{0, 1, 1};
    const auto value = carlson_derivative(field, function, keys, i);
    fault = field.fault;
    return value;
  });
}

/// The integrand of F, E or Pi.
template <class Real, class R>
ComplexEstimate<Real> legendre_integrand(EstimateField<Real, R>& field, LegendreKind kind,
                                         const Complex<R>& n, const Complex<R>& m) {
  if (field.is_zero(widen(m)) && kind == LegendreKind::second) return {};
  if (field.is_zero(widen(m)) || field.is_zero(widen(n))) {
    field.fault = amplitude_on_pole;
    return {};
  }
  const auto delta = field.argument(widen(m));
  auto root = field.rounded(sqrt(delta.value));
  root.error += root.size * delta.relative_error();
  return kind == LegendreKind::second ? root : (root * field.number(widen(n))).inverse();
}

/// The derivative in z[i], where the function has a value.
template <class R>
FunctionValue<R> elliptic_derivative(EllipticFunction function, std::span<const Complex<R>> z,
                                     std::size_t i) {
  if (function <= EllipticFunction::rj) return carlson_derivative(function, z, i);
  const LegendreKind kind = kind_of(function);
  const Complex<R> n = kind == LegendreKind::third ? z[0] : Complex<R>();
  const bool is_complete = function > EllipticFunction::pi;
  const bool is_in_amplitude = !is_complete && i + 2 == z.size();
  const Amplitude<R> amplitude(is_complete ? Complex<R>() : z[z.size() - 2]);
  return unless_divergent<R>([&]<class Real>(std::type_identity<Real>, Fault& fault) {
    const auto at = [&](const Complex<Real>& sine, const Complex<Real>& cosine) {
      EstimateField<Real, R> field{1, -(sine * sine), cosine * cosine};
      const auto value = is_in_amplitude ? legendre_integrand(field, kind, n, z.back())
                         : sine == Complex<Real>()
                             ? ComplexEstimate<Real>()
                             : legendre_derivative(field, kind, i + 1 < z.size(), widen(n), widen(z.back()),
                                                   field.rounded(sine));
      if (field.fault) fault = field.fault;
      return value;
    };
    return is_complete       ? at(1, 0)
           : is_in_amplitude ? amplitude.template in_strip<Real>(at)
                             : amplitude.template over_periods<Real>(at);
  });
}

}  // namespace antideriv::detail
