// A term's gradient on one panel, as further sums over its nodes: f y^k / B for the coefficients of a base B,
// and f log B for its exponent. docs/derivatives.md derives what an end on a root adds.
#pragma once

#include <antideriv/kernel/node_values.hpp>
#include <antideriv/kernel/panel_nodes.hpp>
#include <antideriv/kernel/shared/leaves.hpp>
#include <antideriv/kernel/shared/slope_rule.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

/// A sum, and that of its terms' sizes.
template <class Register>
struct SignedSum {
  Register value, size;

  [[ANTIDERIV_ALWAYS_INLINE]] void add(const Register& term) {
    value += term;
    size += abs(term);
  }
  [[ANTIDERIV_ALWAYS_INLINE]] void clear() { value = size = Register(0.0); }
};

template <class V>
class GradientNodes {
  using Lanes = Across<V>;
  using Register = typename Lanes::Register;
  using Sum = SignedSum<Register>;
  static constexpr std::size_t chunk_registers = 12,
                               chunk = chunk_registers * Lanes::width;  // Bounds the stack.
  // A size counts with 8 eps or more.
  static constexpr double size_per_noise = 0.125;
  using Nodes = PanelNodes<V, chunk>;
  using Node = typename Nodes::Node;

 public:
  /// `sums` and their `noises` are numbered as GradientSum says, and `factor` has the panel's width in it.
  [[ANTIDERIV_ALWAYS_INLINE]] GradientNodes(const LeafTerm<V>& term, const KernelPanel<V>& panel,
                                            std::size_t rank, const Mask<V>& lanes, const V& factor,
                                            Sum* sums, Sum* noises)
      : term_(term),
        panel_(panel),
        rule_(rank, panel, lanes),
        order_(rule_orders[rank]),
        lanes_(lanes),
        factor_(factor),
        sums_(sums),
        noise_sums_(noises) {
    if (term.has_wave) wave.take(term, panel);
    total.clear();
  }

