// The kernel's input for one trilinear integral.
#pragma once

#include <antideriv/kernel/direct/clear_lines.hpp>
#include <antideriv/kernel/direct/integrate.hpp>
#include <antideriv/kernel/integrate.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

struct DirectTrilinear {
  static constexpr bool has_low = false;

  const ThreeLines<double>& lines;
  const KernelRequest& request;

  [[nodiscard]] double limit_epsilon() const { return request.limit_epsilon; }
  [[ANTIDERIV_ALWAYS_INLINE]] bool read(DirectPanel<has_low>& panel) const {
    for (std::size_t j = 0; j < 3; ++j) {
      if (!panel.add_line(lines.bases[j][0], lines.bases[j][1], lines.exponents[j])) return false;
    }
    return true;
  }
};

/// A cheap test for bits that no half-integer has. It misses other short fractions, such as quarters.
[[ANTIDERIV_ALWAYS_INLINE]] inline bool has_several_logarithms(
    const std::array<Twofold<double>, 3>& exponents) {
  const auto is_long = [&](std::size_t j) {
    return std::bit_cast<std::uint64_t>(exponents[j].hi) << 24U != 0;
  };
  return is_long(0) ? is_long(1) || is_long(2) : is_long(1) && is_long(2);
}

/// With infinity's, Carlson's exponents are all -1/2, or two of them are 1/2 and -3/2.
[[ANTIDERIV_ALWAYS_INLINE]] inline bool has_carlson_exponents(
    const std::array<Twofold<double>, 3>& exponents) {
  const double a = exponents[0].hi + 0.5, b = exponents[1].hi + 0.5, c = exponents[2].hi + 0.5;
  const double squares = mul_add(a, a, mul_add(b, b, mul_add(c, c, fixed_power<2>(a + b + c))));
  return squares <= 0 || squares == 2;
}

template <int = 0>
[[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] KernelAnswer integrate_trilinear_on_roots(
    const ThreeLines<double>& lines, std::span<const double> cofactor, const KernelRequest& request) {
  KernelTerm<double, TrilinearShape> term;
  set_lines(term, lines);
  if (!cofactor.empty()) term.add_cofactor(cofactor.data(), cofactor.size(), 1);
  term.finish();
  KernelSum<double> sum;
  add_term_integral(term, EllipticPlan(term), request.from, request.to, request.limit_epsilon, {},
                    Side::whole_line, request.options, sum);
  return answer_of(sum);
}

template <int = 0>
[[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] KernelAnswer integrate_trilinear_directly(
    const ThreeLines<double>& lines, const KernelRequest& request) {
  const auto& e = lines.exponents;
  RuleSum<double> total;
  const double power = abs(e[0].hi) + abs(e[1].hi) + abs(e[2].hi);
  if (power <= max_bounded_power && request.options.route != Route::closed_form &&
      ((has_several_logarithms(e) && sum_clear_lines(lines, power, request, total)) ||
       DirectIntegral<DirectTrilinear>::find({lines, request}, request.from, request.to, total)))
    return answer_of(total);
  return integrate_trilinear_on_roots(lines, {}, request);
}

template <int>
KernelAnswer integrate_trilinear(const ThreeLines<double>& lines, std::span<const double> cofactor,
                                 const KernelRequest& request) {
  if constexpr (has_direct_path) {
    if (request.to < HUGE_VAL && cofactor.empty() && !has_carlson_exponents(lines.exponents))
      return integrate_trilinear_directly(lines, request);
  }
  return integrate_trilinear_on_roots(lines, cofactor, request);
}

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
