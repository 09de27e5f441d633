// The numbers that the hypergeometric series run on: lanes that are real or complex, plain or pairs.
#pragma once

#include <antideriv/kernel/entries.hpp>
#include <antideriv/simd/arc_tangent.hpp>
#include <antideriv/simd/pair.hpp>
#include <antideriv/simd/power_product.hpp>
#include <antideriv/simd/sine.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

template <class V>
struct SeriesAnswer {
  V re, im;
  V estimate;  ///< NaN where the series does not apply.

  [[nodiscard]] V size() const { return max(abs(re), abs(im)); }
  [[nodiscard]] Mask<V> is_accurate() const { return estimate <= size() * V(accepted_epsilons * 0x1p-52); }
};

template <class V, bool IsComplex, bool IsPrecise>
struct SeriesNumbers {
  using Real = std::conditional_t<IsPrecise, Pair<V>, V>;
  template <class Part>
  using Field = std::conditional_t<IsComplex, Complex<Part>, Part>;
  using Number = Field<Real>;

  /// The factors' errors grow with the parameters, to half of what is accepted.
  static constexpr double max_parameters = 40;
  /// Beside the sum. The rest of a series is at most 70 times its last terms.
  static constexpr double negligible = 0x1p-60;
  /// In eps, for each step and unit of the terms' size.
  static constexpr double step_error = IsPrecise ? 0x1p-44 : IsComplex ? 2 : 1.25;

  /// parameter + k, which keeps its relative accuracy next to zero.
  static Real shifted(const Pair<V>& parameter, double k) {
    if constexpr (IsPrecise) {
      const Pair<V> sum = parameter + V(k);
      return exact_sum(sum.hi, sum.lo);
    } else {
      return (parameter.hi + V(k)) + parameter.lo;
    }
  }
  static Real shifted(const V& parameter, double k) { return Real(parameter) + V(k); }

  static Real real(const Pair<V>& x) {
    if constexpr (IsPrecise) {
      return x;
    } else {
      return x.hi;
    }
  }
  static Number number(const Complex<Pair<V>>& z) {
    if constexpr (IsComplex) {
      return {real(z.re), real(z.im)};
    } else {
      return real(z.re);
    }
  }
  static Number constant(double value) { return number({Pair<V>(V(value)), Pair<V>(V(0.0))}); }

  static V rounded(const V& x) { return x; }
  static V rounded(const Pair<V>& x) { return x.hi + x.lo; }
  /// Up to sqrt 2 times too large.
  static V size(const Number& z) {
    if constexpr (IsComplex) {
      return abs(rounded(z.re)) + abs(rounded(z.im));
    } else {
      return abs(rounded(z));
    }
  }
  /// In eps, from the sum of (k + 1) times the bound of term k. The additions' errors add like a random walk.
  static V series_error(const V& weighted, const Number& sum, double terms) {
    return mul_add(size(sum), V(rough_root(terms) / 2), weighted) * V(step_error);
  }
  static V norm(const Complex<V>& z) { return IsComplex ? mul_add(z.re, z.re, z.im * z.im) : z.re * z.re; }
  static V modulus(const Complex<V>& z) { return IsComplex ? root_of(norm(z)) : abs(z.re); }

  /// The powers before a series.
  class Factor {
   public:
    /// For a base of moderate size off the negative axis.
    void multiply(const Pair<V>& re, const Pair<V>& im, const Pair<V>& exponent) {
      if constexpr (IsComplex) {
        const Pair<V> square = re * re + im * im;
        multiply_size(square, {exponent.hi * V(0.5), exponent.lo * V(0.5)});
        // Half the argument, as that of base + |base|, whose real part is taken without cancellation.
        const V radius = root_of(square.hi);
        const V far = radius + abs(re.hi);
        const V cosine = select(re.hi > V(0.0), far, im.hi * im.hi * inverse_of(far));
        const Angle<V> half{cosine, root_of(V(2.0) * radius * cosine)};
        const V turn = V(2.0) * exponent.hi * im.hi * half.over_sine(im.hi * im.hi);
        angle_ += turn;
        error_ += V(2.0) * abs(turn);
      } else {
        multiply_size(re, exponent);
      }
    }

    /// `sum_error` is in eps.
    [[nodiscard]] SeriesAnswer<V> times(const Number& sum, const V& sum_error, const Mask<V>& applies) const {
      const V scale = size_.value();
      const V error = scale * mul_add(size(sum), error_, sum_error);
      const Mask<V> is_normal = error > V(0x1p-900) && error < V(0x1p900);
      const V estimate = select(applies && is_normal, error * V(0x1p-52), V(no_estimate));
      if constexpr (IsComplex) {
        const auto part = [&](bool is_sine) {
          const ReducedAngle<V> reduced = reduced_angle<V>({angle_, V(0.0)}, is_sine);
          return quarter_turn_sine(reduced.angle) * reduced.sign * scale;
        };
        const Complex<V> value =
            Complex<V>{rounded(sum.re), rounded(sum.im)} * Complex<V>{part(false), part(true)};
        return {value.re, value.im, estimate};
      } else {
        return {scale * rounded(sum), V(0.0), estimate};
      }
    }

   private:
    void multiply_size(const Pair<V>& base, const Pair<V>& exponent) {
      size_.multiply(base.hi, exponent.hi, exponent.lo);
      size_.natural += exponent.hi * base.lo * rough_inverse(base.hi);
      error_ += abs(exponent.hi) * V(0.5);
    }

    PowerProduct<V> size_;
    V angle_ = V(0.0);
    V error_ = V(IsComplex ? 4.0 : 3.0);
  };
};

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
