// Gives a term the roots of its bases, in twofold precision. Each function says for which lanes it did.
#pragma once

#include <antideriv/kernel/range.hpp>
#include <antideriv/kernel/rough_roots.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

/// Rough roots serve only to compare rows.
enum class Accuracy : std::uint8_t { rough, full };

/// 4 c2 Q = (2 c2 x + c1)^2 - D, which needs no root if the discriminant D is negative.
template <class V>
struct QuadraticRoots {
  std::array<Twofold<V>, 2> offsets;
  V height;
  Mask<V> is_good;

  [[ANTIDERIV_ALWAYS_INLINE]] QuadraticRoots(const V* c, const Resolution<double>& resolution)
      : offsets{Twofold<V>(c[1], V(0.0)), Twofold<V>(c[1], V(0.0))} {
    const Twofold<V> square = exact_product(c[1], c[1]);
    Twofold<V> product = exact_product(V(4.0) * c[0], c[2]);
    height = (product.hi - square.hi) + (product.lo - square.lo);
    is_good = is_moderate(abs(c[2])) && square.hi + abs(product.hi) > V(0x1p-400);
    const Mask<V> is_close = abs(height) <= V(3 * resolution.input_epsilon) * square.hi;
    if (any(is_close || height < V(0.0))) {
      QuadraticRoots real = *this;  // Only the copy has to be in memory.
      real.take_real_roots(c, square - product, {product.hi, product.lo}, is_close, resolution);
      *this = real;
    }
  }

