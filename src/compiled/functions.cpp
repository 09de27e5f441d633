// The special functions in double.
#include <antideriv/special/results.hpp>

namespace antideriv::detail {

template Result<double> elliptic_result(EllipticFunction, std::span<const Complex<double>>);
template ComplexResult<double> elliptic_result(EllipticFunction, std::span<const Complex<double>>);
template Result<double> lauricella_result(std::span<const Complex<double>>);
template ComplexResult<double> lauricella_result(std::span<const Complex<double>>);

}  // namespace antideriv::detail
