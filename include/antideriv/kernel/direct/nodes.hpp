// The direct path's values at a panel's nodes. A few registers of nodes go through all factors at a time, and
// never leave the registers.
#pragma once

#include <antideriv/kernel/direct/dense_base.hpp>
#include <antideriv/kernel/panel_nodes.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

/// A power on one panel. Each line is given by its values at the two ends.
struct DirectFactor {
  enum class Base : int { line, quadratic, dense, trinomial };

  double near, far;
  double other_near, other_far, height;  ///< A quadratic is the product of two lines, plus this.
  double exponent, exponent_low;         ///< Of a power that takes a logarithm.
  int halves;                            ///< Twice the exponent of any other.
  Base base;

  [[nodiscard]] bool is_polynomial() const { return halves > 0 && halves % 2 == 0; }
};

struct DirectTerm {
  static constexpr std::size_t capacity = 8;

  /// Half and whole powers stand at the front, and all others at the back.
  std::array<DirectFactor, capacity> factors;
  const DirectFactor *multiplied_end, *logarithms;
  DenseBase dense;          ///< One factor at most has it.
  const double* trinomial;  ///< The same for a + b y + c y^2, where y is its line to the power `stride`.
  unsigned stride;
  double binary = 0, near_natural = 0,
         far_natural = 0;  ///< The wave's power of 2, and its power of e as a line.
  double stretch, grade;
  bool has_exponential = false, is_stretched = false, is_graded = false;

  /// Moves each end inwards by a tiny share of the panel, on to a root.
  [[ANTIDERIV_NOINLINE]] void shift_ends(double near_shift, double far_shift) {
    const auto shift_line = [=](double& near, double& far) {
      const double rise = far - near;
      near = shifted_value(near, near_shift * rise);
      far = shifted_value(far, -far_shift * rise);
    };
    for (DirectFactor& factor : factors) {
      if (&factor >= multiplied_end && &factor < logarithms) continue;
      if (factor.base == DirectFactor::Base::dense) {
        dense.shift_ends(near_shift, far_shift);
        continue;
      }
      shift_line(factor.near, factor.far);
      if (factor.base == DirectFactor::Base::quadratic) shift_line(factor.other_near, factor.other_far);
    }
    shift_line(near_natural, far_natural);
  }
};

/// Nodes at x = near v + far u.
template <class Nodes, bool HasExponential>
struct DirectNodes {
  Nodes v, u;
  Nodes values;  ///< With their weights, for a panel of width 1.

