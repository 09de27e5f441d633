// 2F1 as a series in w = (1 - s) / (1 + s) with s = sqrt(1 - x), which maps the cut plane onto the unit disc.
// 2F1(a, b; c; x) = (1 + w)^(2a) sum g_k w^k, where
//     (k + 1) (k + c) g_(k+1) = (4b - 2c) (k + a) g_k + (k - 1 + 2a) (k + 2a - c) g_(k-1).
#pragma once

#include <antideriv/special/direct/series_numbers.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

template <class V, bool IsComplex, bool IsPrecise>
class GaussSeries {
  using Numbers = SeriesNumbers<V, IsComplex, IsPrecise>;
  using Real = typename Numbers::Real;
  using Number = typename Numbers::Number;

 public:
  [[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] static SeriesAnswer<V> evaluate(const V& given_a,
                                                                            const V& given_b, const V& c,
                                                                            const Complex<V>& x) {
    const Complex<Pair<V>> w = variable(x);
    const V radius = Numbers::modulus({w.re.hi, w.im.hi});
    const Mask<V> applies = radius < V(max_radius) && Numbers::norm(x) < V(max_norm) &&
                            abs(given_a) + abs(given_b) + abs(c) < V(Numbers::max_parameters);
    if (!any(applies)) return {V(0.0), V(0.0), V(no_estimate)};

    // The sum has the exponents 2 (b - a) at w = -1 and 2 (c - a - b) at w = 1. Swapping a and b, and Euler's
    // transformation (DLMF 15.8.1), make both positive.
    const V low = min(given_a, given_b);
    const V high = max(given_a, given_b);
    const Mask<V> by_euler = low + high > c;
    const Pair<V> none(V(0.0));
    const Pair<V> a = select_pair<V>(by_euler, exact_sum(c, -high), Pair<V>(low));
    const V sign = select(by_euler, V(-1.0), V(1.0));
    const Pair<V> slope = exact_sum(V(4.0) * sign * select(by_euler, low, high), V(-2.0) * sign * c);
    const Pair<V> offset = exact_sum(V(2.0) * sign * select(by_euler, high, low), -sign * c);
    typename Numbers::Factor factor;
    factor.multiply(w.re + V(1.0), w.im, {a.hi * V(2.0), a.lo * V(2.0)});
    if (any(by_euler))
      factor.multiply(exact_sum(V(1.0), -x.re), Pair<V>(-x.im), select_pair<V>(by_euler, a + -low, none));

    GaussSeries series(a, c, slope, offset, Numbers::number(w), radius);
    const Mask<V> has_ended = series.sum_up(applies);
    const V error = Numbers::series_error(series.weighted_, series.sum_, series.count_) +
                    (IsPrecise ? V(0.0)
                               : V(3.0) * abs(a.hi) * radius * Numbers::size(series.sum_) *
                                     rough_inverse(V(1.0) + w.re.hi));
    SeriesAnswer<V> answer = factor.times(series.sum_, error, applies && has_ended);
    const Mask<V> is_one = min(min(abs(given_a), abs(given_b)), abs(x.re) + abs(x.im)) <= V(0.0);
    return {select(is_one, V(1.0), answer.re), select(is_one, V(0.0), answer.im), answer.estimate};
  }

 private:
  static constexpr double max_radius = 0.9;  // On the real axis, -360 < x < 0.997.
  static constexpr double max_norm = 1e6;    // Of |x|^2; the radius is then no overflow's.
  static constexpr double max_ratio = 0.97;
  static constexpr double max_terms = 1200;

  GaussSeries(const Pair<V>& a, const V& c, const Pair<V>& slope, const Pair<V>& offset, const Number& w,
              const V& radius)
      : a_(a),
        offset_(offset),
        c_(c),
        linear_(w * Numbers::real(slope)),
        square_(w * w),
        linear_size_(abs(slope.hi) * radius),
        square_size_(radius * radius) {}

  static Complex<Pair<V>> variable(const Complex<V>& x) {
    const Complex<V> rest{V(1.0) - x.re, -x.im};
    Complex<V> s{root_of(max(rest.re, V(0.0))), V(0.0)};
    if constexpr (IsComplex) {
      const V big = root_of((Numbers::modulus(rest) + abs(rest.re)) * V(0.5));
      const V small = abs(rest.im) * V(0.5) * inverse_of(big);
      const V height = select(rest.re > V(0.0), small, big);
      s = {select(rest.re > V(0.0), big, small), select(rest.im < V(0.0), -height, height)};
    }
    const auto over = [](const Complex<V>& top, const Complex<V>& bottom) -> Complex<V> {
      if constexpr (IsComplex) return top * conj(bottom) * inverse_of(Numbers::norm(bottom));
      return {top.re / bottom.re, V(0.0)};
    };
    const Complex<V> sum{V(1.0) + s.re, s.im};
    const Complex<V> w = over(x, IsComplex ? sum * sum : Complex<V>{sum.re * sum.re, V(0.0)});
    Complex<Pair<V>> pair{Pair<V>(w.re), Pair<V>(w.im)};
    if constexpr (IsPrecise) {
      // A Newton step on x (1 + w)^2 / 4 - w, whose slope is -s.
      const Number base = Numbers::number(pair) + Numbers::constant(1);
      const Number miss = Numbers::number({Pair<V>(x.re * V(0.25)), Pair<V>(x.im * V(0.25))}) * base * base -
                          Numbers::number(pair);
      Complex<V> step;
      if constexpr (IsComplex) {
        step = over({Numbers::rounded(miss.re), Numbers::rounded(miss.im)}, s);
      } else {
        step = over({Numbers::rounded(miss), V(0.0)}, s);
      }
      pair = {exact_sum(w.re, step.re), exact_sum(w.im, step.im)};
    }
    return pair;
  }

  Mask<V> sum_up(const Mask<V>& lanes) {
    for (double& k = count_;;) {
      add_term(k++);
      add_term(k++);
      const Mask<V> goes_on = sizes_[0] + sizes_[1] > Numbers::size(sum_) * V(Numbers::negligible);
      if (any(goes_on && lanes) && k < max_terms) continue;
      const Mask<V> has_ended = !goes_on && contracts_from(k);
      if (!any(lanes && !has_ended) || k >= max_terms) return has_ended;
    }
  }

  // The sizes follow the recurrence of the absolute values, so they also bound how an error spreads.
  void add_term(double k) {
    const Real inverse = inverse_of(Numbers::shifted(c_, k) * Real(V(k + 1)));
    const Real first = Numbers::shifted(a_, k) * inverse;
    const Real second = Numbers::shifted(Pair<V>(a_.hi * V(2.0), a_.lo * V(2.0)), k - 1) *
                        Numbers::shifted(offset_, k) * inverse;
    const Number term = (linear_ * first) * terms_[0] + (square_ * second) * terms_[1];
    const V size = mul_add(linear_size_ * abs(Numbers::rounded(first)), sizes_[0],
                           square_size_ * abs(Numbers::rounded(second)) * sizes_[1]);
    terms_[1] = terms_[0];
    terms_[0] = term;
    sizes_[1] = sizes_[0];
    sizes_[0] = size;
    sum_ = sum_ + term;
    weighted_ = mul_add(size, V(k + 2), weighted_);
  }

  // Both bounds fall with k.
  [[nodiscard]] Mask<V> contracts_from(double k) const {
    const V below = c_ + V(k);
    const V first = linear_size_ * (V(k) + max(abs(a_.hi), V(1.0)));
    const V second = square_size_ * (V(k) + max(abs(V(2.0) * a_.hi - V(1.0)), V(1.0))) *
                     max(V(k) + abs(offset_.hi), below);
    return below > V(0.0) && first + second < below * V(max_ratio * (k + 1));
  }

  Pair<V> a_, offset_;
  V c_;
  Number linear_, square_;
  V linear_size_, square_size_;
  std::array<Number, 2> terms_{Numbers::constant(1), Numbers::constant(0)};
  std::array<V, 2> sizes_{V(1.0), V(0.0)};
  Number sum_ = Numbers::constant(1);
  double count_ = 0;
  V weighted_ = V(1.0);  // sum (k + 1) |term|: each step's rounding stays in all later terms.
};

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
