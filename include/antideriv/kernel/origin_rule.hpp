// The panel at y = 0 under a wave in a real power of y, where the integrand is y^(b - 1) times a series in
// two powers of y. With y = t^k and a whole k b, its first term is a polynomial in t, and all others vanish
// like t^11 or faster, so that Legendre's rule does not see their singularities.
#pragma once

#include <antideriv/kernel/order.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

template <int = 0>
class OriginRule {
  static constexpr std::size_t rank = 6;

 public:
  static constexpr std::size_t order = rule_orders[rank];
  static constexpr double roundings = 6;  ///< Those of t, in t^11.

  /// Below these powers the first node would underflow, or the panel would be too short. A cofactor's root at
  /// 0 would be missing in b.
  template <class V>
  static bool suits(const KernelTerm<V>& term, double b, const Mask<V>& lanes) {
    for (const auto& cofactor : std::span(term.cofactors).first(term.cofactor_count)) {
      if (holds_in(lanes, cofactor.coefficients[0] == V(0.0))) return false;
    }
    const double k = power_of(b, term.wave_power);
    return k <= 60 && k * term.wave_power <= 120 && b <= 12;
  }

  /// The rule leaves exp(-4 order^2 / d) of t^d. So each further t^k must bring a factor exp(-k / 9) at most.
  template <class V>
  static V longest_panel(const KernelTerm<V>& term, const KernelPoint<V>& origin, double b) {
    const Wave<Twofold<V>>& wave = *term.wave;
    // Together the other factors change no faster than one simple pole at the distance 1 / rate.
    V rate(0.0);
    for (std::size_t j = 1; j < term.root_count; ++j) {
      if (term.exponent[j] == 0) continue;
      rate += select(origin.sizes[j] > V(0.0),
                     V(max(abs(term.exponent[j]), 1)) * abs(term.slope[j]) / origin.sizes[j], V(0.0));
    }
    for (const auto& [c, degree, power] : std::span(term.cofactors).first(term.cofactor_count)) {
      V own(0.0);  // |c_k / c_0| is below its k-th power.
      for (std::size_t k = 1; k <= degree; ++k)
        own = max(own, rough_power(abs(c[k] / c[0]) + V(0x1p-1000), 1 / static_cast<double>(k)));
      rate = mul_add(own, V(static_cast<double>(power)), rate);
    }
    const double fall = power_of(b, term.wave_power) / 9;
    return V(1 / rough_exp2(std::numbers::log2e * fall)) /
           max(rough_power(abs(wave.rate.hi) + abs(wave.frequency.hi), 1 / term.wave_power), rate);
  }

  [[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] OriginRule(double b, double wave_power) {
    const double k = power_of(b, wave_power);
    const double* legendre = fixed_rules + 3 * nodes_below[rank];
    for (std::size_t i = 0; i < order; i += batch_width) {
      const auto t = load_lanes<Batch>(legendre + order + i);
      PowerProduct<Batch> power;
      power.multiply(t, k, 0.0);
      const Batch u = power.value();
      store_lanes(u, &u_[i]);
      store_lanes(Batch(1.0) - u, &v_[i]);
      store_lanes(load_lanes<Batch>(legendre + 2 * order + i) * Batch(k) * u / t, &weights_[i]);
    }
  }

  [[nodiscard]] GaussRule nodes() const { return {v_.data(), u_.data(), weights_.data()}; }

 private:
  static double power_of(double b, double wave_power) {
    return std::ceil(12 * b / (b + min(wave_power, 1))) / b;
  }

  std::array<double, order> v_, u_, weights_;
};

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
