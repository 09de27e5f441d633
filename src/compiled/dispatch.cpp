// Chooses the kernels at the first call, and passes each entry on to them.
#include <cstdlib>
#include <string_view>

#include "compiled/kernel_table.hpp"

namespace antideriv::detail {
namespace {

const KernelTable& choose_kernels() {
#ifdef ANTIDERIV_X86_KERNELS
  const char* setting = std::getenv("ANTIDERIV_KERNELS");
  const std::string_view highest = setting != nullptr ? setting : "";
  __builtin_cpu_init();  // A static object's constructor may be the caller.
  if (highest != "baseline" && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
    const bool has_avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512cd") &&
                            __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw") &&
                            __builtin_cpu_supports("avx512vl");
    return has_avx512 && highest != "avx2" ? antideriv_kernels_avx512 : antideriv_kernels_avx2;
  }
#endif
  return antideriv_kernels_baseline;
}

}  // namespace

const KernelTable& chosen_kernels() {
  static const KernelTable& chosen = choose_kernels();
  return chosen;
}

inline namespace dispatched {

KernelAnswer integrate_trilinear(const ThreeLines<double>& lines, std::span<const double> cofactor,
                                 const KernelRequest& request) {
  return chosen_kernels().trilinear(lines, cofactor, request);
}

KernelAnswer integrate_trinomial(const std::array<double, 3>& coefficients,
                                 const TrinomialExponents& exponents,
                                 const Variable<double, Twofold<double>>& variable,
                                 const KernelRequest& request) {
  return chosen_kernels().trinomial(coefficients, exponents, variable, request);
}

KernelAnswer integrate_terms(const FloatSum<double>& given, const KernelRequest& request) {
  return chosen_kernels().terms(given, request);
}

KernelAnswer integrate_terms_twofold(const FloatSum<double>& given, const KernelRequest& request) {
  return chosen_kernels().twofold_terms(given, request);
}

double power_in_double(double base, const Twofold<double>& exponent) {
  return chosen_kernels().power(base, exponent);
}

std::array<double, 2> integrate_sine_power(const SinePower& given, double start, double length) {
  return chosen_kernels().sine_power(given, start, length);
}

bool sweep_terms(const FloatSum<double>& pattern, const SweepRows& given, const SweepRequest& request,
                 KernelBlock& out) {
  return chosen_kernels().rows(pattern, given, request, out);
}

void shared_sums_of_term(const FloatSum<double>& pattern, std::size_t term, const FamilyPlan* plan,
                         const SweepRows& given, double eps, const SharedSums& out) {
  chosen_kernels().term_sums(pattern, term, plan, given, eps, out);
}

void shared_sums_of_lines(const ThreeLines<double>& lines, std::span<const double> cofactor,
                          const FamilyPlan* plan, const KernelRequest& request, const SharedSums& out) {
  chosen_kernels().line_sums(lines, cofactor, plan, request, out);
}

CellFit fit_cell(const FloatSum<double>& sum, const Resolution<double>& resolution,
                 const CellShape<double>& shape, bool is_singular, double other) {
  return chosen_kernels().cell_fit(sum, resolution, shape, is_singular, other);
}

bool values_in_cells(const CellTable<double>& table, std::span<const double> xs, double* out) {
  return chosen_kernels().cell_values(table, xs, out);
}

bool inverses_in_cells(const CellTable<double>& table, std::span<const double> levels,
                       std::span<const double> ys, double* out) {
  return chosen_kernels().cell_inverses(table, levels, ys, out);
}

std::array<double, 2> elliptic_value(EllipticFunction function, double first, double second, double third,
                                     double fourth) {
  return chosen_kernels().elliptic(function, first, second, third, fourth);
}

void elliptic_rows(EllipticFunction function, const FunctionRows& rows) {
  chosen_kernels().elliptic_block(function, rows);
}

std::array<double, 2> gauss_value(double a, double b, double c, double x) {
  return chosen_kernels().hyp2f1(a, b, c, x);
}

void lauricella_rows(std::size_t arguments, bool is_complex, const FunctionRows& rows) {
  chosen_kernels().lauricella_block(arguments, is_complex, rows);
}

}  // namespace dispatched
}  // namespace antideriv::detail
