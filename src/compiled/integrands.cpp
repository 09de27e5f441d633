// The general path of each integrand in double.
#include <antideriv/evaluate/models/general_derivative.hpp>
#include <antideriv/evaluate/models/sum_model.hpp>
#include <antideriv/evaluate/models/trilinear_model.hpp>
#include <antideriv/evaluate/models/trinomial_model.hpp>

namespace antideriv::detail {

template struct GeneralPath<SumModel<double>>;
template struct GeneralPath<TrilinearModel<double>>;
template struct GeneralPath<TrinomialModel<double>>;
template class GeneralDerivative<double>;
template Reduction<double> reduction_of<double>(const SumModel<double>&, const double*,
                                                const Resolution<double>&);
template Reduction<double> reduction_of<double>(const TrilinearModel<double>&, const double*,
                                                const Resolution<double>&);
template Reduction<double> reduction_of<double>(const TrinomialModel<double>&, const double*,
                                                const Resolution<double>&);

}  // namespace antideriv::detail
