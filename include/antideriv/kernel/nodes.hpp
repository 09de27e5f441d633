// A term's values at the nodes of a panel, and their sum. Half and whole powers share one square root and one
// division; the others cost a logarithm each and share one exponential, which also takes the wave's.
#pragma once

#include <antideriv/kernel/node_values.hpp>
#include <antideriv/kernel/panel_nodes.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

template <class Term>
class NodeSum {
  using V = typename Term::V;
  using Lanes = Across<V>;
  using Register = typename Lanes::Register;
  using Node = typename PanelNodes<V>::Node;

 public:
  PanelNodes<V> nodes;  ///< After the sum, each value is the term times its weight.

  [[ANTIDERIV_ALWAYS_INLINE]] NodeSum(const Term& term, const KernelPanel<V>& panel)
      : term_(term), panel_(panel), multiplied_(term.multiplied), logarithms_(term.logarithms) {
    if constexpr (!Term::is_family) {
      if (term.has_wave) wave_.take(term, panel);
    }
  }

  [[ANTIDERIV_ALWAYS_INLINE]] RuleSum<V> sum(const PanelRule<V>& rule, std::size_t order,
                                             const Mask<V>& lanes) {
    V value;
    Register size, noise, least;
    do {
      const bool has_exponential = logarithms_ != 0 || term_.has_exponential || term_.is_bent;
      nodes.place(panel_, rule, 0, order, has_exponential ? 0 : 1);
      if (term_.keeps_sign != 0) take_signs();
      if (has_exponential) times_logarithms(rule, order, lanes);
      noise = Register(0.0);
      least = multiplied_ != 0 ? collect_multiplied() : Register(1.0);
      Register total(0.0);
      size = total;
      if (multiplied_ != 0) {
        nodes.for_each([&total](Node& node) ANTIDERIV_INLINE_LAMBDA {
          total += node.value *= over_root_in_bulk(node.first, node.first * node.second);
        });
      }
      if (term_.has_noise()) noise = times_cancelling_factors();
      if (multiplied_ == 0 || may_change_sign()) {
        total = size;
        nodes.for_each([&](const Node& node) ANTIDERIV_INLINE_LAMBDA {
          total += node.value;
          size += abs(node.value);
        });
      }
      value = Lanes::sum(total);
    } while (!stayed_in_range(value, least, lanes));

    const V measure = panel_.width * term_.coefficient;
    const V roundings = wave_.error + node_roundings(term_, panel_);
    RuleSum<V> sum{value * measure, abs(value * measure), V(0.0)};
    if (may_change_sign()) sum.size = Lanes::sum(size) * abs(measure);
    if (term_.has_noise()) sum.error = Lanes::sum(noise) * abs(measure);
    sum.error = mul_add(abs(measure), V(multiplied_ == 0 ? underflow_error : 0), sum.error);
    sum.error = mul_add(sum.size, roundings, sum.error);
    return sum;
  }

 private:
  // A logarithm with a division takes two, so that its series need not wait.
  static constexpr bool has_logarithm_passes = !has_power_tables<Register>;

