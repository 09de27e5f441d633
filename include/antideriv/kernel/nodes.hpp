// A term's values at the nodes of a panel, and their sum. Half and whole powers share one square root and one
// division; the others cost a logarithm each and share one exponential, which also takes the wave's.
#pragma once

#include <antideriv/kernel/panel.hpp>
#include <antideriv/kernel/rule.hpp>
#include <antideriv/simd/sine.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

/// A base has up to 1.25 eps of error from its value at the ends, the node, their products and its logarithm.
constexpr double eps_per_power = 1.25;

template <class Term>
class NodeSum {
  using V = typename Term::V;
  using Lanes = Across<V>;
  using Register = typename Lanes::Register;

 public:
  [[ANTIDERIV_ALWAYS_INLINE]] NodeSum(const Term& term, const KernelPanel<V>& panel)
      : term_(term), panel_(panel), multiplied_(term.multiplied), logarithms_(term.logarithms) {
    if constexpr (!Term::is_family) {
      if (term.has_wave) take_wave();
    }
  }

  [[ANTIDERIV_ALWAYS_INLINE]] RuleSum<V> sum(const PanelRule<V>& rule, std::size_t order,
                                             const Mask<V>& lanes) {
    V value;
    do {
      total_ = size_ = noise_ = Register(0.0);
      least_ = Register(1.0);
      // Several registers at once hide the latencies.
      if constexpr (Lanes::width >= 4) {
        constexpr std::size_t two = 2 * Lanes::width, three = 3 * Lanes::width;
        std::size_t i = 0;
        if constexpr (Lanes::width == 4 && Term::is_family) {
          for (; order - i == 16 || order - i > 24; i += 16) add_nodes<0, 1, 2, 3>(rule, i);
        }
        for (; order - i > 2 * two || order - i == three; i += three) add_nodes<0, 1, 2>(rule, i);
        for (; i < order; i += two) add_nodes<0, 1>(rule, i);
      } else if (!std::same_as<V, double> && order == 1) {
        if constexpr (!std::same_as<V, double>) add_nodes<0>(rule, 0);
      } else {
        for (std::size_t i = 0; i < order; i += 2 * Lanes::width) add_nodes<0, 1>(rule, i);
      }
      value = Lanes::sum(total_);
    } while (!stayed_in_range(value, lanes));

    const V measure = panel_.width * term_.coefficient;
    const V roundings = wave_error_ + V(error_of_powers()) + select(panel_.is_fitted(), V(7.0), V(4.0));
    RuleSum<V> sum{value * measure, abs(value * measure), V(0.0)};
    if (term_.keeps_sign != 0 || has_cancelling_factors()) sum.size = Lanes::sum(size_) * abs(measure);
    if (has_cancelling_factors()) sum.error = Lanes::sum(noise_) * abs(measure);
    // Values below 2^-1000 were taken as zero, and dx / du is below 2^400.
    sum.error = mul_add(abs(measure), V(multiplied_ == 0 ? 0x1p-548 : 0), sum.error);
    sum.error = mul_add(sum.size, roundings, sum.error);
    return sum;
  }

  double* samples = nullptr;  ///< If set, it takes each node's value times its weight.

 private:
  // `values` times the term at x = near v + far u.
  template <class Nodes>
  [[ANTIDERIV_ALWAYS_INLINE]] Nodes times_term(Nodes values, const Nodes& v, const Nodes& u) {
    if (logarithms_ != 0 || term_.has_exponential) times_logarithms(values, v, u);
    if (multiplied_ != 0) times_multiplied(values, v, u);
    if (!has_cancelling_factors()) [[likely]]
      return values;
    return each_part([&](const auto&... parts)
                         ANTIDERIV_INLINE_LAMBDA { return times_cancelling_factors(parts...); },
                     values, v, u);
  }

