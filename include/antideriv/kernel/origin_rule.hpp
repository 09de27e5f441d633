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

  /// Below these powers the first node would underflow, or the panel would be too short.
  static bool suits(const KernelTerm<double>& term, const KernelPoint<double>& origin) {
    return power_of(term, origin) <= 60 && power_of(term, origin) * term.wave_power <= 120 &&
           origin.whole < 12;
  }

  /// The rule leaves exp(-4 order^2 / d) of t^d. So each further t^k must bring a factor exp(-k / 9) at most.
  static double longest_panel(const KernelTerm<double>& term, const KernelPoint<double>& origin) {
    const Wave<Twofold<double>>& wave = *term.wave;
    const double nearest = 1 / rough_power(abs(wave.rate.hi) + abs(wave.frequency.hi), 1 / term.wave_power);
    // Together the other factors change no faster than one simple pole at this distance.
    double rate = 0;
    for (std::size_t j = 1; j < term.root_count; ++j) {
      if (origin.sizes[j] > 0 && term.exponent[j] != 0)
        rate += max(abs(term.exponent[j]), 1) * abs(term.slope[j]) / origin.sizes[j];
    }
    return min(nearest, 1 / rate) /
           rough_exp2(std::numbers::log2e *
                      min(power_of(term, origin) / 9 + 0.25 * term.polynomial_degree, 600));
  }

  [[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] OriginRule(const KernelTerm<double>& term,
                                                       const KernelPoint<double>& origin) {
    const double k = power_of(term, origin);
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
  static double power_of(const KernelTerm<double>& term, const KernelPoint<double>& origin) {
    const double b = origin.whole + origin.beta;
    return std::ceil(12 * b / (b + min(term.wave_power, 1))) / b;
  }

  std::array<double, order> v_, u_, weights_;
};

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
