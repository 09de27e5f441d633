// The entry to the general floating path: picks the variable, repeats a sum that cancels in more bits, rounds
// the result.
#pragma once

#include <antideriv/evaluate/path.hpp>
#include <antideriv/number/rounding.hpp>

namespace antideriv::detail {

constexpr int max_plain_error = 300;  ///< In eps. With the final rounding it stays within the promised 450.

/// The whole g of a variable y = u^g that can be spread out to y = u, or else 1.
template <class R>
std::size_t whole_stride(const FloatSum<R>& sum) {
  const Twofold<R>& exponent = sum.variable.power;
  return is_whole(exponent) && exponent.hi <= max_degree
             ? static_cast<std::size_t>(nearest_whole(exponent).hi)
             : 1;
}

template <class R>
FloatSum<R> spread_out(const FloatSum<R>& sum) {
  return whole_stride(sum) > 1 ? spread(sum, whole_stride(sum), -1) : sum;
}

/// A cubic or quartic under a root is elliptic in x, which a power of x as the variable would hide.
template <class R>
bool is_elliptic_as_written(const FloatSum<R>& sum) {
  for (const FloatTerm<R>& term : sum.terms) {
    R degree = 0;
    for (std::size_t n = 0; n < term.nodes.size(); ++n) {
      const auto& node = term.nodes[n];
      const Twofold<R> exponent = total_exponent(term, n);
      if (node.kind == BaseKind::group || is_whole(exponent)) continue;
      if (!is_whole(exponent * 2)) return false;
      degree += node.kind == BaseKind::variable
                    ? R(1)
                    : R(sum.variable.power.hi * static_cast<int>(node.coefficients.size() - 1));
    }
    if (degree > 4) return false;
  }
  return is_whole(sum.variable.power);
}

template <Features Has, class R>
FloatIntegral<R> integrate_in_best_variable(const FloatSum<R>& sum, const R& from, const R& to,
                                            const PathRequest<R, Has>& request) {
  // A finite part depends on the variable in which the distances are taken.
  if (request.finite_part != FinitePart::never) return integrate_path(sum, from, to, request);
  const std::size_t stride = common_stride(sum);
  const FloatIntegral<R> total = stride > 1 ? integrate_path(compressed(sum, stride), from, to, request)
                                            : integrate_path(sum, from, to, request);
  const bool hides_elliptic = request.options.route == Route::closed_form &&
                              total.method > Method::elliptic && is_elliptic_as_written(sum);
  const bool spreads = (total.has_overflowed || hides_elliptic) && stride * whole_stride(sum) > 1;
  return spreads ? integrate_path(spread_out(sum), from, to, request) : total;
}

template <Features Has, class R>
[[ANTIDERIV_NOINLINE]] FloatIntegral<R> integrate_sum(const FloatSum<R>& sum, const R& from, const R& to,
                                                      PathRequest<R, Has> request) {
  FloatIntegral<R> integral;
  integral.fault = isnan(from) || isnan(to) ? Fault{Status::domain, "a limit is NaN"} : validate(sum);
  if (integral.fault || from == to) return integral;
  const R low = smaller(from, to);
  const R high = larger(from, to);
  const auto ascending = [&] {
    if constexpr (Has.high_degree) {
      return integrate_in_best_variable<Has>(sum, low, high, request);
    } else {
      return integrate_path(sum, low, high, request);
    }
  };
  integral = ascending();
  if (!integral.fault && request.options.route != Route::closed_form &&
      integral.error_in_eps() > max_plain_error) {
    request.precise = true;
    integral = ascending();
  }
  if (to < from) {
    integral.re.value = -integral.re.value;
    integral.im.value = -integral.im.value;
  }
  return integral;
}

/// Value is T, or std::complex<T>.
template <class T, class Value, class R>
Result<T, Value> rounded_result(const FloatIntegral<R>& integral) {
  if (integral.fault) return failure<T, Value>(integral.fault);
  if (std::same_as<T, Value> && integral.if_real) return failure<T, Value>(integral.if_real);
  return rounded_parts<T, Value>(integral.re, integral.im, integral.method);
}

}  // namespace antideriv::detail
