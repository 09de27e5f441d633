// The special functions in double.
#include <antideriv/special/derivatives/results.hpp>

namespace antideriv::detail {

template Result<double> elliptic_result(EllipticFunction, std::span<const Complex<double>>);
template ComplexResult<double> elliptic_result(EllipticFunction, std::span<const Complex<double>>);
template Result<double> lauricella_result(std::span<const Complex<double>>);
template ComplexResult<double> lauricella_result(std::span<const Complex<double>>);

template FunctionValue<double> function_derivative(std::optional<EllipticFunction>,
                                                   std::span<const Complex<double>>, std::size_t);

}  // namespace antideriv::detail
