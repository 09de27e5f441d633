// A term's values at the nodes of a panel, and their sum. Half and whole powers share one square root and one
// division; the others cost a logarithm each and share one exponential, which also takes the wave's.
#pragma once

#include <antideriv/kernel/node_values.hpp>
#include <antideriv/kernel/rule.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

template <class Term>
class NodeSum {
  using V = typename Term::V;
  using Lanes = Across<V>;
  using Register = typename Lanes::Register;

 public:
  [[ANTIDERIV_ALWAYS_INLINE]] NodeSum(const Term& term, const KernelPanel<V>& panel)
      : term_(term), panel_(panel), multiplied_(term.multiplied), logarithms_(term.logarithms) {
    if constexpr (!Term::is_family) {
      if (term.has_wave) wave_.take(term, panel);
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
    const V roundings = wave_.error + node_roundings(term_, panel_);
    RuleSum<V> sum{value * measure, abs(value * measure), V(0.0)};
    if (term_.keeps_sign != 0 || has_cancelling_factors()) sum.size = Lanes::sum(size_) * abs(measure);
    if (has_cancelling_factors()) sum.error = Lanes::sum(noise_) * abs(measure);
    // Values below 2^-1000 were taken as zero, and dx / du is below 2^400.
    sum.error = mul_add(abs(measure), V(multiplied_ == 0 ? 0x1p-548 : 0), sum.error);
    sum.error = mul_add(sum.size, roundings, sum.error);
    return sum;
  }

  V* samples = nullptr;  ///< If set, it takes each node's value times its weight.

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

  [[nodiscard]] double multiplied_power() const {
    double power = 1;
    for (RootSet rest = multiplied_; rest != 0; rest &= rest - 1)
      power += abs(term_.exponent[first_of(rest)]);
    return power;
  }

  [[nodiscard]] bool has_cancelling_factors() const {
    return term_.cofactor_count > 0 || term_.oscillates || term_.is_bent;
  }

  template <std::size_t... I>
  [[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] void add_nodes(const PanelRule<V>& rule, std::size_t first) {
    using Nodes = Bundle<Register, I...>;
    Nodes v = rule.template load<I...>(&GaussRule::v, first);
    Nodes u = rule.template load<I...>(&GaussRule::u, first);
    Nodes values = rule.template load<I...>(&GaussRule::weights, first);
    if (panel_.is_stretched) values *= stretch_nodes(panel_, v, u);
    values = times_term(values, v, u);
    if constexpr (!Term::is_family) {
      if (samples != nullptr) (Lanes::store(values.part[I], samples + (first + I * Lanes::width)), ...);
    }
    total_ += sum_of_parts(values);
    size_ += sum_of_parts(abs(values));
  }

  template <class Nodes>
  [[ANTIDERIV_ALWAYS_INLINE]] void times_logarithms(Nodes& values, const Nodes& v, const Nodes& u) const {
    PowerProduct<Nodes> powers = wave_.constant.template broadcast<Nodes>();
    for (RootSet rest = logarithms_; rest != 0; rest &= rest - 1) {
      const std::size_t b = first_of(rest);
      const Nodes base = base_at(term_, panel_, b, v, u, values);
      if ((term_.keeps_sign >> b & 1U) != 0 && static_cast<int>(term_.exponent[b]) % 2 != 0) [[unlikely]]
        values = select(base < Nodes(0.0), -values, values);
      powers.multiply(abs(base), term_.exponent[b], term_.exponent_low[b]);
    }
    if (term_.has_exponential) powers.multiply_small_exp(wave_.fall_at(v, u));
    values *= powers.value_or(Nodes(multiplied_ == 0 ? 0 : no_estimate));
  }

  template <class Nodes>
  [[ANTIDERIV_ALWAYS_INLINE]] void times_multiplied(Nodes& values, const Nodes& v, const Nodes& u) {
    Nodes top(1.0);
    Nodes radicand(1.0);
    Register least = least_;
    for (RootSet rest = multiplied_; rest != 0; rest &= rest - 1) {
      const std::size_t b = first_of(rest);
      Nodes base = base_at(term_, panel_, b, v, u, values);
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
      multiply(
          sine_lanes(mul_add(frequency, distance, Register(wave_.start.angle))) * Register(wave_.start.sign),
          mul_add(abs(frequency), distance_error, Register(abs(wave_.start.angle) + wave_.start.error)));
    }
  }

  Register total_, size_, noise_;
  Register least_ = Register(1.0);  // Of the multiplied bases.
  const Term& term_;
  const KernelPanel<V>& panel_;
  RootSet multiplied_, logarithms_;
  PanelWave<V> wave_;
};

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
