// The members of a family, as further sums over the nodes of one term.
#pragma once

#include <antideriv/kernel/piece.hpp>
#include <antideriv/kernel/shared/family_plan.hpp>
#include <antideriv/kernel/shared/leaves.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

/// The base of one exponent has this leaf to a whole power.
struct LeafShare {
  std::size_t exponent, leaf;
  int count;
};

/// Calls store(product, value, estimate) for each. The first is the term's own, and sums_of(p) gives any
/// other's value, size and further error in eps.
template <class V, class Store, class Sums>
[[ANTIDERIV_ALWAYS_INLINE]] inline void store_products(const FamilyPlan& plan, const V& value,
                                                       const V& estimate, const V& size, const Store& store,
                                                       Sums sums_of) {
  // The longest product's factors stand for each one's.
  const V relative = estimate / size + V(2 * eps_per_power * 0x1p-52 * plan.longest);
  store(0, value, estimate);
  for (std::size_t p = 1, count = plan.products.size(); p < count; ++p) {
    const auto [own, own_size, noise] = sums_of(p);
    const V error = mul_add(noise, V(0x1p-52), own_size * relative);
    store(p, own,
          select(own_size > V(0x1p-500) && own_size < V(0x1p900) &&
                     error <= own_size * V(max_kernel_error * 0x1p-52),
                 error, V(no_estimate)));
  }
}

template <class V>
class FamilySums final : public PanelObserver<V> {
  using Lanes = Across<V>;
  using Register = typename Lanes::Register;
  using Node = typename PanelNodes<V>::Node;

 public:
  static constexpr std::size_t max_exponents = max_roots;

  /// Finishes the term, with strengths that serve every member.
  [[ANTIDERIV_ALWAYS_INLINE]] static void prepare(LeafTerm<V>& term, const FamilyPlan& plan,
                                                  std::span<const LeafShare> shares) {
    term.finish();
    std::array<FamilyPlan::ShiftRange, max_roots> ranges;
    std::array<int, max_exponents> degrees;
    for (const LeafShare& share : shares) {
      ranges[share.leaf] = {0, 0};
      degrees[share.exponent] = 0;
    }
    int degree = 0;  // The most that one shift adds.
    for (const auto& [exponent, leaf, count] : shares) {
      const int first = plan.shifts[exponent].least * count;
      const int second = plan.shifts[exponent].most * count;
      ranges[leaf].least += std::min(first, second);
      ranges[leaf].most += std::max(first, second);
      const std::size_t b = term.leaves[leaf].base;
      degree = std::max(degree, degrees[exponent] += std::abs(count) * term.degree[b]);
      const bool stays_polynomial =
          (term.keeps_sign >> b & 1U) != 0 && term.exponent[b] + ranges[leaf].least >= 0;
      if (!stays_polynomial)
        term.strengthen(b, max(strength_of(term.exponent[b] + ranges[leaf].least),
                               strength_of(term.exponent[b] + ranges[leaf].most)));
    }
    const double up = plan.degree + plan.raised * degree;
    const double down = plan.lowered * degree;
    term.strength[0] = max(strength_of(term.exponent[0] - up), strength_of(term.exponent[0] + down));
    term.polynomial_degree += max(up, down);
    term.observed_degree = up + down;
    term.is_refused = term.is_refused || plan.products.size() > max_shared_sums;
  }

  [[ANTIDERIV_ALWAYS_INLINE]] FamilySums(const LeafTerm<V>& term, const FamilyPlan& plan,
                                         std::span<const LeafShare> shares)
      : term_(term), products_(plan.products), plan_(plan), shares_(shares) {
    for (std::size_t p = 1; p < products_.size(); ++p) values_[p] = sizes_[p] = Register(0.0);
    if (term_.has_noise()) std::fill_n(noises_.begin(), products_.size(), Register(0.0));
  }

  [[ANTIDERIV_FLATTEN]] RuleSum<V> sum(const KernelPanel<V>& panel, std::size_t rank,
                                       const Mask<V>& lanes) override {
    NodeSum<KernelTerm<V>> term(term_, panel);
    RuleSum<V> total = term.sum({rank, panel, lanes}, rule_orders[rank], lanes);
    const V factor =
        panel.width * term_.coefficient *
        term_.sign_between(panel.near, panel.far, lanes, [&](std::size_t l, const Mask<V>& is_negative) {
          if (term_.is_nested(l)) is_good_ = is_good_ && !is_negative;
        });
    add_all(panel, lanes, factor, term.nodes.all(), {&Node::value, values_.data(), sizes_.data()});
    if (term_.has_noise()) [[unlikely]]
      add_noise(panel, lanes, factor, term.nodes.all());
    for (const KernelPoint<V>* end : {&panel.near, &panel.far}) {
      if (holds_in(lanes, end->is_root) && (!shares_.empty() || any(end->w == V(0.0))))
        exclude_divergent(*end, lanes);
    }
    return total;
  }

  /// `sum` is the term's own, and `sign` is -1 where y runs downwards.
  template <class Store>
  [[ANTIDERIV_ALWAYS_INLINE]] void report(const KernelSum<V>& sum, const V& sign, Store store) const {
    const V estimate = select(is_good_ && !sum.is_complex, sum.estimate(), V(no_estimate));
    store_products(plan_, sum.re, estimate, sum.size, store, [&](std::size_t p) ANTIDERIV_INLINE_LAMBDA {
      const auto [value, size] = Lanes::sums(values_[p], sizes_[p]);
      return std::array{value * sign, size, term_.has_noise() ? Lanes::sum(noises_[p]) : V(0.0)};
    });
  }