  /// The rule's nodes from the i-th on.
  [[ANTIDERIV_ALWAYS_INLINE]] DirectNodes(const DirectTerm& term, const GaussRule& rule, std::size_t i)
      : v(load_lanes<Nodes>(rule.v + i)),
        u(load_lanes<Nodes>(rule.u + i)),
        values(load_lanes<Nodes>(rule.weights + i)) {
    if (term.is_stretched) {
      if (term.is_graded) values *= grade_node(Nodes(term.grade), Nodes(rise_of_grade(term.grade)), v, u);
      const Nodes inverse = inverse_of(mul_add(u, Nodes(term.stretch), v));
      const Nodes stretched = inverse * Nodes(term.stretch);
      v *= inverse;
      u *= stretched;
      values *= inverse * stretched;
    }
    if constexpr (HasExponential) times_logarithms(term);
    if (term.multiplied_end != term.factors.data()) times_multiplied(term);
  }

  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] Nodes line(double near, double far) const {
    return mul_add(Nodes(near), v, Nodes(far) * u);
  }

 private:
  [[ANTIDERIV_ALWAYS_INLINE]] Nodes base_of(const DirectTerm& term, const DirectFactor& factor) {
    if (factor.base == DirectFactor::Base::dense) return term.dense.at(v, u);
    const Nodes first = line(factor.near, factor.far);
    if (factor.base == DirectFactor::Base::line) [[likely]]
      return first;
    if (factor.base == DirectFactor::Base::quadratic)
      return mul_add(first, line(factor.other_near, factor.other_far), Nodes(factor.height));
    Nodes y = first * first;
    if (term.stride > 2) y *= term.stride == 3 ? first : y;
    return mul_add(mul_add(Nodes(term.trinomial[2]), y, Nodes(term.trinomial[1])), y,
                   Nodes(term.trinomial[0]));
  }

  [[ANTIDERIV_ALWAYS_INLINE]] void times_logarithms(const DirectTerm& term) {
    PowerProduct<Nodes> powers{Nodes(term.binary), line(term.near_natural, term.far_natural)};
    for (const DirectFactor* factor = term.logarithms; factor != term.factors.data() + DirectTerm::capacity;
         ++factor)
      powers.multiply(base_of(term, *factor), factor->exponent, factor->exponent_low);
    // Beside large multiplied powers, an underflow could matter.
    const Nodes product = powers.saturated();
    values *= select(product > Nodes(0x1p-600), product, Nodes(no_estimate));
  }

  [[ANTIDERIV_ALWAYS_INLINE]] static void multiply(Nodes& product, Nodes base, unsigned power) {
    for (;; base *= base) {
      if (power % 2 == 1) product *= base;
      if ((power /= 2) == 0) return;
    }
  }

  // Their product is top / sqrt(radicand).
  [[ANTIDERIV_ALWAYS_INLINE]] void times_multiplied(const DirectTerm& term) {
    Nodes top(1.0);
    Nodes radicand(1.0);
    const DirectFactor* factor = term.factors.data();
    do {
      const Nodes base = base_of(term, *factor);
      if (factor->halves < 0) {
        multiply(radicand, base, static_cast<unsigned>(-factor->halves));
      } else {
        if (factor->halves % 2 != 0) radicand *= base;
        multiply(top, base, static_cast<unsigned>(factor->halves + 1) / 2);
      }
    } while (++factor != term.multiplied_end);
    values *= over_root_in_bulk(top, radicand);
  }
};

/// Calls use(type, i) for bundles of two or three registers that start at the node i.
template <class Use>
[[ANTIDERIV_ALWAYS_INLINE]] inline void for_each_bundle(std::size_t order, Use use) {
  std::size_t i = 0;
  for (; order - i > 4 * batch_width || order - i == 3 * batch_width; i += 3 * batch_width)
    use(std::type_identity<Bundle<Batch, 0, 1, 2>>(), i);
  for (; i < order; i += 2 * batch_width) use(std::type_identity<TwoBatches>(), i);
}

/// A panel's nodes, for further sums over them.
struct DirectNodeList {
  alignas(64) std::array<double, rule_orders.back()> v, u, values;
  std::size_t count;

  /// The dense base's condition: its sum against the values' sizes, and its largest.
  [[nodiscard, ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] std::pair<double, double> conditions_of(
      const DenseBase& base) const {
    Batch sum(0.0), largest(0.0);
    for (std::size_t i = 0; i < count; i += batch_width) {
      const Batch condition = base.condition_at(load_lanes<Batch>(&v[i]), load_lanes<Batch>(&u[i]));
      sum = mul_add(abs(load_lanes<Batch>(&values[i])), condition, sum);
      largest = max(largest, condition);
    }
    return {Across<double>::sum(sum), Across<double>::most(largest)};
  }
};

/// For a panel of width 1.
struct DirectSums {
  double value, size;
};

/// `list` may be null.
template <bool HasExponential>
[[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] DirectSums sum_direct_nodes(const DirectTerm& term,
                                                                      const GaussRule& rule,
                                                                      std::size_t order,
                                                                      DirectNodeList* list) {
  Batch value(0.0), size(0.0);
  for_each_bundle(
      order, [&]<class Nodes>(std::type_identity<Nodes> /*bundle*/, std::size_t i) ANTIDERIV_INLINE_LAMBDA {
        const DirectNodes<Nodes, HasExponential> nodes(term, rule, i);
        value += sum_of_parts(nodes.values);
        size += sum_of_parts(abs(nodes.values));
        if (list == nullptr) [[likely]]
          return;
        store_lanes(nodes.v, &list->v[i]);
        store_lanes(nodes.u, &list->u[i]);
        store_lanes(nodes.values, &list->values[i]);
        list->count = order;
      });
  const auto [own, own_size] = Across<double>::sums(value, size);
  return {own, own_size};
}

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