  // If the multiplied powers may have left the range of double, they take logarithms from here on.
  [[ANTIDERIV_ALWAYS_INLINE]] bool stayed_in_range(const V& value, const Register& least,
                                                   const Mask<V>& lanes) {
    if (multiplied_ == 0) return true;
    // Their product is above least^(2 power), and an overflow has left its mark on the value.
    const double floor =
        term_.power <= 8
            ? 0x1p-60
            : std::bit_cast<double>(
                  static_cast<std::uint64_t>(1023 - static_cast<int>(480 / multiplied_power())) << 52);
    if (!holds_in(lanes, Lanes::some(least < Register(floor)) || !(abs(value) < V(HUGE_VAL)))) [[likely]]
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

  [[nodiscard]] bool may_change_sign() const { return term_.keeps_sign != 0 || term_.has_noise(); }

  // The other passes take the bases' sizes.
  [[ANTIDERIV_ALWAYS_INLINE]] void take_signs() {
    for (RootSet rest = term_.keeps_sign; rest != 0; rest &= rest - 1) {
      const std::size_t b = first_of(rest);
      if (static_cast<int>(term_.exponent[b]) % 2 == 0) continue;
      nodes.with_base(term_, panel_, b, [&](auto base) ANTIDERIV_INLINE_LAMBDA {
        nodes.for_each([base](Node& node) ANTIDERIV_INLINE_LAMBDA {
          node.value = select(base(node) < Register(0.0), -node.value, node.value);
        });
      });
    }
  }

  // `first` and `second` hold the powers of 2 and of e, and are left as 1.
  [[ANTIDERIV_ALWAYS_INLINE]] void times_logarithms(const PanelRule<V>& rule, std::size_t order,
                                                    const Mask<V>& lanes) {
    if (term_.has_exponential) wave_.start_powers(nodes);
    RootSet rest = logarithms_;
    if constexpr (!Term::is_family) {
      if (term_.is_bent) rest &= ~times_bent_exponential();
    }
    if constexpr (!std::same_as<V, double>) {
      if (!panel_.is_stretched && rule.is_shared())
        rest &= ~times_end_powers(rest, rule.shared(), order, lanes);
    }
    for (; rest != 0; rest &= rest - 1) {
      const std::size_t b = first_of(rest);
      const SplitExponent<Register> exponent(term_.exponent[b], term_.exponent_low[b]);
      nodes.with_base(term_, panel_, b, [&](auto base) ANTIDERIV_INLINE_LAMBDA {
        nodes.for_each([base, exponent](Node& node) ANTIDERIV_INLINE_LAMBDA {
          if constexpr (has_logarithm_passes) {
            auto [k, s] = reduce_logarithm(abs(base(node)));
            node.base = s;
            node.first = mul_add(exponent.coarse, k, node.first);
            node.second = mul_add(exponent.fine, k, node.second);
          } else {
            node.multiply(split_logarithm(abs(base(node))), exponent);
          }
        });
      });
      if constexpr (has_logarithm_passes) {
        nodes.for_each([whole = exponent.whole](Node& node) ANTIDERIV_INLINE_LAMBDA {
          node.second = mul_add(whole, rest_of_logarithm(node.base), node.second);
        });
      }
    }
    // Beside multiplied powers, a value that underflows may matter.
    Register least(1.0);
    nodes.for_each([&least](Node& node) ANTIDERIV_INLINE_LAMBDA {
      const Register powers = PowerProduct<Register>{node.first, node.second}.saturated();
      least = min(least, powers);
      node.value *= powers;
      node.first = node.second = Register(1.0);
    });
    if (multiplied_ != 0)
      nodes.all()[0].value += select(least < Register(0x1p-1000), Register(no_estimate), Register(0.0));
  }

  // The wave's variable is a power of y, which shares its logarithm with y's own power. Returns y's base,
  // which is the last.
  [[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] RootSet times_bent_exponential() {
    const RootSet own = std::bit_floor(term_.bases);
    const std::size_t b = first_of(own);
    const bool takes_power = (logarithms_ & own) != 0;
    const SplitExponent<Register> of_wave(term_.wave_power, term_.wave_power_low);
    const SplitExponent<Register> of_y(takes_power ? term_.exponent[b] : 0,
                                       takes_power ? term_.exponent_low[b] : 0);
    nodes.for_each([y = nodes.line(panel_, b), of_wave, of_y, bent = bent_.data()](Node& node) mutable {
      const SplitLogarithm<Register> logarithm = split_logarithm(y(node));
      PowerProduct<Register> variable;
      variable.multiply(logarithm, of_wave);
      *bent++ = variable.value_or(Register(0.0));
      node.multiply(logarithm, of_y);
    });
    nodes.for_each([rate = Register(term_.wave->rate.hi), bent = bent_.data()](Node& node) mutable {
      PowerProduct<Register> powers;
      powers.multiply_exp(rate * *bent++, Register(0.0));
      node.first += powers.binary;
      node.second += powers.natural;
    });
    return own;
  }

  // A line that vanishes at an end is a number times u or v, whose logarithms all rows share. Returns those
  // lines.
  [[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] RootSet times_end_powers(RootSet bases, const GaussRule& rule,
                                                                     std::size_t order,
                                                                     const Mask<V>& lanes) {
    RootSet done = 0;
    for (RootSet rest = bases & term_.lines; rest != 0; rest &= rest - 1) {
      const std::size_t b = first_of(rest);
      const bool is_near = !holds_in(lanes, panel_.near.values[b] != V(0.0));
      if (!is_near && holds_in(lanes, panel_.far.values[b] != V(0.0))) continue;
      std::array<double, rule_orders.back()> binaries, naturals;
      for (std::size_t i = 0; i < order; i += batch_width) {
        PowerProduct<Batch> power;
        power.multiply(load_items<Batch>(is_near ? rule.u : rule.v, i, order), term_.exponent[b],
                       term_.exponent_low[b]);
        store_lanes(power.binary, &binaries[i]);
        store_lanes(power.natural, &naturals[i]);
      }
      PowerProduct<V> own;
      own.multiply(abs(panel_.near.values[b] + panel_.far.values[b]), term_.exponent[b],
                   term_.exponent_low[b]);
      nodes.for_each([&, own, i = std::size_t{0}](Node& node) mutable {
        node.first += own.binary + V(binaries[i]);
        node.second += own.natural + V(naturals[i++]);
      });
      done |= 1U << b;
    }
    return done;
  }

  // Makes the square of their product `first` over `second`. Returns the least base.
  [[ANTIDERIV_ALWAYS_INLINE]] Register collect_multiplied() {
    constexpr int max_pass_power =
        Lanes::width == 2 ? 2 : 7;  // Narrow registers take fewer loops, to compile sooner.
    Register least(1.0);
    for (RootSet rest = multiplied_; rest != 0; rest &= rest - 1) {
      const std::size_t b = first_of(rest);
      const int halves = static_cast<int>(2 * term_.exponent[b]);
      Register Node::*const product = halves > 0 ? &Node::first : &Node::second;
      if constexpr (!std::same_as<V, double>) {
        // Under a square root, a quadratic needs no pass of its own. An overflow shows in the product.
        if (std::abs(halves) == 1 && term_.degree[b] == 2) {
          nodes.for_each([&least, base = nodes.couple(term_, panel_, b, term_.lead[b]), product](Node& node)
                             ANTIDERIV_INLINE_LAMBDA {
                               const Register size = abs(base(node));
                               least = min(least, size);
                               node.*product *= size;
                             });
          continue;
        }
      }
      nodes.with_base(term_, panel_, b, [&](auto base) ANTIDERIV_INLINE_LAMBDA {
        for (int left = std::abs(halves); left > 0; left -= max_pass_power) {
          with_constant<max_pass_power>(left, [&](auto power) ANTIDERIV_INLINE_LAMBDA {
            nodes.for_each([&least, base, product, power](Node& node) ANTIDERIV_INLINE_LAMBDA {
              const Register size = abs(base(node));
              least = min(least, size);
              node.*product *= fixed_power<power>(size);
            });
          });
        }
      });
    }
    return least;
  }

  // Cofactors and waves have errors that are not relative to their values. `first` holds each node's error,
  // and their sum is returned.
  [[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] Register times_cancelling_factors() {
    nodes.for_each([lost = Register(multiplied_ == 0 ? underflow_error : 0)](Node& node)
                       ANTIDERIV_INLINE_LAMBDA { node.first = lost; });
    const Register near_x(panel_.near.homogeneous_x);
    const Register far_x(panel_.far.homogeneous_x);
    for (std::size_t j = 0; j < term_.cofactor_count; ++j) {
      nodes.for_each([near_x, far_x, cofactor = term_.cofactors[j]](Node& node) ANTIDERIV_INLINE_LAMBDA {
        const auto& [c, degree, power] = cofactor;
        const Register near = near_x * node.v;
        const Register far = far_x * node.u;
        Register sum(c[degree]);
        Register error(0.0);
        // Horner's running error bound; x's own rounding enters through each partial sum too.
        for (std::size_t k = degree; k-- > 0;) {
          error = mul_add(error + abs(sum + sum), abs(near) + abs(far), abs(Register(c[k])));
          sum = mul_add(sum, near + far, Register(c[k]));
        }
        for (int k = 0; k < power; ++k) multiply(node, sum, error);
      });
    }
    if constexpr (!Term::is_family) times_wave();
    Register noise(0.0);
    nodes.for_each([&](const Node& node) ANTIDERIV_INLINE_LAMBDA { noise += node.first; });
    return noise;
  }

  [[ANTIDERIV_ALWAYS_INLINE]] static void multiply(Node& node, const Register& factor,
                                                   const Register& error) {
    node.first = mul_add(node.first, abs(factor), abs(node.value) * error);
    node.value *= factor;
  }

  // `second` holds the wave's variable, from the near end on unless it is bent.
  [[ANTIDERIV_ALWAYS_INLINE]] void times_wave() {
    const double roundings = term_.is_bent ? 2 + 2 * term_.wave_power : 1;
    if (!term_.is_bent) {
      nodes.for_each([width = Register(panel_.width)](Node& node)
                         ANTIDERIV_INLINE_LAMBDA { node.second = width * node.u; });
    } else {
      nodes.for_each([rate = Register(abs(term_.wave->rate.hi) * V(roundings)),
                      bent = bent_.data()](Node& node) mutable {
        node.second = *bent++;
        node.first = mul_add(abs(node.value), mul_add(rate, node.second, Register(1.0)), node.first);
      });
    }
    if (!term_.oscillates) return;
    nodes.for_each([roundings, start = wave_.start,
                    frequency = Register(term_.wave->frequency.hi)](Node& node) ANTIDERIV_INLINE_LAMBDA {
      multiply(node,
               sine_lanes(mul_add(frequency, node.second, Register(start.angle))) * Register(start.sign),
               mul_add(abs(frequency) * Register(roundings), node.second,
                       Register(abs(start.angle) + start.error)));
    });
  }

  const Term& term_;
  const KernelPanel<V>& panel_;
  RootSet multiplied_, logarithms_;
  PanelWave<V> wave_;
  std::array<Register, Term::is_family ? 0 : rule_orders.back() / Lanes::width>
      bent_;  // A bent wave's variable.
};

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
