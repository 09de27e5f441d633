// The only ways into code that depends on the instruction set. Each takes plain data in double, and gives NaN
// for what it leaves to the general path.
//
// With the headers alone each is a template, so that it is compiled only if used, in the header that its
// comment names. With antideriv::compiled each calls the copy that was built for this processor.
#pragma once

#include <antideriv/normal/weight.hpp>
#include <antideriv/simd/instruction_set.hpp>
#include <antideriv/simd/one_lane.hpp>
#include <span>

#ifdef ANTIDERIV_COMPILED
#define ANTIDERIV_ENTRY_NAMESPACE dispatched
#define ANTIDERIV_ENTRY
#else
#define ANTIDERIV_ENTRY_NAMESPACE ANTIDERIV_INSTRUCTION_SET
#define ANTIDERIV_ENTRY template <int = 0>
#endif

namespace antideriv::detail {

template <class R>
struct CellTable;
template <class V>
struct CellShape;
struct CellFit;

constexpr double no_estimate = std::numeric_limits<double>::quiet_NaN();

/// Each base is offset + slope x.
template <class R>
struct ThreeLines {
  std::array<std::array<R, 2>, 3> bases;
  std::array<Twofold<R>, 3> exponents;
};

/// Of x^m (x^q (a + b x + c x^2))^p.
struct TrinomialExponents {
  Twofold<double> m, q, p;
};

/// (least + rise sin^2 w)^exponent, with least > 0 and rise >= 0.
struct SinePower {
  double least, rise;
  Twofold<double> exponent;
};

struct KernelRequest {
  double from, to;
  double limit_epsilon;  ///< Of the type that the limits came from.
  Resolution<double> resolution;
  Options options;
};

struct KernelAnswer {
  double re, im;
  double estimate;
  Method method;
  bool is_complex;  ///< Some piece is, though the sum may be real.
};

/// False if a kernel gave no answer, or if that is outside the normal range of T.
template <class T>
[[ANTIDERIV_ALWAYS_INLINE]] inline bool is_direct_answer(double re, double im, double estimate) {
  return !isnan(estimate) && (std::same_as<T, double> || std::isnormal(static_cast<T>(abs(re) + abs(im))));
}

/// T is double, or float for a value within its range.
template <class T, class Value>
[[ANTIDERIV_ALWAYS_INLINE]] inline Result<T, Value> kernel_result(const KernelAnswer& answer) {
  Result<T, Value> result{
      static_cast<T>(answer.re), static_cast<T>(answer.estimate), Status::ok, answer.method, {}};
  if constexpr (!std::same_as<T, Value>) result.value.imag(static_cast<T>(answer.im));
  if constexpr (std::same_as<T, float>)
    result.estimate += static_cast<T>(abs(answer.re) + abs(answer.im)) * epsilon<T>();
  return result;
}

/// An array's rows, or with a stride of 0 one number for all.
struct ColumnView {
  const double* items;
  std::size_t stride;
};

/// A coefficient of a sweep's pattern, or the first word of a number of its wave, and the column that stands
/// in for it. The pattern's own number must not be zero.
struct VaryingNumber {
  const double* place;
  ColumnView column;
};

struct SweepRows {
  std::span<const VaryingNumber> numbers;
  ColumnView from, to;
  std::size_t count;
};

/// The most rows or points in one call; a multiple of every set's lanes.
constexpr std::size_t block_size = 256;

struct SweepRequest {
  double limit_epsilon;
  bool is_complex = false;  ///< Else a complex row has no answer.
  bool principal_value = false;
};

/// The answers for a block of rows.
struct KernelBlock {
  std::array<double, block_size> values, estimates;
  std::array<double, block_size> imaginary;  ///< If the request is complex.
  std::array<Method, block_size> methods;
};

/// In eps of the scale; the promise is 450.
constexpr double max_kernel_error = 440;

struct FamilyPlan;

/// The most sums that share one term's nodes.
constexpr std::size_t max_shared_sums = 64;

/// The sums of a gradient. After them, each base has one for each coefficient and one for its exponent.
enum GradientSum : std::size_t {
  value_sum,
  from_sum,
  to_sum,
  rate_sum,
  offset_sum,
  frequency_sum,
  phase_sum,
  first_base_sum
};

/// Sum j of row i is at j * stride + i, with room for whole registers. An estimate is NaN for what is left to
/// the general path, and -1 for a sum that is complex.
struct SharedSums {
  double *values, *estimates;
  std::size_t stride;
};

/// A special function's error may be this many eps of its value. The promise is 450, and the estimate is no
/// bound.
constexpr int accepted_epsilons = 128;

/// Each triple is of the first, second and third kind.
enum class EllipticFunction { rf, rd, rj, f, e, pi, complete_k, complete_e, complete_pi };

constexpr std::size_t argument_count(EllipticFunction function) {
  const auto index = static_cast<std::size_t>(function);
  return 3 - index / 3 + (index % 3 == 2 ? 1 : 0);
}

/// The most arguments x of an FD whose series runs in lanes.
constexpr std::size_t max_direct_arguments = 4;

/// Number j of row i is at numbers[j * stride + i].
struct FunctionRows {
  const double* numbers;
  std::size_t stride, count;
  double *re, *im, *estimates;
};

// `eps` is the epsilon of the type that the limits came from. The calls on a block say whether it is free of
// NaN.
inline namespace ANTIDERIV_ENTRY_NAMESPACE {

/// kernel/one_trilinear.hpp
ANTIDERIV_ENTRY KernelAnswer integrate_trilinear(const ThreeLines<double>& lines,
                                                 std::span<const double> cofactor,
                                                 const KernelRequest& request);

/// kernel/one_trinomial.hpp
ANTIDERIV_ENTRY KernelAnswer integrate_trinomial(const std::array<double, 3>& coefficients,
                                                 const TrinomialExponents& exponents,
                                                 const Variable<double, Twofold<double>>& variable,
                                                 const KernelRequest& request);

/// kernel/one_sum.hpp
ANTIDERIV_ENTRY KernelAnswer integrate_terms(const FloatSum<double>& given, const KernelRequest& request);

/// kernel/twofold_nodes.hpp: the same for a principal value that cancels.
ANTIDERIV_ENTRY KernelAnswer integrate_terms_twofold(const FloatSum<double>& given,
                                                     const KernelRequest& request);

/// kernel/power.hpp: for a normal base > 0, and a value within 2^-1000 ... 2^1000.
ANTIDERIV_ENTRY double power_in_double(double base, const Twofold<double>& exponent);

/// kernel/sine_power.hpp: the value and its estimate, for a range within the first quarter turn.
ANTIDERIV_ENTRY std::array<double, 2> integrate_sine_power(const SinePower& given, double start,
                                                           double length);

/// kernel/sweep.hpp
ANTIDERIV_ENTRY bool sweep_terms(const FloatSum<double>& pattern, const SweepRows& given,
                                 const SweepRequest& request, KernelBlock& out);

/// kernel/shared/rows.hpp: the products of a family's plan, or without one the gradient.
ANTIDERIV_ENTRY void shared_sums_of_term(const FloatSum<double>& pattern, std::size_t term,
                                         const FamilyPlan* plan, const SweepRows& given, double eps,
                                         const SharedSums& out);
ANTIDERIV_ENTRY void shared_sums_of_lines(const ThreeLines<double>& lines, std::span<const double> cofactor,
                                          const FamilyPlan* plan, const KernelRequest& request,
                                          const SharedSums& out);
/// evaluate/prepared/cell_nodes.hpp: for a sum in x itself, and a cell from its origin to `other`.
ANTIDERIV_ENTRY CellFit fit_cell(const FloatSum<double>& sum, const Resolution<double>& resolution,
                                 const CellShape<double>& shape, bool is_singular, double other);

/// evaluate/prepared/cell_lanes.hpp: `out` has room for a block.
ANTIDERIV_ENTRY bool values_in_cells(const CellTable<double>& table, std::span<const double> xs, double* out);
ANTIDERIV_ENTRY bool inverses_in_cells(const CellTable<double>& table, std::span<const double> levels,
                                       std::span<const double> ys, double* out);

/// special/direct/elliptic.hpp: the value and its estimate. Arguments that the function lacks are ignored.
ANTIDERIV_ENTRY std::array<double, 2> elliptic_value(EllipticFunction function, double first, double second,
                                                     double third, double fourth);
/// Real values only; the answers have room for a block.
ANTIDERIV_ENTRY void elliptic_rows(EllipticFunction function, const FunctionRows& rows);

/// special/direct/hypergeometric.hpp: 2F1's value and its estimate.
ANTIDERIV_ENTRY std::array<double, 2> gauss_value(double a, double b, double c, double x);
/// A row is a, each b, c, each Re x and, if complex, each Im x.
ANTIDERIV_ENTRY void lauricella_rows(std::size_t arguments, bool is_complex, const FunctionRows& rows);

}  // namespace ANTIDERIV_ENTRY_NAMESPACE
}  // namespace antideriv::detail

#undef ANTIDERIV_ENTRY
#undef ANTIDERIV_ENTRY_NAMESPACE