 private:
  // What is multiplied out at the nodes, and where its sums go.
  struct Summand {
    Register Node::*weight;
    Register *values, *sizes;
  };

  // Each product weighs the nodes' errors in its own way.
  [[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] void add_noise(const KernelPanel<V>& panel, const Mask<V>& lanes,
                                                           const V& factor, std::span<const Node> nodes) {
    std::array<Register, max_shared_sums> unused;
    std::fill_n(unused.begin(), products_.size(), Register(0.0));
    for (; !nodes.empty(); nodes = nodes.subspan(1))
      add<0>(panel, lanes, factor, nodes.data(), {&Node::first, unused.data(), noises_.data()});
  }

  // Several registers go at once, which share the steps through the plan.
  [[ANTIDERIV_ALWAYS_INLINE]] void add_all(const KernelPanel<V>& panel, const Mask<V>& lanes, const V& factor,
                                           std::span<const Node> rest, const Summand& summand) {
    if constexpr (std::same_as<V, double>) {
      for (; rest.size() > 4 || rest.size() == 3; rest = rest.subspan(3))
        add<0, 1, 2>(panel, lanes, factor, rest.data(), summand);
    }
    for (; !rest.empty(); rest = rest.subspan(2)) add<0, 1>(panel, lanes, factor, rest.data(), summand);
  }

  template <std::size_t... I>
  [[ANTIDERIV_ALWAYS_INLINE]] void add(const KernelPanel<V>& panel, const Mask<V>& lanes, const V& factor,
                                       const Node* nodes, const Summand& summand) {
    using Nodes = Bundle<Register, I...>;
    // An idle lane may hold anything.
    const auto unless_idle = [&](const Nodes& x) ANTIDERIV_INLINE_LAMBDA {
      return std::same_as<V, double> ? x : select(Mask<Nodes>(lanes), x, Nodes(0.0));
    };
    const typename Nodes::Parts parts;
    const Nodes v(parts, nodes[I].v...);
    const Nodes u(parts, nodes[I].u...);
    Nodes weight = Nodes(parts, nodes[I].*summand.weight...) * Nodes(factor);
    std::array<Nodes, 2 * max_exponents + 1> factors;
    factors[FamilyPlan::x_factor] =
        unless_idle(mul_add(Nodes(panel.near.homogeneous_x), v, Nodes(panel.far.homogeneous_x) * u));
    for (std::size_t j = 0; j < plan_.shifts.size(); ++j) factors[2 * j + 1] = Nodes(1.0);
    for (const auto& [exponent, leaf, count] : shares_) {
      Nodes base = base_at(term_, panel, term_.leaves[leaf].base, v, u, weight);
      if (count < 0) base = inverse_of(base);
      for (int k = std::abs(count); k > 0; --k) factors[2 * exponent + 1] *= base;
    }
    for (std::size_t j = 0; j < plan_.shifts.size(); ++j) {
      if (plan_.shifts[j].least < 0) factors[2 * j + 2] = unless_idle(inverse_of(factors[2 * j + 1]));
      if (plan_.shifts[j].most > 0) factors[2 * j + 1] = unless_idle(factors[2 * j + 1]);
    }
    std::array<Nodes, max_shared_sums> products;
    Nodes last = products[0] = unless_idle(weight);
    const auto add_products = [&, steps = products_](auto branches) ANTIDERIV_INLINE_LAMBDA {
      for (std::size_t p = 1; p < steps.size(); ++p) {
        if (branches && steps[p].parent + 1 != p) last = products[steps[p].parent];
        last *= factors[steps[p].factor];
        if (branches) products[p] = last;
        summand.values[p] += sum_of_parts(last);
        summand.sizes[p] += sum_of_parts(abs(last));
      }
    };
    plan_.branches ? add_products(std::true_type()) : add_products(std::false_type());
  }

  // A product that diverges at the end gets no size.
  [[ANTIDERIV_NOINLINE, ANTIDERIV_FLATTEN]] void exclude_divergent(const KernelPoint<V>& end,
                                                                   const Mask<V>& lanes) {
    std::array<V, 2 * max_exponents + 1> orders;
    std::fill_n(orders.begin(), 2 * plan_.shifts.size() + 1, V(0.0));
    orders[FamilyPlan::x_factor] = end.w - V(1.0);
    for (const auto& [exponent, leaf, count] : shares_) {
      orders[2 * exponent + 1] +=
          term_.multiplicity(term_.leaves[leaf].base, end) * V(static_cast<double>(count));
      orders[2 * exponent + 2] = -orders[2 * exponent + 1];
    }
    std::array<V, max_shared_sums> wholes;
    wholes[0] = select(lanes && end.is_root, end.whole, V(HUGE_VAL));
    for (std::size_t p = 1; p < products_.size(); ++p) {
      wholes[p] = wholes[products_[p].parent] + orders[products_[p].factor];
      if (any(wholes[p] < V(0.0))) sizes_[p] += Register(select(wholes[p] < V(0.0), V(no_estimate), V(0.0)));
    }
  }

  const LeafTerm<V>& term_;
  std::span<const FamilyPlan::Product> products_;
  const FamilyPlan& plan_;
  std::span<const LeafShare> shares_;
  std::array<Register, max_shared_sums> values_, sizes_, noises_;

  Mask<V> is_good_ = Mask<V>(true);
};

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