 private:
  [[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] void take_real_roots(const V* c, Twofold<V> d,
                                                                 const Twofold<V>& product,
                                                                 const Mask<V>& is_close,
                                                                 const Resolution<double>& resolution) {
    if constexpr (std::same_as<V, double>) {
      if (is_close && resolution.has_double_root(c[0], c[1], c[2], abs(d.hi) / (c[1] * c[1]))) d = 0;
    } else {
      is_good = is_good && !(is_close && d.hi != V(0.0));
    }
    height = max(-d.hi, V(0.0));
    // The offsets are c1 + sqrt D and c1 - sqrt D. The one that cancels is 4 c0 c2 over the other.
    const Mask<V> is_real = d.hi > V(0.0);
    const V root = select(c[1] < V(0.0), V(-1.0), V(1.0)) * sqrt(abs(d.hi));
    const Twofold<V> far =
        offsets[0] + Twofold<V>(root, (exact_mul_add(-root, root, d.hi) + d.lo) / (root + root));
    const V near = product.hi / far.hi;
    const V rest = exact_mul_add(-near, far.hi, product.hi) + mul_add(-near, far.lo, product.lo);
    assign(offsets, {Twofold<V>(select(is_real, far.hi, c[1]), select(is_real, far.lo, V(0.0))),
                     Twofold<V>(select(is_real, near, c[1]), select(is_real, rest / far.hi, V(0.0)))});
  }
};

template <class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline Mask<V> split_quadratic(KernelTerm<V>& term, std::size_t j,
                                                           const Resolution<double>& resolution) {
  const V* c = term.coefficients[j];
  const QuadraticRoots<V> roots(c, resolution);
  term.lead[j] = V(0.25) / c[2];
  for (std::size_t k = 0; k < 2; ++k) {
    term.offset[j + k] = roots.offsets[k].hi;
    term.low[j + k] = roots.offsets[k].lo;
    term.slope[j + k] = c[2] + c[2];
    term.height[j + k] = roots.height;
  }
  term.has_pairs = term.has_pairs || any(roots.height > V(0.0));
  term.has_low_roots = term.has_low_roots || !all(roots.height > V(0.0));
  return roots.is_good;
}

/// Newton's step at z, with the polynomial's value good to twofold precision.
template <class V, class Register>
[[ANTIDERIV_ALWAYS_INLINE]] inline Complex<Register> newton_step(const V* c, std::size_t degree,
                                                                 const Complex<Register>& z) {
  using Z = Complex<Register>;
  using Wide = Twofold<Register>;
  Z value{Register(c[degree]), Register(0.0)};
  Z slope{Register(0.0), Register(0.0)};
  Z lost = slope;
  const bool is_real = all(z.im == Register(0.0));
  for (std::size_t k = degree; k-- > 0;) {
    slope = slope * z + value;
    lost = lost * z;
    Wide re = exact_product(value.re, z.re);
    if (!is_real) {
      const std::array parts{exact_product(-value.im, z.im), exact_product(value.re, z.im),
                             exact_product(value.im, z.re)};
      const Wide im = Wide::sum(parts[1].hi, parts[2].hi);
      lost = lost + Z{re.lo + parts[0].lo, (parts[1].lo + parts[2].lo) + im.lo};
      re = Wide::sum(re.hi, parts[0].hi);
      value.im = im.hi;
    }
    const Wide sum = Wide::sum(re.hi, Register(c[k]));
    lost.re += re.lo + sum.lo;
    value.re = sum.hi;
  }
  return (value + lost) * conj(slope) * (Register(1.0) / norm(slope));
}

/// Roughly the sum of the terms' sizes over |z p'(z)|, for the roots from the j-th on.
template <class V, class Register = typename Roots<V>::Register>
[[ANTIDERIV_ALWAYS_INLINE]] inline Register condition_of_roots(const RoughRoots<V>& rough, std::size_t degree,
                                                               std::size_t j) {
  const Register index = Roots<V>::load(&root_indices[j]);
  const Register re = rough.re.from(j);
  const Register im = rough.im.from(j);
  Register condition(2.0);
  for (std::size_t k = 0; k < degree; ++k) {
    const Register sizes = abs(re) + abs(im) + Register(abs(rough.re[k]) + abs(rough.im[k]));
    const Register distance = max(abs(re - Register(rough.re[k])), abs(im - Register(rough.im[k])));
    condition *= select(index == Register(root_indices[k]), Register(1.0), rough_quotient(sizes, distance));
  }
  return condition;
}

/// Polishes the first `count` roots. Those that are too close are left to the general path, which decides
/// whether they are one.
template <class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline Mask<V> polish_roots(KernelTerm<V>& term, std::size_t first,
                                                        const RoughRoots<V>& rough, std::size_t count,
                                                        double min_gap, double input_epsilon) {
  using Register = typename Roots<V>::Register;
  constexpr int max_steps = 3;
  // The residual's rounding stays below root_error, and the coefficients' rounding far from closing a gap.
  constexpr double max_root_condition = root_error * 0x1p100, min_gap_in_shifts = 0x1p16;
  const V* c = term.coefficients[first];
  const std::size_t degree = term.degree[first];
  const Register zero(0.0);
  Mask<Register> fails(false);
  for (std::size_t j = 0; j < count; j += Roots<V>::width) {
    const Register index = Roots<V>::load(&root_indices[j]);
    const Mask<Register> is_spare = index >= Register(root_indices[count]);
    Complex<Register> z{Roots<V>::load(&rough.re[j]), Roots<V>::load(&rough.im[j])};
    const Register size = abs(z.re) + abs(z.im);
    Register gap(HUGE_VAL);
    Register next_gap = gap;
    for (std::size_t k = 0; k < degree; ++k) {
      const Register distance = select(index == Register(root_indices[k]), Register(HUGE_VAL),
                                       abs(z.re - Register(rough.re[k])) + abs(z.im - Register(rough.im[k])));
      next_gap = min(next_gap, max(gap, distance));
      gap = min(gap, distance);
    }
    // Rounding splits a double root by eps^(1/2), so two may be closer than three.
    Mask<Register> is_apart = gap > size * Register(min_gap) || (gap > size * Register(min_gap * min_gap) &&
                                                                 next_gap > size * Register(16 * min_gap));
    if (!all(is_apart || is_spare)) [[unlikely]] {
      const Register condition = condition_of_roots(rough, degree, j);
      is_apart = is_apart || (condition < Register(max_root_condition) &&
                              condition * size * Register(input_epsilon * min_gap_in_shifts) < gap);
    }
    z.re = select(Register(c[0]) == zero && size < gap * Register(min_gap), zero, z.re);
    // A step leaves an error of step^2 (degree - 1) / gap at most.
    const Register last_step = gap * (abs(z.re) + abs(z.im)) * Register(root_error / root_indices[degree]);
    Complex<Register> step{zero, zero};
    Mask<Register> is_done(false);
    for (int round = 0; round < max_steps && !all(is_done || is_spare); ++round) {
      z = z - step;
      step = newton_step(c, degree, z);
      is_done = norm(step) <= last_step;
      fails = fails || !(is_spare || norm(step) * Register(4096.0) < gap * gap);
    }
    fails = fails || !(is_spare || (is_done && is_apart && is_moderate(gap * gap * gap)));
    std::array<std::array<V, Roots<V>::width>, 3> found;
    const auto offset = Twofold<Register>::sum(-z.re, step.re);
    Roots<V>::store(offset.hi, found[0].data());
    Roots<V>::store(offset.lo, found[1].data());
    Roots<V>::store((z.im - step.im) * (z.im - step.im), found[2].data());
    for (std::size_t k = 0; k < Roots<V>::width && j + k < count; ++k) {
      const std::size_t root = first + j + k;
      term.slope[root] = V(1.0);
      term.offset[root] = found[0][k];
      term.low[root] = found[1][k];
      term.height[root] = found[2][k];
    }
    term.has_pairs = term.has_pairs || any(z.im != zero);
  }
  return !Roots<V>::some(fails);
}

/// For a base whose two closest roots are exactly one real root, which is then a simple root of the
/// derivative.
template <int = 0>
[[ANTIDERIV_COLD, ANTIDERIV_NOINLINE]] bool take_double_root(KernelTerm<double>& term, std::size_t first,
                                                             const RoughRoots<double>& rough, double min_gap,
                                                             double input_epsilon) {
  const double* c = term.coefficients[first];
  const std::size_t degree = term.degree[first];
  const auto gap = [&](std::size_t i, std::size_t k) {
    return abs(rough.re[i] - rough.re[k]) + abs(rough.im[i]) + abs(rough.im[k]);
  };
  std::array<std::size_t, 2> twins{0, 1};
  std::array<double, max_roots> slopes;
  for (std::size_t i = 0; i < degree; ++i) {
    const Twofold<double> slope = exact_product(root_indices[i + 1], c[i + 1]);
    if (slope.lo != 0) return false;
    slopes[i] = slope.hi;
    for (std::size_t k = i + 1; k < degree; ++k) {
      if (gap(i, k) < gap(twins[0], twins[1])) twins = {i, k};
    }
  }
  double x = (rough.re[twins[0]] + rough.re[twins[1]]) / 2;
  if (!(gap(twins[0], twins[1]) < 0x1p-14 * abs(x))) return false;
  double step = 0;
  for (int round = 0; round < 4; ++round) {
    x -= step;
    step = newton_step(slopes.data(), degree - 1, Complex<double>{x, 0}).re;
  }
  const auto root = Twofold<double>::sum(x, -step);
  Twofold<double> value = 0;
  double size = 0;
  for (std::size_t k = degree + 1; k-- > 0; size = size * abs(x) + abs(c[k])) value = value * root + c[k];
  if (!(abs(step) < 0x1p-50 * abs(x) && abs(value.hi) < 0x1p-100 * size)) return false;

  RoughRoots<double> sorted{};
  for (std::size_t k = 0, simple = 0, last = degree; k < degree; ++k) {
    const std::size_t j = k == twins[0] || k == twins[1] ? --last : simple++;
    sorted.re[j] = rough.re[k];
    sorted.im[j] = rough.im[k];
    term.slope[first + k] = 1;
    term.offset[first + k] = -root.hi;
    term.low[first + k] = -root.lo;
    term.height[first + k] = 0;
  }
  return polish_roots(term, first, sorted, degree - 2, 16 * min_gap, input_epsilon);
}

template <class V>
[[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] Mask<V> split_polynomial(KernelTerm<V>& term, std::size_t j,
                                                                   const Resolution<double>& resolution,
                                                                   Accuracy accuracy) {
  const V* c = term.coefficients[j];
  const std::size_t degree = term.degree[j];
  RoughRoots<V> rough;
  if constexpr (std::same_as<V, double>) rough = {};
  Mask<V> is_found(true);
  if (degree <= 4) {
    closed_form_roots(c, degree, rough);
  } else if (!any(is_found = aberth_roots(c, degree, rough))) {
    return is_found;
  }
  if (accuracy == Accuracy::rough) {
    for (std::size_t k = 0; k < degree; ++k) {
      term.slope[j + k] = V(1.0);
      term.offset[j + k] = -rough.re[k];
      term.height[j + k] = rough.im[k] * rough.im[k];
    }
    term.has_pairs = true;
    return Mask<V>(true);
  }
  term.lead[j] = c[degree];
  term.has_computed_roots = true;
  // Rounding splits a fourfold root by eps^(1/4), and one of higher order by more.
  const bool is_coarse = resolution.input_epsilon > 0x1p-52;
  const double min_gap = is_coarse ? 0x1p-4 : degree <= 4 ? 0x1p-9 : 0x1p-6;
  Mask<V> is_good = polish_roots(term, j, rough, degree, min_gap, resolution.input_epsilon);
  if constexpr (std::same_as<V, double>)
    is_good = is_good || take_double_root(term, j, rough, min_gap, resolution.input_epsilon);
  return is_good && is_found && is_moderate(abs(c[degree]));
}

template <class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline Mask<V> find_roots(KernelTerm<V>& term,
                                                      const Resolution<double>& resolution,
                                                      Accuracy accuracy = Accuracy::full) {
  term.has_pairs = false;
  term.has_negative_factor = term.has_negated_group;
  term.coefficient = V(term.scale);
  Mask<V> is_good(!term.is_refused);
  for (std::size_t k = 0; k < term.constant_count; ++k) {
    term.coefficient *= *term.constants[k];
    is_good = is_good && is_moderate(abs(term.coefficient));
  }
  for (RootSet rest = term.has_lines_in_place ? 0 : term.lines; rest != 0; rest &= rest - 1) {
    const std::size_t j = first_of(rest);
    term.offset[j] = term.coefficients[j][0];
    if (term.degree[j] == 1) term.slope[j] = term.coefficients[j][1];
  }
  for (RootSet rest = term.polynomials(); rest != 0 && any(is_good); rest &= rest - 1) {
    const std::size_t j = first_of(rest);
    is_good = is_good && (term.degree[j] == 2 ? split_quadratic(term, j, resolution)
                                              : split_polynomial(term, j, resolution, accuracy));
    term.has_negative_factor = term.has_negative_factor || any(term.coefficients[j][term.degree[j]] < V(0.0));
  }
  return is_good;
}

/// At this distance from a computed root, relative to its size, the root's error is below eps / 16.
constexpr double min_computed_distance = root_error * 0x1p56;

/// Makes the lines of the computed real roots positive just above the lower limit, and moves a limit on to
/// such a root.
template <class V>
[[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] void orient_roots(KernelTerm<V>& term,
                                                            std::array<Twofold<V>, 2>& ends, double eps) {
  const std::array limits{KernelLimit<V>::at(ends[0].hi, eps), KernelLimit<V>::at(ends[1].hi, eps)};
  Mask<V> is_negative(false);
  for (RootSet rest = term.polynomials(); rest != 0; rest &= rest - 1) {
    const std::size_t b = first_of(rest);
    V lead = term.lead[b];
    for (std::size_t j = b; j < b + term.degree[b] && term.degree[b] > 2; ++j) {
      const Mask<V> is_real = term.height[j] <= V(0.0);
      const Twofold<V> root(-term.offset[j], -term.low[j]);
      unrolled<2>([&](auto k) ANTIDERIV_INLINE_LAMBDA {
        const Mask<V> is_on = is_real && abs((limits[k].x - root.hi) - root.lo) <= limits[k].tolerance;
        if (any(is_on) && term.exponent[b] != 0)
          ends[k] = {select(is_on, root.hi, ends[k].hi), select(is_on, root.lo, ends[k].lo)};
      });
      const V sign = select(is_real && root.hi > ends[0].hi, V(-1.0), V(1.0));
      term.slope[j] = sign;
      term.offset[j] *= sign;
      term.low[j] *= sign;
      lead *= sign;
    }
    term.lead[b] = lead;
    is_negative = is_negative || lead < V(0.0);
  }
  term.has_negative_factor = term.has_negated_group || any(is_negative);
}

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
