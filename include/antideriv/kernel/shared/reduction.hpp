// A family of three lines under a root, up to infinity, by its planned recurrences. One duplication gives all
// the terminals, each as a sum of positive terms.
#pragma once

#include <antideriv/kernel/carlson_lanes.hpp>
#include <antideriv/kernel/shared/family_plan.hpp>
#include <antideriv/kernel/shared/leaves.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

template <class V>
class FamilyReduction {
  using Three = Triples<V>;
  using Triple = typename Three::Triple;

 public:
  static bool suits(const LeafTerm<V>& term) {
    const auto is_root_of_line = [&](const Leaf& leaf) {
      return leaf.size == 2 && leaf.exponent == -0.5 && leaf.exponent_low == 0;
    };
    return term.root_count == 4 && term.leaf_count == 3 && term.cofactor_count == 0 && !term.has_wave &&
           std::all_of(term.leaves.begin(), term.leaves.begin() + 3, is_root_of_line);
  }

  /// Calls store(product, value, estimate). False, with nothing stored, unless every lane's lines rise and
  /// are positive.
  template <class Store>
  [[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] static bool run(const V* first, const V* second, const V* third,
                                                            const FamilyPlan& plan, V from, double eps,
                                                            const Store& store) {
    FamilyReduction own;
    const Triple offsets = Three::of(first[0], second[0], third[0]);
    const Triple slopes = Three::of(first[1], second[1], third[1]);
    const Triple at_limit = exact_mul_add(slopes, Triple(from), offsets);
    const Triple inverses = inverse_of(slopes);
    const Triple x = at_limit * inverses;
    if (!all(at_limit > abs(offsets) * Triple(4 * on_root_ulps * eps) &&
             min(x, slopes) > Triple(1 / max_size) && max(x, slopes) < Triple(max_size)))
      return false;
    const Triple inverse_lines = inverse_of(at_limit);
    unrolled<3>([&](auto j) ANTIDERIV_INLINE_LAMBDA {
      own.x_[j] = Three::item(x, j);
      own.slopes_[j] = Three::item(slopes, j);
      own.inverse_slopes_[j] = Three::item(inverses, j);
      own.inverse_lines_[j] = Three::item(inverse_lines, j);
    });
    own.at_limit_ = root_of(own.inverse_lines_[0] * own.inverse_lines_[1] * own.inverse_lines_[2]);
    own.find_terminals(inverses);
    std::size_t s = ReductionPlan::terminal_count;
    for (const ReductionPlan::Step& step : std::span(plan.reduction.steps).subspan(s))
      own.take_step(s++, step);
    std::size_t p = 0;
    for (const FamilyPlan::Product& product : plan.products)
      store(p++, own.values_[product.step], own.errors_[product.step]);
    return true;
  }

 private:
  static constexpr double max_size = 0x1p80;  // Sixth powers stay normal.
  static constexpr double terminal_ulps = 5, ulps_per_order = 1, step_ulps = 8;
  static constexpr std::size_t max_steps = 20;  // All orders that sum to max_reduced_order or less.

  // With s_k = sqrt x_i + sqrt x_j, step n sheds 2^(n+1) / (sqrt x_i s_j s_k) of J(1_i). Divided by x_j -
  // x_i, the difference of two of these is 2^(n+1) (sum of the roots) / (sqrt x_i sqrt x_j s_i s_j s_k^2).
  [[ANTIDERIV_ALWAYS_INLINE]] void find_terminals(const Triple& inverse_slopes) {
    Duplication<V> d(x_[0], x_[1], x_[2]);
    d.needed = d.needed * V(1.25);  // The series of a divided difference converges a little later.
    const auto next = [](const Triple& triple)
                          ANTIDERIV_INLINE_LAMBDA { return Three::template turned<1>(triple); };
    const auto last = [](const Triple& triple)
                          ANTIDERIV_INLINE_LAMBDA { return Three::template turned<2>(triple); };
    Triple single(0.0);
    Triple mixed(0.0);
    while (d.is_wide()) {
      const Triple r = d.step();
      const Triple s = next(r) + last(r);
      const Triple others = next(r) * last(r);
      const V roots = Three::item(r * others, 0);
      const V inverse = inverse_of(roots * Three::item(s * d.arguments, 0));
      const V weight = inverse * V(d.scale);
      single = mul_add(others * s, Triple(weight), single);
      mixed = mul_add(d.arguments * r, Triple(weight * Three::item(r + s, 0) * (roots * inverse)), mixed);
    }
    // RF's series over (1 - gap_i t), and that times t over (1 - gap_j t).
    const V inverse = inverse_of(d.mean());
    const Triple gaps = Three::of(d.dx, -(d.dx + d.dz), d.dz) * Triple(inverse);
    // Item k of `twice` has the gaps of k and k + 1.
    Triple once = gaps;
    Triple twice(1.0);
    Triple once_sums = gaps * Triple(0.2);
    Triple twice_sums(0.0);
    for_each_carlson_term(d.dx * inverse, d.dz * inverse,
                          [&](std::size_t n, const V& f) ANTIDERIV_INLINE_LAMBDA {
                            const Triple share(1 / (2 * static_cast<double>(n) + 3));
                            twice = mul_add(twice, next(gaps), once);
                            twice_sums = mul_add(twice, share, twice_sums);
                            once = mul_add(once, gaps, Triple(f));
                            once_sums = mul_add(once, share, once_sums);
                          });
    const V lead = root_of(inverse) * V(2 * d.scale);
    const V scale = root_of(inverse_slopes_[0] * inverse_slopes_[1] * inverse_slopes_[2]);
    single = mul_add(once_sums + Triple(1.0 / 3), Triple(lead * inverse), single) *
             (inverse_slopes * Triple(scale));
    mixed = mul_add(next(twice_sums) + Triple(0.2), Triple(lead * inverse * inverse), mixed) *
            (next(inverse_slopes) * last(inverse_slopes) * Triple(scale));
    const auto set = [&](std::size_t s, const V& value, double order) ANTIDERIV_INLINE_LAMBDA {
      values_[s] = value;
      errors_[s] = value * V((terminal_ulps + order * ulps_per_order) * 0x1p-52);
    };
    set(0, mul_add(rf_series(d.dx * inverse, d.dz * inverse), lead, lead) * scale, 0);
    unrolled<3>([&](auto k) ANTIDERIV_INLINE_LAMBDA {
      set(1 + k, Three::item(single, k), 1);
      set(4 + k, Three::item(mixed, k), 2);
    });
  }

  // The plan's recurrences, with each line's slope to its order.
  [[ANTIDERIV_ALWAYS_INLINE]] void take_step(std::size_t s, const ReductionPlan::Step& step) {
    const auto& [orders, i, j, first, second, share] = step;
    std::array<V, 2> weights;
    V value(0.0);
    if (i != j) {
      const V inverse = V(1.0) / (x_[j] - x_[i]);
      assign(weights, {inverse * inverse_slopes_[j], -inverse * inverse_slopes_[i]});
    } else {
      const V factor = inverse_slopes_[i] * V(share);
      value = at_limit_ * factor;
      for (int k = 1; k < orders[i]; ++k) value *= inverse_lines_[i];
      assign(weights, {factor * V(-0.5) * slopes_[i == 2 ? 0 : i + 1],
                       factor * V(-0.5) * slopes_[i == 0 ? 2 : i - 1]});
    }
    const V error = mul_add(errors_[first], abs(weights[0]),
                            mul_add(errors_[second], abs(weights[1]), value * V(step_ulps * 0x1p-52)));
    value = mul_add(values_[first], weights[0], mul_add(values_[second], weights[1], value));
    values_[s] = value;
    errors_[s] = select(error <= value * V(max_kernel_error * 0x1p-52), error, V(no_estimate));
  }

  std::array<V, 3> x_;  // The limit plus each r_j.
  std::array<V, 3> slopes_, inverse_slopes_, inverse_lines_;
  V at_limit_;  // The integrand.
  std::array<V, max_steps> values_, errors_;
};

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
