// A special function's accuracy is relative to its value, so a sum that cancels is taken again in more bits.
#pragma once

#include <antideriv/kernel/entries.hpp>
#include <antideriv/number/estimate.hpp>
#include <antideriv/result.hpp>
#include <boost/multiprecision/cpp_bin_float.hpp>

namespace antideriv::detail {

/// The highest precision for the built-in types. Only its four arithmetic operations are compiled.
using WidestFloat = boost::multiprecision::number<
    boost::multiprecision::cpp_bin_float<1536, boost::multiprecision::digit_base_2>,
    boost::multiprecision::et_off>;

/// Without exceptions Boost calls a handler that the user would have to define, so the precision stops one
/// step lower.
#if defined(__cpp_exceptions)
constexpr bool can_link_widest = true;
#else
constexpr bool can_link_widest = false;
#endif

template <class R>
struct FunctionValue {
  ComplexEstimate<R> estimate;
  Fault fault;
};

/// Calls evaluate(std::type_identity<Real>) with R, Twofold<R> and, if `WithWidest` and R is built in,
/// WidestFloat, until the error is small beside the value.
template <class R, bool WithWidest, class Evaluate>
FunctionValue<R> with_rising_precision(Evaluate evaluate) {
  const auto is_accurate = [](const ComplexEstimate<R>& estimate) {
    return estimate.relative_error() <= accepted_epsilons * epsilon<R>();
  };
  ComplexEstimate<R> estimate = evaluate(std::type_identity<R>());
  if (is_accurate(estimate)) return {estimate, {}};
  estimate = evaluate(std::type_identity<Twofold<R>>());
  if constexpr (WithWidest && can_link_widest && std::floating_point<R>) {
    if (!is_accurate(estimate)) estimate = evaluate(std::type_identity<WidestFloat>());
  }
  // A zero of the function has no relative accuracy.
  const bool is_zero = shifted(estimate.error, estimate.exponent) <= epsilon<R>() * sqrt(epsilon<R>());
  if (is_accurate(estimate) || is_zero) return {estimate, {}};
  return {{}, {Status::limit, "the function's terms cancel beyond the working precision"}};
}

}  // namespace antideriv::detail
