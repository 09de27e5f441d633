// A panel by the Taylor series about its middle. With a row in each lane it takes a quarter of the time of a
// rule whose nodes need logarithms. The integrand over its middle value is (1 + t)^alpha W(t), where D W' = M
// W.
#pragma once

#include <antideriv/kernel/node_values.hpp>
#include <antideriv/kernel/order.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

template <class V>
class TaylorPanel {
  static constexpr std::size_t order = 4;

 public:
  static bool suits(const KernelTerm<V>& term) {
    return term.logarithms != 0 && term.root_count <= order && term.polynomial_degree == 0 &&
           term.cofactor_count == 0 && !term.has_wave;
  }

  /// Adds the panel's integral. False unless the series suits all lanes.
  [[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] static bool add(const KernelTerm<V>& term,
                                                            const KernelPanel<V>& panel, const Mask<V>& lanes,
                                                            RuleSum<V>& total) {
    // The power at the end is the same in all lanes, and the panel is turned so that it lies at t = -1.
    const V powers =
        select(panel.far.is_root, panel.far.whole + panel.far.beta, panel.near.whole + panel.near.beta);
    const double first_power = Across<double, V>::least(select(lanes, powers, V(HUGE_VAL)));
    if (holds_in(lanes, (panel.near.is_root && panel.far.is_root) || powers > V(first_power))) return false;
    return TaylorPanel(term, panel, lanes)
        .add_to(total, first_power, panel.stretch * panel.width * term.coefficient,
                node_roundings(term, panel));
  }

  /// The same for a finite range and a term of lines only, which are all positive there by `reach` times
  /// their offsets. It needs no points and no panel, which saves a fifth of the time.
  [[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] static bool add_clear_lines(const KernelTerm<V>& term,
                                                                        const V& from, const V& to,
                                                                        double reach, RuleSum<V>& total) {
    const V width = to - from;
    Mask<V> is_clear = is_moderate(width);
    std::array<V, order> near, far;
    RatioRange<V> ratios{V(1.0), V(1.0)};
    unrolled<order>([&](auto j) ANTIDERIV_INLINE_LAMBDA {
      near[j] = far[j] = V(1.0);
      if (j == 0 || j >= term.root_count) return;
      near[j] = exact_mul_add(term.slope[j], from, term.offset[j]);
      far[j] = exact_mul_add(term.slope[j], to, term.offset[j]);
      const V floor = mul_add(abs(term.offset[j]), V(reach), V(0x1p-200));
      is_clear = is_clear && min(near[j], far[j]) > floor && near[j] + far[j] < V(0x1p200);
      const V ratio = rough_quotient(near[j], far[j]);
      ratios.low = min(ratios.low, ratio);
      ratios.high = max(ratios.high, ratio);
    });
    if (!all(is_clear)) return false;
    const V stretch = ratios.middle();
    return TaylorPanel(term, near, far, stretch)
        .add_to(total, 1, stretch * width * term.coefficient,
                rule_roundings<V>(term.power + abs(term.exponent[0]), Mask<V>(false)));
  }

 private:
  // Past these a rule is faster, or the terms cancel. The error is in eps.
  static constexpr double max_reach = 0.66, max_growth = 5, max_error = 100;
  static constexpr int max_terms = 160;

  [[ANTIDERIV_ALWAYS_INLINE]] TaylorPanel(const KernelTerm<V>& term, const KernelPanel<V>& panel,
                                          const Mask<V>& lanes) {
    const V direction = select(lanes, select(panel.far.is_root, V(-1.0), V(1.0)), V(0.0));
    // A root's g is proportional to middle + slope t.
    const auto middle = [&](std::size_t j) ANTIDERIV_INLINE_LAMBDA {
      return mul_add(panel.far.values[j], panel.stretch, panel.near.values[j]);
    };
    const auto slope = [&](std::size_t j) {
      return select(panel.near.sizes[j] * panel.far.sizes[j] > V(0.0),
                    mul_add(panel.far.values[j], panel.stretch, -panel.near.values[j]) * direction, V(0.0));
    };
    unrolled<order>([&](auto i) ANTIDERIV_INLINE_LAMBDA { d_[i] = p_[i] = V(0.0); });
    // The exponents sum to -2, so over infinity's value the bases need a logarithm less.
    unit_ = inverse_of(middle(0));
    bool is_taken = false;  // As the second root of a quadratic.
    unrolled<order>([&](auto j) ANTIDERIV_INLINE_LAMBDA {
      if (j >= term.root_count || std::exchange(is_taken, false) || abs(term.exponent[j]) <= 0) return;
      const double exponent = term.exponent[j];
      const bool starts_polynomial = j > 0 && j + 1 < order && (term.polynomials() >> j & 1U) != 0;
      V base = middle(j);
      if (starts_polynomial && term.has_pairs) [[unlikely]] {
        const V w_slope = mul_add(panel.far.w, panel.stretch, -panel.near.w) * direction;
        const V height = term.height[j];
        base = mul_add(base, middle(j + 1), height * middle(0) * middle(0));
        const V inverse = select(lanes, inverse_of(base), V(0.0));
        const V a = mul_add(middle(j), slope(j + 1),
                            mul_add(slope(j), middle(j + 1), V(2.0) * height * middle(0) * w_slope)) *
                    inverse;
        const V b = mul_add(slope(j), slope(j + 1), height * w_slope * w_slope) * inverse;
        // A pair has the reach sqrt b, and the squares of two real ones sum to a^2 - 2 b.
        multiply<std::min(j + 2, order), true>(a, b, exponent, max(abs(b), mul_add(a, a, -(b + b))));
        is_taken = true;
        base *= unit_;
      } else {
        const V a = select(lanes, slope(j) * (j == 0 ? unit_ : inverse_of(base)), V(0.0));
        multiply<j + 1, false>(a, V(0.0), exponent, a * a);
      }
      if constexpr (j > 0)
        powers_.multiply(abs(starts_polynomial ? base * term.lead[j] : base) * unit_, exponent,
                         term.exponent_low[j]);
    });
  }

  [[ANTIDERIV_ALWAYS_INLINE]] TaylorPanel(const KernelTerm<V>& term, const std::array<V, order>& near,
                                          const std::array<V, order>& far, const V& stretch)
      : unit_(inverse_of(stretch + V(1.0))) {
    unrolled<order>([&](auto i) ANTIDERIV_INLINE_LAMBDA { d_[i] = p_[i] = V(0.0); });
    unrolled<order>([&](auto j) ANTIDERIV_INLINE_LAMBDA {
      const bool is_root = j < term.root_count;
      const double exponent = is_root ? term.exponent[j] : 0;
      const V base = mul_add(far[j], stretch, near[j]);
      const V a = mul_add(far[j], stretch, -near[j]) * (j == 0 ? unit_ : inverse_of(base));
      multiply<j + 1, false>(a, V(0.0), exponent, a * a);
      if (j > 0 && is_root) powers_.multiply(base * unit_, exponent, term.exponent_low[j]);
    });
  }

  // `measure` is the stretch times the width and the coefficient.
  [[ANTIDERIV_ALWAYS_INLINE]] bool add_to(RuleSum<V>& total, double first_power, const V& measure,
                                          const V& roundings) const {
    if (any(reach_squared_ > V(max_reach * max_reach) || growth_ > V(max_growth))) return false;
    // At u = v = 1/2, where the exponents sum to -2.
    const V middle = powers_.value() * (measure * unit_ * unit_ * V(4.0));
    RuleSum<V> mean = first_power == 1 ? sum<false>(1) : sum<true>(first_power);
    if (!all(mean.error < V(max_error) * mean.value)) return false;
    const V size = abs(middle) * mean.value;
    total.add({middle * mean.value, size, mul_add(abs(middle), mean.error, size * roundings)});
    return true;
  }

  // Takes in the factor (1 + a t + b t^2)^exponent, after which D has at most this degree.
  template <std::size_t Degree, bool IsQuadratic>
  [[ANTIDERIV_ALWAYS_INLINE]] void multiply(const V& a, const V& b, double exponent, const V& reach_squared) {
    const V shifted(exponent + 1);
    unrolled<Degree>([&](auto k) ANTIDERIV_INLINE_LAMBDA {
      constexpr std::size_t i = Degree - 1 - k;
      const auto add = [&]<std::size_t Power>(std::integral_constant<std::size_t, Power> /*power*/,
                                              const V& c, const V& slope) ANTIDERIV_INLINE_LAMBDA {
        if constexpr (i + 1 == Power) {
          p_[i] += slope;
          d_[i] += c;
        } else if constexpr (i >= Power) {
          p_[i] = mul_add(c, p_[i - Power], mul_add(slope, d_[i - Power], p_[i]));
          d_[i] = mul_add(c, d_[i - Power], d_[i]);
        }
      };
      add(std::integral_constant<std::size_t, 1>(), a, shifted * a);
      if constexpr (IsQuadratic) add(std::integral_constant<std::size_t, 2>(), b, shifted * (b + b));
    });
    reach_squared_ = max(reach_squared_, reach_squared);
    growth_ = mul_add(IsQuadratic ? abs(a) + abs(b) : abs(a), V(abs(exponent)), growth_);
  }

  // c_k = sum (p_i / k - d_i) c_(k-1-i). With m_k the mean of (1 + t)^alpha t^k over 2^alpha,
  // (k + alpha + 1) m_k = 1 - k m_(k-1).
  template <bool HasPower>
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] RuleSum<V> sum(double first_power) const {
    static constexpr auto inverses = tabulate<max_terms + order>([](double k) { return 1 / (k + 1); });
    // Each further term is smaller by the reach, and the moments fall like 1/k or k^(-alpha-1) as well.
    const V negligible(!HasPower ? 0x1p-46 : first_power < 0.5 ? 0x1p-50 : 0x1p-47);
    // How far the rounding of D's coefficients moves log W, on average and for each unit of growth.
    const V conditioning = V(0.125) * (V(1.0) + abs(d_[0]) + abs(d_[1]) + abs(d_[2]) + abs(d_[3])) *
                           rough_inverse(V(1.0) + d_[1] + d_[3] - abs(d_[0] + d_[2]));
    std::array<V, order> c{V(0.0), V(0.0), V(0.0), V(1.0)};
    double moment = 1 / first_power;
    V total(0.0);
    V mass(1.0);
    V recent;
    double count = 0;
    const double* inverse = inverses.data();
    do {
      unrolled<order>([&](auto k) ANTIDERIV_INLINE_LAMBDA {
        V next = mul_add(p_[order - 1], V(inverse[k]), -d_[order - 1]) * c[k];
        unrolled<order - 1>([&](auto m) ANTIDERIV_INLINE_LAMBDA {
          next = mul_add(mul_add(p_[order - 2 - m], V(inverse[k]), -d_[order - 2 - m]),
                         c[(k + m + 1) % order], next);
        });
        c[k] = next;
        if constexpr (HasPower) {
          ++count;
          const double share = 1 / (count + first_power);
          moment = mul_add(-count * share, moment, share);
          total = mul_add(next, V(moment), total);
        } else if constexpr (k % 2 == 1) {
          total = mul_add(next, V(inverse[k + 1]), total);
        }
      });
      inverse += order;
      recent = (abs(c[0]) + abs(c[1])) + (abs(c[2]) + abs(c[3]));
      mass += recent;
    } while (any(recent > negligible) && inverse < &inverses[max_terms]);
    const V scale(HasPower ? std::exp2(first_power - 1) : 1);
    const V error = mass * mul_add(growth_, conditioning, V(1.0)) * V(1 / first_power);
    return {(total + V(1 / first_power)) * scale, V(0.0),
            select(recent > negligible, V(no_estimate), error * scale)};
  }

  std::array<V, order> d_, p_;  // D = 1 + sum d_i t^(i+1), and M + D' = sum p_i t^i.
  PowerProduct<V> powers_;      // The bases' at the middle, times unit_ for each root.
  V unit_;
  V reach_squared_ = V(0.0), growth_ = V(0.0);
};

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
