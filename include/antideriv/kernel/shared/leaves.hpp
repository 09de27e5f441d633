// A term in which each polynomial that was written stays a base of its own, so that further sums can name it.
#pragma once

#include <antideriv/kernel/phase.hpp>
#include <antideriv/kernel/reader.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

struct Leaf {
  std::size_t base;  ///< Its first root.
  std::size_t size;  ///< Of its coefficients as they were written; 0 for the variable.
  std::size_t node;
  double exponent, exponent_low;  ///< In y, without the differential's.
};

template <class V>
struct LeafTerm : KernelTerm<V> {
  std::array<Leaf, max_roots> leaves;
  std::size_t leaf_count = 0;
  std::size_t cofactor_place = 0;  ///< The number of leaves before the last cofactor.
  RootSet nested = 0;              ///< The bases under a power that is not whole, which have to be positive.
  double variable_power = 1;

  [[nodiscard]] std::span<const Leaf> all_leaves() const { return std::span(leaves).first(leaf_count); }

  [[ANTIDERIV_ALWAYS_INLINE]] RootSet add_leaf(const V* c, std::size_t own_degree, std::size_t size,
                                               std::size_t node, const Twofold<double>& own,
                                               const Twofold<double>& with_differential) {
    const RootSet bit = this->add_base(c, own_degree, with_differential);
    if (bit != 0) leaves[leaf_count++] = {first_of(bit), size, node, own.hi, own.lo};
    this->principal |= bit;
    return bit;
  }

  /// For one integral, in place of `read`.
  [[ANTIDERIV_ALWAYS_INLINE]] void take_lines(const ThreeLines<double>& given) {
    this->clear_roots(1, 4);
    set_lines(*this, given);
    this->root_count = 4;
    this->has_lines_in_place = true;
    leaf_count = 3;
    unrolled<3>([&](auto j) ANTIDERIV_INLINE_LAMBDA {
      leaves[j] = {j + 1, 2, j, given.exponents[j].hi, given.exponents[j].lo};
      this->coefficients[j + 1] = given.bases[j].data();
      this->degree[j + 1] = 1;
    });
  }

  /// is_cofactor(node) says whether a small whole power may do without its roots.
  template <class Numbers, class IsCofactor>
  void read(const FloatTerm<double>& given, const Variable<double, Twofold<double>>& variable,
            Numbers& numbers, IsCofactor is_cofactor) {
    variable_power = variable.power.hi;
    this->scale = 1 / (variable.slope * variable_power);
    if (given.wave.varies() || given.wave.offset.hi != 0) {
      this->take_wave(given.wave, numbers.of(given.wave));
      this->is_refused = !(variable.offset == 0 && variable.slope == 1 && variable.power == 1);
    }
    Twofold<double> differential = variable.power == 1 ? 0 : 1 / variable.power - 1;
    for (std::size_t n = 0; n < given.nodes.size(); ++n) {
      const auto& node = given.nodes[n];
      this->is_refused = this->is_refused || node.logarithms > 0 || node.branch != Branch::principal;
      if (node.kind == BaseKind::group) continue;
      const bool is_top = node.parent == no_parent;
      const Twofold<double> own = is_top ? node.exponent : snap_to_whole(total_exponent(given, n));
      std::span<const double> c(node.coefficients.begin(), node.coefficients.size());
      RootSet bit = 0;
      if (node.kind == BaseKind::variable) {
        const Twofold<double> in_y = variable.power == 1 ? own : snap_to_whole(own / variable.power);
        bit = add_leaf(numbers.of(variable_line), 1, 0, n, in_y,
                       snap_to_whole(in_y + std::exchange(differential, 0)));
      } else if (is_top && c.size() > 2 && is_small_whole(own) && is_cofactor(node)) {
        this->add_cofactor(numbers.of(c), c.size(), static_cast<int>(own.hi));
        cofactor_place = leaf_count;
      } else if (c.empty()) {
        this->is_refused = true;
      } else {
        while (c.size() > 2 && c.back() == 0) c = c.first(c.size() - 1);
        bit = add_leaf(numbers.of(c), c.size() - 1, node.coefficients.size(), n, own, own);
      }
      for (std::size_t up = node.parent; up != no_parent; up = given.nodes[up].parent)
        nested |= is_whole(given.nodes[up].exponent) ? 0 : bit;
    }
    if (differential.hi != 0) this->principal |= this->add_base(numbers.of(variable_line), 1, differential);
  }

  /// Makes a base's roots singular points of at least this strength. Its sign then goes into the phase.
  [[ANTIDERIV_ALWAYS_INLINE]] void strengthen(std::size_t b, double least) {
    this->strength[b] = max(this->strength[b], least);
    for (std::size_t j = b + 1; j < b + this->degree[b]; ++j)
      this->strength[j] = max(this->strength[j], least);
    this->principal |= this->keeps_sign & 1U << b;
    this->keeps_sign &= ~(1U << b);
  }

  /// The power of the distance to an end with which the base vanishes there; at infinity it may be negative.
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] V multiplicity(std::size_t b, const KernelPoint<V>& end) const {
    const auto at = [&](std::size_t j) ANTIDERIV_INLINE_LAMBDA {
      return end.w - select(end.sizes[j] > V(0.0), V(1.0), V(0.0));
    };
    V count = at(b);
    for (std::size_t j = 1; j < this->degree[b]; ++j) count += at(b + j);
    return count;
  }

  [[nodiscard]] bool is_nested(std::size_t leaf) const { return (nested >> leaves[leaf].base & 1U) != 0; }

  /// The sign that the bases give between two points. Calls note(leaf, lanes) for each that is negative.
  template <class Note>
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] V sign_between(const KernelPoint<V>& near, const KernelPoint<V>& far,
                                                        const Mask<V>& lanes, Note note) const {
    using Register = typename Roots<V>::Register;
    Register least(0.0);
    for_each_finite_root(*this, [&](std::size_t j) ANTIDERIV_INLINE_LAMBDA {
      least = min(least, near.values.from(j) + far.values.from(j));
    });
    if (!this->has_negative_factor && !holds_in(lanes, Roots<V>::some(least < Register(0.0)))) [[likely]]
      return V(1.0);
    bool has_negative = false;
    for (std::size_t l = 0; l < leaf_count; ++l) {
      const Mask<V> is_negative = lanes && sign_of_base(*this, leaves[l].base, near, far) < V(0.0);
      if (!any(is_negative)) [[likely]]
        continue;
      has_negative = true;
      note(l, is_negative);
    }
    return has_negative
               ? select(half_turns_between(static_cast<const KernelTerm<V>&>(*this), near, far) == V(0.0),
                        V(1.0), V(-1.0))
               : V(1.0);
  }
};

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
