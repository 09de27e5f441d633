// One derivative of a special function, as a Result.
#pragma once

#include <antideriv/special/derivatives/elliptic.hpp>
#include <antideriv/special/derivatives/lauricella.hpp>
#include <antideriv/special/results.hpp>

namespace antideriv::detail {

/// In z[i], where the function has a value. Without `elliptic`, z is FD's a, b_1 ... b_n, c, x_1 ... x_n.
template <class R>
FunctionValue<R> function_derivative(std::optional<EllipticFunction> elliptic, std::span<const Complex<R>> z,
                                     std::size_t i) {
  return elliptic ? elliptic_derivative(*elliptic, z, i)
                  : lauricella_derivative<R>(lauricella_parameters<Twofold<R>>(z), i);
}

#ifdef ANTIDERIV_COMPILED
extern template FunctionValue<double> function_derivative(std::optional<EllipticFunction>,
                                                          std::span<const Complex<double>>, std::size_t);
#endif

template <class Answer, class R>
Answer derivative_result(std::optional<EllipticFunction> elliptic, std::span<const Complex<R>> z,
                         std::size_t i) {
  return function_result<Answer>(elliptic ? Method::elliptic : lauricella_method(z.size() / 2 - 1), z,
                                 [&] { return function_derivative(elliptic, z, i); });
}

}  // namespace antideriv::detail
