// The factors of a term at the nodes of a panel.
#pragma once

#include <antideriv/kernel/panel.hpp>
#include <antideriv/simd/power_product.hpp>
#include <antideriv/simd/sine.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

/// A base has up to 1.25 eps of error from its value at the ends, the node, their products and its logarithm.
constexpr double eps_per_power = 1.25;

/// In eps of a panel's width, before any cofactor: powers below 2^-1000 may be taken as zero, and dx / du is
/// below 2^400.
constexpr double underflow_error = 0x1p-548;

/// The error of powers whose sizes have this sum and of the rule, in eps.
template <class V = double>
[[ANTIDERIV_ALWAYS_INLINE]] inline V rule_roundings(double power, const Mask<V>& is_fitted) {
  return V(eps_per_power * power) + select(is_fitted, V(7.0), V(4.0));
}

template <class Term, class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline V node_roundings(const Term& term, const KernelPanel<V>& panel) {
  return rule_roundings<V>(term.power + (panel.is_stretched ? abs(term.exponent[0]) : 0), panel.is_fitted());
}

/// slope (x + low) + offset
template <class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline Twofold<V> linear_at(const Twofold<V>& slope, const Twofold<V>& offset,
                                                        const V& x, const V& low) {
  return twofold_product(Twofold<V>(x, low), slope) + offset;
}

/// A term's wave on one panel.
template <class V>
struct PanelWave {
  PowerProduct<V> constant;  ///< The exponential at the heavier end.
  ReducedAngle<V> start;
  V span;  ///< Of the exponential's argument, from the near end to the far one.
  V error = V(0.0);

  /// rate x + offset at the heavier end is exact to twofold precision, and the rest is small where it counts.
  template <class Term>
  [[ANTIDERIV_ALWAYS_INLINE]] void take(const Term& term, const KernelPanel<V>& panel) {
    const Wave<Twofold<V>>& wave = *term.wave;
    const V linear(term.is_bent ? 0.0 : 1.0);
    if (term.has_exponential) {
      span = wave.rate.hi * panel.width * linear;
      const Mask<V> rises = span > V(0.0);
      const Twofold<V> argument =
          linear_at(wave.rate, wave.offset, select(rises, panel.far.x, panel.near.x) * linear,
                    select(rises, panel.far.low, panel.near.low) * linear);
      constant.multiply_exp(argument.hi, argument.lo);
      error = min(abs(span) * V(0.5), panel.fall + panel.fall);
    }
    if (term.oscillates)
      start =
          reduced_angle(linear_at(wave.frequency, wave.phase, panel.near.x * linear, panel.near.low * linear),
                        wave.is_sine);
  }

  /// Sets each node's `first` and `second` to the powers of 2 and of e that make the exponential there.
  template <class Nodes>
  [[ANTIDERIV_ALWAYS_INLINE]] void start_powers(Nodes& nodes) const {
    using Register = typename Nodes::Register;
    nodes.for_each([own = constant.template broadcast<Register>(),
                    fall = Nodes::line(min(-span, V(0.0)), min(span, V(0.0)))](auto& node)
                       ANTIDERIV_INLINE_LAMBDA {
                         node.first = own.binary;
                         node.second = own.natural + fall(node);
                       });
  }
};

template <class V, class Nodes>
[[ANTIDERIV_ALWAYS_INLINE]] inline Nodes line_at(const KernelPanel<V>& panel, std::size_t j, const Nodes& v,
                                                 const Nodes& u) {
  return mul_add(Nodes(panel.near.values[j]), v, Nodes(panel.far.values[j]) * u);
}

/// The base whose first root is b. Where it leaves the range of double, `values` become NaN.
template <class Term, class V, class Nodes>
[[ANTIDERIV_ALWAYS_INLINE]] inline Nodes base_at(const Term& term, const KernelPanel<V>& panel, std::size_t b,
                                                 const Nodes& v, const Nodes& u, Nodes& values) {
  if ((term.lines >> b & 1U) != 0) return line_at(panel, b, v, u);
  const std::size_t end = Term::is_family ? b + 2 : b + term.degree[b];
  Nodes product(term.lead[b]);
  if ((end - b) % 2 == 1) product *= line_at(panel, end - 1, v, u);
  for (std::size_t j = b; j + 1 < end; j += 2) {
    product *= mul_add(line_at(panel, j, v, u), line_at(panel, j + 1, v, u), Nodes(term.height[j]));
    // Moderate lines keep a product of two in range, but for a panel that reaches infinity.
    if (end - b > 2 || panel.is_stretched) values = mul_add(product, Nodes(0.0), values);
    if (end - b > 2) values = select(abs(product) > Nodes(0x1p-1000), values, Nodes(no_estimate));
  }
  return product;
}

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
