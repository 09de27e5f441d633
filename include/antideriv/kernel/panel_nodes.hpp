// A panel's nodes, in memory. Each step of the work is one short pass over all of them, so that its constants
// stay in registers and its branches outside the loop.
#pragma once

#include <antideriv/kernel/rule.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

/// Takes a node through the cubic of kernel/grade.hpp, and returns its Jacobian.
template <class Register>
[[ANTIDERIV_ALWAYS_INLINE]] inline Register grade_node(const Register& c, const Register& rise, Register& v,
                                                       Register& u) {
  const Register near = mul_add(c, u, v);
  const Register far = mul_add(c, v, u);
  const Register jacobian = near * far * mul_add(rise, u * v, c);
  v *= far * far;
  u *= near * near;
  return jacobian;
}

/// The factor of u v in that Jacobian's last term.
template <class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline V rise_of_grade(const V& c) {
  return mul_add(c, V(3.0), V(1.0)) * (c - V(1.0));
}

/// Holds up to Capacity nodes.
template <class V, std::size_t Capacity = rule_orders.back()>
class PanelNodes {
  using Lanes = Across<V>;

 public:
  using Register = typename Lanes::Register;

  /// A register of nodes at x = near v + far u.
  struct Node {
    Register v, u;
    Register value;          ///< It starts as the weight, for a width of 1.
    Register base;           ///< The last one that is no line, or a logarithm's quotient.
    Register first, second;  ///< What the passes collect.

    /// Where `first` and `second` are the powers of 2 and of e.
    [[ANTIDERIV_ALWAYS_INLINE]] void multiply(const SplitLogarithm<Register>& logarithm,
                                              const SplitExponent<Register>& exponent) {
      PowerProduct<Register> powers{first, second};
      powers.multiply(logarithm, exponent);
      first = powers.binary;
      second = powers.natural;
    }
  };

  /// Takes the rule's nodes from `begin` up to `end`. `first` and `second` start as `start`.
  template <class Rule>
  [[ANTIDERIV_ALWAYS_INLINE]] void place(const KernelPanel<V>& panel, const Rule& rule, std::size_t begin,
                                         std::size_t end, double start) {
    count_ = (end - begin) / Lanes::width;
    const Register stretch(panel.stretch);
    const Register near_w(panel.near.w);
    const Register far_w(panel.far.w * panel.stretch);
    const auto place_all = [&](auto move) ANTIDERIV_INLINE_LAMBDA {
      rule.for_each_node(begin, end,
                         [&, node = nodes_.data()](Register v, Register u, Register weight) mutable {
                           move(v, u, weight);
                           node->v = v;
                           node->u = u;
                           node->value = weight;
                           node->first = node->second = Register(start);
                           ++node;
                         });
    };
    const auto stretch_node = [&](Register& v, Register& u, Register& weight) ANTIDERIV_INLINE_LAMBDA {
      const Register inverse = inverse_of(mul_add(v, near_w, u * far_w));
      const Register stretched = inverse * stretch;
      v *= inverse;
      u *= stretched;
      weight *= inverse * stretched;
    };
    if (panel.is_graded) {
      const Register grade(panel.grade);
      const Register rise(rise_of_grade(panel.grade));
      place_all([&](Register& v, Register& u, Register& weight) ANTIDERIV_INLINE_LAMBDA {
        weight *= grade_node(grade, rise, v, u);
        stretch_node(v, u, weight);
      });
    } else if (panel.is_stretched) {
      place_all(stretch_node);
    } else {
      place_all([](Register& /*v*/, Register& /*u*/, Register& /*weight*/) ANTIDERIV_INLINE_LAMBDA {});
    }
  }

  /// Calls body(node) for each. There is at least one.
  template <class Body>
  [[ANTIDERIV_ALWAYS_INLINE]] void for_each(Body body) {
    Node* node = nodes_.data();
    const Node* const end = node + count_;
    do {
      body(*node);
    } while (++node != end);
  }

  [[nodiscard]] std::span<Node> all() { return {nodes_.data(), count_}; }

  /// The line with these values at the two ends, as a function of the node.
  [[ANTIDERIV_ALWAYS_INLINE]] static auto line(const V& near, const V& far) {
    return [near = Register(near), far = Register(far)](const Node& node)
               ANTIDERIV_INLINE_LAMBDA { return mul_add(near, node.v, far * node.u); };
  }
  [[ANTIDERIV_ALWAYS_INLINE]] static auto line(const KernelPanel<V>& panel, std::size_t j) {
    return line(panel.near.values[j], panel.far.values[j]);
  }

  /// lead (g_j g_(j+1) + height), as a function of the node.
  template <class Term>
  [[ANTIDERIV_ALWAYS_INLINE]] static auto couple(const Term& term, const KernelPanel<V>& panel, std::size_t j,
                                                 const V& lead) {
    return [first = line(panel, j),
            second = line(panel.near.values[j + 1] * lead, panel.far.values[j + 1] * lead),
            height = Register(term.height[j] * lead)](const Node& node)
               ANTIDERIV_INLINE_LAMBDA { return mul_add(first(node), second(node), height); };
  }

  /// Calls use(base), where base(node) is the value of the base whose first root is b.
  template <class Term, class Use>
  [[ANTIDERIV_ALWAYS_INLINE]] void with_base(const Term& term, const KernelPanel<V>& panel, std::size_t b,
                                             Use use) {
    if constexpr (!Term::has_only_lines) {
      if ((term.lines >> b & 1U) == 0) {
        find_polynomial(term, panel, b);
        return use([](const Node& node) ANTIDERIV_INLINE_LAMBDA { return node.base; });
      }
    }
    use(line(panel, b));
  }

 private:
  // Where the base leaves the range of double, the first value becomes NaN. Moderate lines keep a product of
  // two in range, but on a panel that reaches infinity.
  template <class Term>
  [[ANTIDERIV_ALWAYS_INLINE]] void find_polynomial(const Term& term, const KernelPanel<V>& panel,
                                                   std::size_t b) {
    Register total(0.0);
    for_each([&total, factor = couple(term, panel, b, term.lead[b])](Node& node) ANTIDERIV_INLINE_LAMBDA {
      const Register base = factor(node);
      node.base = base;
      total += base;
    });
    if constexpr (!Term::is_family) {
      const std::size_t end = b + term.degree[b];
      const auto multiply = [&](auto factor) ANTIDERIV_INLINE_LAMBDA {
        Register smallest(1.0);
        for_each([&](Node& node) ANTIDERIV_INLINE_LAMBDA {
          const Register base = node.base * factor(node);
          node.base = base;
          total += base;
          smallest = min(smallest, abs(base));
        });
        total = select(smallest > Register(0x1p-1000), total, Register(no_estimate));
      };
      std::size_t j = b + 2;
      for (; j + 1 < end; j += 2) multiply(couple(term, panel, j, V(1.0)));
      if (j < end) multiply(line(panel, j));
    }
    nodes_[0].value = mul_add(total, Register(0.0), nodes_[0].value);
  }

  std::size_t count_;
  std::array<Node, Capacity / Lanes::width> nodes_;
};

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
