// The kernel's input for one trinomial integral where u >= 0.
#pragma once

#include <antideriv/kernel/direct/integrate.hpp>
#include <antideriv/kernel/integrate.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

/// y^e (a + b y + c y^2)^p / stride in y = x^stride, or x^e times that base in x itself.
template <bool IsInY>
struct DirectTrinomial {
  static constexpr bool has_low = IsInY;

  const double* c;
  const Twofold<double>&e, &p;
  const KernelRequest& request;
  double stride;

  [[nodiscard]] double limit_epsilon() const { return request.limit_epsilon * stride; }
  [[ANTIDERIV_ALWAYS_INLINE]] bool read(DirectPanel<has_low>& panel) const {
    if constexpr (IsInY) {
      return panel.add_constant(1 / stride) && panel.add_line(0, 1, e) &&
             panel.add_quadratic(c, p, request.resolution);
    } else {
      return panel.add_line(0, 1, e) && panel.add_trinomial(c, static_cast<unsigned>(stride), p);
    }
  }
};

template <int = 0>
[[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] KernelAnswer integrate_trinomial_on_roots(
    const std::array<double, 3>& c, const Twofold<double>& of_y, const Twofold<double>& p,
    const Variable<double, Twofold<double>>& variable, const KernelRequest& request) {
  KernelTerm<double, TrinomialShape> term;
  term.is_refused = !(least_u(request.from, request.to, variable) >= 0);
  term.coefficient = 1 / (variable.slope * variable.power.hi);
  const bool is_cofactor = is_small_whole(p);
  const Twofold<double> own = is_cofactor ? 0 : p;
  set_roots(term.exponent, {0, of_y.hi, own.hi, own.hi});
  set_roots(term.exponent_low, {0, of_y.lo, own.lo, own.lo});
  term.lines = 0b10;
  term.bases = term.principal = is_cofactor ? 0b10 : 0b110;
  if (is_cofactor) {
    set_roots(term.offset, {1, 0, 1, 1});
    set_roots(term.slope, {0, 1, 0, 0});
    term.add_cofactor(c.data(), c.size(), static_cast<int>(p.hi));
  } else {
    const QuadraticRoots<double> roots(c.data(), request.resolution);
    set_roots(term.offset, {1, 0, roots.offsets[0].hi, roots.offsets[1].hi});
    set_roots(term.slope, {0, 1, 2 * c[2], 2 * c[2]});
    set_roots(term.height, {0, 0, roots.height, roots.height});
    term.has_pairs = roots.height > 0;
    term.has_low_roots = !term.has_pairs;
    if (term.has_low_roots) set_roots(term.low, {0, 0, roots.offsets[0].lo, roots.offsets[1].lo});
    term.degree[2] = 2;
    term.lead[2] = 0.25 / c[2];
    term.has_negative_factor = c[2] < 0;
    term.is_refused = term.is_refused || !roots.is_good;
  }
  term.finish();
  KernelSum<double> sum;
  add_term_integral(term, EllipticPlan(term), request.from, request.to, request.limit_epsilon, variable,
                    Side::positive, request.options, sum);
  return answer_of(sum);
}

template <int>
[[ANTIDERIV_FLATTEN]] KernelAnswer integrate_trinomial(const std::array<double, 3>& c,
                                                       const TrinomialExponents& exponents,
                                                       const Variable<double, Twofold<double>>& variable,
                                                       const KernelRequest& request) {
  const auto& [m, q, p] = exponents;
  // The sum of the exponents is exact for small ones only.
  if (!(abs(m.hi) < 1e3)) return {0, 0, no_estimate, Method::series, false};
  ExponentSum<double> of_u;
  of_u.add(m.hi, m.lo);
  if (!is_plus_zero(q.hi))
    of_u.add(q.hi * p.hi, std::fma(q.hi, p.hi, -(q.hi * p.hi)) + (q.hi * p.lo + q.lo * p.hi));
  const double stride = variable.power.hi;
  const bool is_direct =
      is_plus_zero(variable.offset) && variable.slope == 1 && is_small_whole(variable.power) &&
      abs(p.hi) > 0 && request.options.route != Route::closed_form &&
      (request.from > 0x1p-25 || is_plus_zero(request.from)) && request.to < 0x1p25 && request.to > 0x1p-25;
  RuleSum<double> total;
  if constexpr (has_direct_path) {
    // In x, a half or whole power needs no logarithm. In y it does, unless it stays one there.
    const auto is_half = [](double e) { return nearest_multiple(e, 0.5) == e; };
    if (is_direct && stride > 1 && stride <= max_direct_stride && of_u.fine == 0 && is_half(of_u.coarse) &&
        !is_half((of_u.coarse + 1) / stride) &&
        DirectIntegral<DirectTrinomial<false>>::find({c.data(), of_u.coarse, p, request, stride},
                                                     request.from, request.to, total))
      return answer_of(total);
  }
  const Twofold<double> of_y = exponent_of_y(of_u, variable.power);
  if constexpr (has_direct_path) {
    const bool is_elliptic = p.hi == -0.5 && of_y.hi == -0.5;
    if (is_direct && !is_elliptic &&
        DirectIntegral<DirectTrinomial<true>>::find({c.data(), of_y, p, request, stride},
                                                    twofold_power<double>(request.from, stride),
                                                    twofold_power<double>(request.to, stride), total))
      return answer_of(total);
  }
  return integrate_trinomial_on_roots(c, of_y, p, variable, request);
}

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
