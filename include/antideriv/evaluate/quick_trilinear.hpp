// The fast path for P(x) (a+bx)^m (c+dx)^n (e+fx)^p, on one integral or on a batch of them.
// It answers where each base with a fractional exponent is positive and no singular point is inside.
#pragma once

#include <antideriv/evaluate/chord_elliptic.hpp>
#include <antideriv/evaluate/chord_series.hpp>
#include <antideriv/evaluate/trilinear_plan.hpp>
#include <antideriv/result.hpp>

namespace antideriv::detail {

template <class V>
class QuickTrilinear {
  using Factors = Across<V>;
  using Register = typename Factors::Register;

 public:
  /// `grain` is the epsilon of the type that the limits came from.
  [[gnu::always_inline]] QuickTrilinear(const TrilinearPlan& plan, const std::array<V, 3>& offsets,
                                        const std::array<V, 3>& slopes, const V& from, const V& to,
                                        double grain)
      : plan_(plan), left_(from, grain), right_(to, grain) {
    const V width =
        select(left_.is_finite && right_.is_finite, to - from, select(from < to, V(1.0), V(-1.0)));
    sign_ = select(width < V(0.0), V(-1.0), V(1.0));
    chord_.width = abs(width);
    Factors::pack(chord_.exponents.high, plan.exponents.high);
    Factors::pack(chord_.exponents.low, plan.exponents.low);
    // Infinity is the root of the line 1 + 0 x.
    place_lines({offsets[0], offsets[1], offsets[2], V(1.0)}, {slopes[0], slopes[1], slopes[2], V(0.0)});
    is_good_ = is_good_ && (left_.is_finite || right_.is_finite) && left_.is_usual && right_.is_usual &&
               is_moderate(chord_.width);
  }

  [[gnu::always_inline]] Quick<V> integrate(std::span<const double> polynomial, Route route, Method& method) {
    if (!any(is_good_)) [[unlikely]]
      return {V(0.0), V(no_estimate)};
    if constexpr (LaneTraits<V>::count > 1) {
      if (!all(is_good_)) make_harmless();
    }
    Quick<V> answer;
    method = Method::series;
    if (plan_.kind != TrilinearPlan::Kind::series && route != Route::series && suits_carlson()) {
      method = Method::elliptic;
      answer.value = plan_.kind == TrilinearPlan::Kind::first_kind ? first_kind(chord_)
                                                                   : second_kind(chord_, plan_.order);
      answer.estimate = answer.value * V(10 * 0x1p-52);
    } else {
      ChordCofactor<V> cofactor;
      if (plan_.has_cofactor) {
        cofactor = {{chord_.line(0), chord_.line(1), chord_.line(2)},
                    plan_.cofactor_powers,
                    polynomial,
                    {left_.x, right_.x},
                    {left_.w, right_.w}};
      }
      answer = ChordSeries<V, 4, 0>::integrate(chord_, plan_.has_cofactor ? &cofactor : nullptr);
    }
    return {sign_ * answer.value, select(is_good_, answer.estimate, V(no_estimate))};
  }

 private:
  /// A limit in homogeneous coordinates (x : w).
  struct End {
    Mask<V> is_finite;
    V x, w, tolerance;
    Mask<V> is_usual;  ///< Not NaN, and no product with a slope underflows unseen.

    [[gnu::always_inline]] End(const V& limit, double grain)
        : is_finite(abs(limit) < V(std::numeric_limits<double>::infinity())),
          x(select(is_finite, limit, select(limit < V(0.0), V(-1.0), V(1.0)))),
          w(select(is_finite, V(1.0), V(0.0))),
          is_usual(abs(limit) >= V(0.0) && (x == V(0.0) || is_moderate(abs(x)))) {
      using Bits = typename LaneTraits<V>::Bits;
      tolerance = std::bit_cast<V>(std::bit_cast<Bits>(x) & Bits(0x7ff0000000000000)) * (w * V(2 * grain));
    }

    /// offset + slope x, and zero within 2 ulp of its root.
    [[nodiscard, gnu::always_inline]] Register base(const Register& offset, const Register& slope) const {
      const Register value = exact_mul_add(slope, Register(x), offset * Register(w));
      return select(abs(value) <= Register(tolerance) * abs(slope), Register(0.0), value);
    }
  };

  [[gnu::always_inline]] void place_lines(const std::array<V, 4>& offsets, const std::array<V, 4>& slopes) {
    const Register zero(0.0);
    const Register one(1.0);
    Mask<Register> is_wild = zero < zero;
    Mask<Register> is_wide = zero < zero;
    Register left_order = zero;
    Register right_order = zero;
    Register sign = one;
#pragma GCC unroll 4
    for (std::size_t j = 0; j < 4; j += Factors::width) {
      const Register slope = Factors::assemble(&slopes[j]);
      const Register exponent = Factors::load(&chord_.exponents.high[j]);
      const Register offset = Factors::assemble(&offsets[j]);
      Register left = left_.base(offset, slope);
      Register right = right_.base(offset, slope);
      if (plan_.has_poles) {
        const Register parity = Factors::assemble(&plan_.parity[j]);
        const Mask<Register> flips = left + right < zero && parity != zero;
        left = select(flips, -left, left);
        right = select(flips, -right, right);
        sign *= select(flips, parity, one);
      }
      Factors::store(left, &chord_.left[j]);
      Factors::store(right, &chord_.right[j]);
      left_order += select(left == zero, exponent, zero);
      right_order += select(right == zero, exponent, zero);
      const Register least = select(exponent == zero, one,
                                    select(left == zero || right == zero, left + right, min(left, right)));
      const Register most = abs(left) + abs(right) + abs(slope);
      is_wild = is_wild || !(least > Register(0x1p-250) && most < Register(0x1p250));
      if (plan_.kind != TrilinearPlan::Kind::series)
        is_wide = is_wide || least < Register(0x1p-100) || most > Register(0x1p100);
    }
    if (plan_.has_poles) sign_ *= Factors::reduce(sign, [](const V& a, const V& b) { return a * b; });
    is_good_ = !Factors::some(is_wild) &&
               min(Factors::sum(left_order), Factors::sum(right_order)) > V(least_quick_exponent);
    is_wide_ = Factors::some(is_wide);
  }

  // Carlson's arguments are products of four values, and the second kind has to end on its root.
  [[nodiscard, gnu::always_inline]] bool suits_carlson() const {
    const std::size_t root = plan_.order[0];
    return !any(is_good_ && is_wide_) && (plan_.kind == TrilinearPlan::Kind::first_kind ||
                                          all(chord_.left[root] * chord_.right[root] == V(0.0)));
  }

  // Lanes without an answer must not slow the others down.
  void make_harmless() {
    for (std::size_t j = 0; j < 4; ++j) {
      const bool is_root = plan_.kind == TrilinearPlan::Kind::second_kind && j == plan_.order[0];
      chord_.left[j] = select(is_good_, chord_.left[j], V(is_root ? 0.0 : 1.0));
      chord_.right[j] = select(is_good_, chord_.right[j], V(1.0));
    }
  }

  const TrilinearPlan& plan_;
  End left_, right_;
  Chord<V, 4, 0> chord_;
  V sign_;
  Mask<V> is_good_, is_wide_;
};

}  // namespace antideriv::detail