  [[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] void add_all(bool has_root) {
    logarithm.clear();
    finite_part.clear();
    for (std::size_t begin = 0; begin < order_; begin += chunk) {
      nodes_.place(panel_, rule_, begin, std::min(begin + chunk, order_), 0);
      find_values();
      if (term_.has_noise()) [[unlikely]]
        modulate();
      add_over_nodes(total, [](const Node& node, Sum& sum) ANTIDERIV_INLINE_LAMBDA { sum.add(node.value); });
      add_bases(sums_, has_root);
      if (has_root) add_root(begin);
      if (term_.has_noise()) [[unlikely]]
        add_noises();
    }
  }

  // Where a root is an end, s is the rule's distance to it and t = 1 - s.
  V direction;                            ///< ds / du
  V own_power;                            ///< That of a line whose 1 / B has only a finite part there, or 0.
  std::array<Mask<V>, max_roots> is_own;  ///< Says which leaf that is. Its 1 / B is left out of the sums.
  bool has_own = false;

  PanelWave<V> wave;
  Sum total;
  Sum logarithm;    ///< What the nodes miss of the integral of f log s.
  Sum finite_part;  ///< Of own_power times the integral of f v / u before the stretch; u / v at the far end.
  Register noise = Register(0.0);  ///< From the cofactor or the cosine, in eps.

 private:
  // An idle lane may hold anything.
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] Register unless_idle(const Register& x, double otherwise) const {
    if constexpr (std::same_as<V, double>) {
      return x;
    } else {
      return select(lanes_, x, Register(otherwise));
    }
  }

  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] auto position() const {
    return Nodes::line(panel_.near.homogeneous_x, panel_.far.homogeneous_x);
  }

  // Afterwards `first` is the value's derivative in y so far, and `second` the sum of its terms' sizes.
  [[ANTIDERIV_ALWAYS_INLINE]] void find_values() {
    if (term_.has_exponential) wave.start_powers(nodes_);
    std::size_t l = 0;
    for (RootSet rest = term_.bases; rest != 0; rest &= rest - 1, ++l) {
      const std::size_t b = first_of(rest);
      const SplitExponent<Register> exponent(term_.exponent[b], term_.exponent_low[b]);
      nodes_.with_base(term_, panel_, b, [&](auto base) ANTIDERIV_INLINE_LAMBDA {
        nodes_.for_each([base, exponent, own = logarithms_[l].data()](Node& node) mutable {
          const SplitLogarithm<Register> split = split_logarithm(abs(base(node)));
          node.multiply(split, exponent);
          *own++ = mul_add(split.k, Register(std::numbers::ln2), split.rest);
        });
      });
    }
    nodes_.for_each([factor = Register(factor_),
                     rate = Register(term_.has_exponential ? term_.wave->rate.hi : V(0.0))](Node& node)
                        ANTIDERIV_INLINE_LAMBDA {
                          const Register value = node.value * factor *
                                                 PowerProduct<Register>{node.first, node.second}.saturated();
                          node.value = value;
                          node.first = value * rate;
                          node.second = abs(value * rate);
                        });
  }

  // Calls body(node, sum) for each, and adds that sum to `target`.
  template <class Body>
  [[ANTIDERIV_ALWAYS_INLINE]] void add_over_nodes(Sum& target, Body body) {
    Sum sum{Register(0.0), Register(0.0)};
    nodes_.for_each([&](Node& node) ANTIDERIV_INLINE_LAMBDA { body(node, sum); });
    take(target, sum);
  }

  [[ANTIDERIV_ALWAYS_INLINE]] void take(Sum& target, const Sum& sum) const {
    target.value += unless_idle(sum.value, 0);
    target.size += unless_idle(sum.size, 0);
  }

  // Adds term(node) y^k to sums[k] for k < count. The term is kept in `base`.
  template <class Term>
  [[ANTIDERIV_ALWAYS_INLINE]] void add_moments(Sum* sums, std::size_t count, Term term) {
    std::array<Sum, 2> own{Sum{Register(0.0), Register(0.0)}, Sum{Register(0.0), Register(0.0)}};
    nodes_.for_each([&own, &term, y = position()](Node& node) ANTIDERIV_INLINE_LAMBDA {
      const Register first = term(node);
      own[0].add(first);
      own[1].add(node.base = first * y(node));
    });
    if (count > 0) take(sums[0], own[0]);
    if (count > 1) take(sums[1], own[1]);
    for (std::size_t k = 2; k < count; ++k) {
      add_over_nodes(sums[k], [y = position()](Node& node, Sum& sum)
                                  ANTIDERIV_INLINE_LAMBDA { sum.add(node.base *= y(node)); });
    }
  }

  // Each sum weighs the nodes' errors in its own way.
  [[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] void add_noises() {
    nodes_.for_each([own = noises_.data()](Node& node) mutable { node.value = *own++; });
    add_bases(noise_sums_, false);
  }

  [[ANTIDERIV_ALWAYS_INLINE]] void add_bases(Sum* all, bool has_root) {
    if (term_.has_wave) {
      add_over_nodes(all[rate_sum], [y = position()](const Node& node, Sum& sum)
                                        ANTIDERIV_INLINE_LAMBDA { sum.add(node.value * y(node)); });
    }
    Sum* sums = all + first_base_sum;
    std::size_t l = 0;
    for (RootSet rest = term_.bases; rest != 0; rest &= rest - 1, ++l) {
      const std::size_t b = first_of(rest);
      const bool is_leaf = l < term_.leaf_count;
      const std::size_t size = is_leaf ? term_.leaves[l].size : 0;
      const bool is_line = (term_.lines >> b & 1U) != 0;
      const V kept = has_own && is_leaf ? select(is_own[l], V(0.0), V(1.0)) : V(1.0);
      const Register rate(is_line ? term_.slope[b] * V(term_.exponent[b]) : V(0.0));
      if (any(kept != V(0.0))) {
        nodes_.with_base(term_, panel_, b, [&](auto base) ANTIDERIV_INLINE_LAMBDA {
          add_moments(sums, size, [base, rate, kept = Register(kept)](Node& node) ANTIDERIV_INLINE_LAMBDA {
            const Register term = node.value * kept * inverse_of(base(node));
            add_slope(node, term * rate);
            return term;
          });
        });
      }
      if (has_root && !is_line) add_polynomial_slope(b);
      if (!is_leaf) continue;
      add_over_nodes(sums[size], [own = logarithms_[l].data()](const Node& node, Sum& sum) mutable {
        sum.add(node.value * *own++);
      });
      sums += size + 1;
    }
  }

  [[ANTIDERIV_ALWAYS_INLINE]] static void add_slope(Node& node, const Register& slope) {
    node.first += slope;
    node.second += abs(slope);
  }

  // B' / B, factor by factor. A last line stands beside the constant 1.
  [[ANTIDERIV_NOINLINE, ANTIDERIV_FLATTEN]] void add_polynomial_slope(std::size_t b) {
    const V exponent(term_.exponent[b]);
    for (std::size_t j = b, end = b + term_.degree[b]; j < end; j += 2) {
      const std::size_t k = j + 1 < end ? j + 1 : 0;
      nodes_.for_each([first = Nodes::line(panel_, j), second = Nodes::line(panel_, k),
                       height = Register(term_.height[j]), first_rate = Register(exponent * term_.slope[j]),
                       second_rate = Register(exponent * term_.slope[k])](Node& node)
                          ANTIDERIV_INLINE_LAMBDA {
                            const Register g = first(node);
                            const Register h = second(node);
                            add_slope(node, node.value * mul_add(g, second_rate, h * first_rate) *
                                                inverse_of(mul_add(g, h, height)));
                          });
    }
  }

  // With u and v of the rule, the node is (v O^2 : u N^2) at the near end, and the weight has the Jacobian N
  // O Q.
  [[ANTIDERIV_ALWAYS_INLINE]] void add_root(std::size_t i) {
    const Mask<V> is_near = direction > V(0.0);
    const V far_w = panel_.far.w * panel_.stretch;
    const Register own_w(select(is_near, far_w, panel_.near.w));
    const Register other_w(select(is_near, panel_.near.w, far_w));
    const Register c(panel_.grade);
    const Register gain(panel_.grade - V(1.0));
    const Register rise(rise_of_grade(panel_.grade));
    const Register length(panel_.width * panel_.stretch * direction);
    const Register power(own_power);
    const Register two(2.0);
    Sum missed{Register(0.0), Register(0.0)};
    Sum by_parts = missed;
    const Register* own_noise = term_.has_noise() ? noises_.data() : nullptr;
    nodes_.for_each([&](const Node& node) ANTIDERIV_INLINE_LAMBDA {
      const Register rule_u = rule_.load(&SlopeRule::u, i);
      const Register rule_v = rule_.load(&SlopeRule::v, i);
      const Register s = select(Mask<Register>(is_near), rule_u, rule_v);
      const Register t = select(Mask<Register>(is_near), rule_v, rule_u);
      const Register n = mul_add(c, s, t);
      const Register o = mul_add(c, t, s);
      const Register q = mul_add(rise, s * t, c);
      const Register jacobian = n * o * q;
      const Register w = mul_add(own_w * s, n * n, other_w * t * (o * o));
      const Register inverse = inverse_of(jacobian * w);
      const Register over_w = inverse * jacobian;
      const Register over_jacobian = inverse * w;
      const Register over_n = over_jacobian * o * q;
      // The derivatives in s of the logarithms of the Jacobian, of w and of N^2.
      const Register of_jacobian = (t - s) * mul_add(gain * gain, q, rise * n * o) * over_jacobian;
      const Register of_w =
          (own_w * n * mul_add(two * s, gain, n) - other_w * o * mul_add(two * t, gain, o)) * over_w;
      const Register bend = mul_add(power, two * gain * over_n - of_w, of_jacobian - two * of_w);
      const Register dy = length * jacobian * over_w * over_w;
      const Register slope = mul_add(node.first, dy, node.value * bend);
      Register size = abs(node.value);
      if (own_noise != nullptr) size = mul_add(*own_noise++, Register(size_per_noise), size);
      const Register slope_size = mul_add(node.second, abs(dy), size * abs(bend));
      Register weight_slope = rule_.load(&SlopeRule::weight_slopes, i);
      const Register node_slope = rule_.load(&SlopeRule::node_slopes, i);
      Register weight_size = abs(weight_slope);
      if (has_own) {
        const Register own = node_slope * power * inverse_of(s);
        weight_slope += own;
        weight_size += abs(own);
        // v / u is m t / s with m = (O / N)^2.
        const Register m = (o * over_n) * (o * over_n);
        const Register plain =
            mul_add(two * gain * (c + Register(1.0)) * t, over_jacobian * q, Register(1.0));
        by_parts.value = mul_add(m, node.value * plain - t * slope, by_parts.value);
        by_parts.size = mul_add(m, mul_add(t, slope_size, size * plain), by_parts.size);
      }
      missed.value += mul_add(node.value, weight_slope, node_slope * slope);
      missed.size += mul_add(size, weight_size, abs(node_slope) * slope_size);
      i += Lanes::width;
    });
    take(logarithm, missed);
    take(finite_part, by_parts);
  }

  // Takes in the cofactor or the oscillation, which may change its sign.
  [[ANTIDERIV_NOINLINE, ANTIDERIV_FLATTEN]] void modulate() {
    const auto y = position();
    Register errors(0.0);
    Register* own = noises_.data();
    const Register lost(mul_add(abs(factor_), V(underflow_error), V(0x1p-1000)));
    const auto multiply = [&](Node& node, const Register& factor, const Register& slope,
                              const Register& error, const Register& slope_error) ANTIDERIV_INLINE_LAMBDA {
      *own = (abs(node.value) + lost) * error;
      errors += *own++;
      node.first *= factor;
      node.second = mul_add(node.second, mul_add(error, Register(size_per_noise), abs(factor)),
                            abs(node.value) * slope_error * Register(size_per_noise));
      add_slope(node, node.value * slope);
      node.value *= factor;
    };
    if (term_.oscillates) {
      const Register frequency(term_.wave->frequency.hi);
      const Register sign(wave.start.sign);
      const auto travelled = [&](const Node& node) ANTIDERIV_INLINE_LAMBDA {
        return frequency * Register(panel_.width) * node.u;
      };
      std::array<Sum, 2> turned{Sum{errors, errors}, Sum{errors, errors}};
      add_moments(turned.data(), 2, [&](Node& node) ANTIDERIV_INLINE_LAMBDA {
        const Register angle = travelled(node) + Register(wave.start.angle);
        const Register slope = sine_lanes(angle + Register(pi_high / 2)) * sign;
        const Register term = node.value * slope;
        const Register error = abs(travelled(node)) + Register(abs(wave.start.angle) + wave.start.error);
        multiply(node, sine_lanes(angle) * sign, slope * frequency, error, error * abs(frequency));
        return term;
      });
      take(sums_[phase_sum], turned[0]);
      take(sums_[frequency_sum], turned[1]);
    } else {
      const auto& cofactor = term_.cofactors[0];
      Sum* sums = sums_ + first_base_sum;
      for (const Leaf& leaf : term_.all_leaves()) sums += leaf.size + 1;
      add_moments(sums, cofactor.degree + 1, [&](Node& node) ANTIDERIV_INLINE_LAMBDA {
        const Register x = y(node);
        Register factor(0.0), slope(0.0), error(0.0), slope_error(0.0);
        for (std::size_t k = cofactor.degree + 1; k-- > 0;) {
          const Register c(cofactor.coefficients[k]);
          slope_error = mul_add(slope_error + abs(slope + slope), abs(x), error);
          error = mul_add(error + abs(factor + factor), abs(x), abs(c));
          slope = mul_add(slope, x, factor);
          factor = mul_add(factor, x, c);
        }
        const Register term = node.value;
        multiply(node, factor, slope, error, slope_error);
        return term;
      });
    }
    noise += unless_idle(errors, 0);
  }

  Nodes nodes_;
  std::array<std::array<Register, chunk_registers>, max_roots> logarithms_;
  const LeafTerm<V>& term_;
  const KernelPanel<V>& panel_;
  PanelRule<V, SlopeRuleSource> rule_;
  std::size_t order_;
  Mask<V> lanes_;
  V factor_;
  Sum *sums_, *noise_sums_;
  std::array<Register, chunk_registers> noises_;  // Each node's, in eps.
};

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