  // If the multiplied powers may have left the range of double, they take logarithms from here on.
  [[ANTIDERIV_ALWAYS_INLINE]] bool stayed_in_range(const V& value, const Mask<V>& lanes) {
    if (multiplied_ == 0) return true;
    // Their product is above least^(2 power), and an overflow has left its mark on the value.
    const double floor =
        term_.power <= 8
            ? 0x1p-60
            : std::bit_cast<double>(
                  static_cast<std::uint64_t>(1023 - static_cast<int>(480 / multiplied_power())) << 52);
    if (!holds_in(lanes, Lanes::some(least_ < Register(floor)) || !(abs(value) < V(HUGE_VAL)))) [[likely]]
      return true;
    logarithms_ |= std::exchange(multiplied_, 0);
    return false;
  }

  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] double error_of_powers() const {
    return eps_per_power * (term_.power + (panel_.is_stretched ? abs(term_.exponent[0]) : 0));
  }

  [[nodiscard]] double multiplied_power() const {
    double power = 1;
    for (RootSet rest = multiplied_; rest != 0; rest &= rest - 1)
      power += abs(term_.exponent[first_of(rest)]);
    return power;
  }

  [[nodiscard]] bool has_cancelling_factors() const {
    return term_.cofactor_count > 0 || term_.oscillates || term_.is_bent;
  }

  // rate x + offset at the heavier end is exact to twofold precision, and the rest is small where it counts.
  [[ANTIDERIV_ALWAYS_INLINE]] void take_wave() {
    const Wave<Twofold<V>>& wave = *term_.wave;
    const auto at = [&](const Twofold<V>& slope, const Twofold<V>& offset, const V& x, const V& low) {
      const Twofold<V> product = exact_product(slope.hi, x);
      return Twofold<V>(product.hi, mul_add(slope.hi, low, mul_add(slope.lo, x, product.lo))) + offset;
    };
    const V linear(term_.is_bent ? 0.0 : 1.0);
    if (term_.has_exponential) {
      span_ = wave.rate.hi * panel_.width * linear;
      const Mask<V> rises = span_ > V(0.0);
      const Twofold<V> argument =
          at(wave.rate, wave.offset, select(rises, panel_.far.x, panel_.near.x) * linear,
             select(rises, panel_.far.low, panel_.near.low) * linear);
      constant_.multiply_exp(argument.hi, argument.lo);
      wave_error_ = abs(span_) * V(0.5);
    }
    if (term_.oscillates)
      start_ = reduced_angle(at(wave.frequency, wave.phase, panel_.near.x * linear, panel_.near.low * linear),
                             wave.is_sine);
  }

  template <std::size_t... I>
  [[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] void add_nodes(const PanelRule<V>& rule, std::size_t first) {
    using Nodes = Bundle<Register, I...>;
    Nodes v = rule.template load<I...>(&GaussRule::v, first);
    Nodes u = rule.template load<I...>(&GaussRule::u, first);
    Nodes values = rule.template load<I...>(&GaussRule::weights, first);
    if (panel_.is_stretched) {
      const Nodes inverse =
          inverse_of(mul_add(v, Nodes(panel_.near.w), u * Nodes(panel_.far.w * panel_.stretch)));
      const Nodes stretched = inverse * Nodes(panel_.stretch);
      v *= inverse;
      u *= stretched;
      values *= inverse * stretched;
    }
    values = times_term(values, v, u);
    if constexpr (std::same_as<Term, KernelTerm<double>>) {
      if (samples != nullptr) store_lanes(values, samples + first);
    }
    total_ += sum_of_parts(values);
    size_ += sum_of_parts(abs(values));
  }

  template <class Nodes>
  [[ANTIDERIV_ALWAYS_INLINE]] Nodes base_at(std::size_t b, const Nodes& v, const Nodes& u,
                                            Nodes& values) const {
    const auto line = [&](std::size_t j) ANTIDERIV_INLINE_LAMBDA {
      return mul_add(Nodes(panel_.near.values[j]), v, Nodes(panel_.far.values[j]) * u);
    };
    if ((term_.lines >> b & 1U) != 0) return line(b);
    const std::size_t end = Term::is_family ? b + 2 : b + term_.degree[b];
    Nodes product(term_.lead[b]);
    if ((end - b) % 2 == 1) product *= line(end - 1);
    for (std::size_t j = b; j + 1 < end; j += 2) {
      product *= mul_add(line(j), line(j + 1), Nodes(term_.height[j]));
      // Moderate lines keep a product of two in range, but for a panel that reaches infinity.
      if (end - b > 2 || panel_.is_stretched) values = mul_add(product, Nodes(0.0), values);
      if (end - b > 2) values = select(abs(product) > Nodes(0x1p-1000), values, Nodes(no_estimate));
    }
    return product;
  }

  template <class Nodes>
  [[ANTIDERIV_ALWAYS_INLINE]] void times_logarithms(Nodes& values, const Nodes& v, const Nodes& u) const {
    PowerProduct<Nodes> powers = constant_.template broadcast<Nodes>();
    for (RootSet rest = logarithms_; rest != 0; rest &= rest - 1) {
      const std::size_t b = first_of(rest);
      const Nodes base = base_at(b, v, u, values);
      if ((term_.keeps_sign >> b & 1U) != 0 && static_cast<int>(term_.exponent[b]) % 2 != 0) [[unlikely]]
        values = select(base < Nodes(0.0), -values, values);
      powers.multiply(abs(base), term_.exponent[b], term_.exponent_low[b]);
    }
    if (term_.has_exponential)
      powers.multiply_small_exp(mul_add(Nodes(min(-span_, V(0.0))), v, Nodes(min(span_, V(0.0))) * u));
    values *= powers.value_or(Nodes(multiplied_ == 0 ? 0 : no_estimate));
  }

  template <class Nodes>
  [[ANTIDERIV_ALWAYS_INLINE]] void times_multiplied(Nodes& values, const Nodes& v, const Nodes& u) {
    Nodes top(1.0);
    Nodes radicand(1.0);
    Register least = least_;
    for (RootSet rest = multiplied_; rest != 0; rest &= rest - 1) {
      const std::size_t b = first_of(rest);
      Nodes base = base_at(b, v, u, values);
      const Nodes size = abs(base);
      unrolled<sizeof(Nodes) / sizeof(Register)>(
          [&](auto i) ANTIDERIV_INLINE_LAMBDA { least = min(least, size.part[i]); });
      int halves = static_cast<int>(2 * term_.exponent[b]);
      if ((term_.keeps_sign >> b & 1U) == 0) {
        base = size;
      } else if (halves < 0) {
        // A simple pole keeps its sign as base / (base^4)^(1/2).
        top *= base;
        halves = -4;
      }
      for (; halves > 0; halves -= 2) top *= base;
      if ((halves & 1) != 0) radicand *= size;
      for (const Nodes square = size * size; halves < -1; halves += 2) radicand *= square;
    }
    least_ = least;
    values *= over_root(top, radicand);
  }

  // Cofactors and waves have errors that are not relative to their values.
  [[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] Register times_cancelling_factors(Register value, Register v,
                                                                              Register u) {
    Register noise(0.0);
    const auto multiply = [&](const Register& factor, const Register& error) {
      noise = mul_add(noise, abs(factor), abs(value) * error);
      value *= factor;
    };
    const Register near = Register(panel_.near.homogeneous_x) * v;
    const Register far = Register(panel_.far.homogeneous_x) * u;
    for (std::size_t j = 0; j < term_.cofactor_count; ++j) {
      const auto& [c, degree, power] = term_.cofactors[j];
      Register sum(c[degree]);
      Register error(0.0);
      // Horner's running error bound; x's own rounding enters through each partial sum too.
      for (std::size_t k = degree; k-- > 0;) {
        error = mul_add(error + abs(sum + sum), abs(near) + abs(far), abs(Register(c[k])));
        sum = mul_add(sum, near + far, Register(c[k]));
      }
      for (int k = 0; k < power; ++k) multiply(sum, error);
    }
    if constexpr (!Term::is_family) times_wave(multiply, near + far, u);
    noise_ += noise;
    return value;
  }

  template <class Multiply>
  [[ANTIDERIV_ALWAYS_INLINE]] void times_wave(Multiply multiply, const Register& x, const Register& u) const {
    Register distance = Register(panel_.width) * u;
    Register distance_error = distance;
    if (term_.is_bent) {
      PowerProduct<Register> power;
      power.multiply(x, term_.wave_power, 0.0);
      distance = power.value_or(Register(0.0));
      distance_error = distance * Register(2 + 2 * term_.wave_power);
      PowerProduct<Register> exponential;
      exponential.multiply_exp(Register(term_.wave->rate.hi) * distance, Register(0.0));
      const Register factor = exponential.value();
      multiply(factor, factor * mul_add(abs(Register(term_.wave->rate.hi)), distance_error, Register(1.0)));
    }
    if (term_.oscillates) {
      const Register frequency(term_.wave->frequency.hi);
      multiply(sine_lanes(mul_add(frequency, distance, Register(start_.angle))) * Register(start_.sign),
               mul_add(abs(frequency), distance_error, Register(abs(start_.angle) + start_.error)));
    }
  }

  Register total_, size_, noise_;
  Register least_ = Register(1.0);  // Of the multiplied bases.
  const Term& term_;
  const KernelPanel<V>& panel_;
  RootSet multiplied_, logarithms_;
  PowerProduct<V> constant_;
  ReducedAngle<V> start_;
  V span_;  // Of the exponential's argument, from the near end to the far one.
  V wave_error_ = V(0.0);
};

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
