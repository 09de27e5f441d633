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
  [[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] static bool run(const LeafTerm<V>& term, const FamilyPlan& plan,
                                                            const V& from, double eps, Store store) {
    FamilyReduction own;
    std::array<V, 3> inverse_slopes;
    Mask<V> is_usual(true);
    unrolled<3>([&](auto j) ANTIDERIV_INLINE_LAMBDA {
      const V* c = term.coefficients[j + 1];
      const V value = exact_mul_add(c[1], from, c[0]);
      inverse_slopes[j] = inverse_of(c[1]);
      own.x_[j] = value * inverse_slopes[j];
      is_usual = is_usual && value > abs(c[0]) * V(4 * on_root_ulps * eps) &&
                 min(own.x_[j], c[1]) > V(1 / max_size) && max(own.x_[j], c[1]) < V(max_size);
    });
    if (!all(is_usual)) return false;
    own.find_terminals();
    for (std::size_t s = ReductionPlan::terminal_count; s < plan.reduction.steps.size(); ++s)
      own.take_step(s, plan.reduction.steps[s]);
    std::array<V, max_shared_sums> factors;
    factors[0] = root_of(inverse_slopes[0] * inverse_slopes[1] * inverse_slopes[2]);
    for (std::size_t p = 0; p < plan.products.size(); ++p) {
      const auto& [parent, factor, step] = plan.products[p];
      if (p > 0) factors[p] = factors[parent] * inverse_slopes[factor / 2 - 1];
      const V& value = own.values_[step];
      const V error = mul_add(value, V(3.0 + 3 * plan.lengths[p]), own.errors_[step]);
      store(p, value * factors[p],
            select(error <= value * V(max_kernel_error), error * factors[p] * V(0x1p-52), V(no_estimate)));
    }
    return true;
  }

 private:
  static constexpr double max_size = 0x1p80;  // Sixth powers stay normal.
  static constexpr double terminal_ulps = 5;
  static constexpr std::size_t max_steps = 20;  // All orders that sum to max_reduced_order or less.

  // With s_k = sqrt x_i + sqrt x_j, step n sheds 2^(n+1) / (sqrt x_i s_j s_k) of J(1_i). Divided by x_j -
  // x_i, the difference of two of these is 2^(n+1) (sum of the roots) / (sqrt x_i sqrt x_j s_i s_j s_k^2).
  [[ANTIDERIV_ALWAYS_INLINE]] void find_terminals() {
    Duplication<V> d(x_[0], x_[1], x_[2]);
    d.needed = d.needed * V(1.25);  // The series of a divided difference converges a little later.
    std::array<V, 3> single{V(0.0), V(0.0), V(0.0)};
    std::array<V, 3> mixed{V(0.0), V(0.0), V(0.0)};
    while (d.is_wide()) {
      const std::array<V, 3> r = d.step();
      const std::array<V, 3> s{r[1] + r[2], r[0] + r[2], r[0] + r[1]};
      const V roots = r[0] * r[1] * r[2];
      const V inverse = inverse_of(roots * (s[0] * s[1] * s[2]));
      const V weight = inverse * V(d.scale);
      const V mixed_weight = weight * (r[0] + s[0]) * (roots * inverse);
      unrolled<3>([&](auto k) ANTIDERIV_INLINE_LAMBDA {
        single[k] = mul_add(r[(k + 1) % 3] * r[(k + 2) % 3] * s[k], weight, single[k]);
        mixed[k] = mul_add(s[(k + 1) % 3] * s[(k + 2) % 3] * r[k], mixed_weight, mixed[k]);
      });
    }
    // RF's series over (1 - gap_i t), and that times t over (1 - gap_j t).
    const V inverse = inverse_of(d.mean());
    const std::array<V, 3> gaps{d.dx * inverse, -(d.dx + d.dz) * inverse, d.dz * inverse};
    std::array<V, 3> once{gaps[0], gaps[1], gaps[2]};
    std::array<V, 3> twice{V(1.0), V(1.0), V(1.0)};
    std::array<V, 3> once_sums{gaps[0] * V(0.2), gaps[1] * V(0.2), gaps[2] * V(0.2)};
    std::array<V, 3> twice_sums{V(0.0), V(0.0), V(0.0)};
    V sum(0.0);
    for_each_carlson_term(gaps[0], gaps[2], [&](std::size_t n, const V& f) ANTIDERIV_INLINE_LAMBDA {
      const V share(1 / (2 * static_cast<double>(n) + 3));
      sum = mul_add(f, V(1 / (2 * static_cast<double>(n) + 1)), sum);
      unrolled<3>([&](auto k) ANTIDERIV_INLINE_LAMBDA {
        twice[k] = mul_add(twice[k], gaps[(k + 2) % 3], once[(k + 1) % 3]);
        twice_sums[k] = mul_add(twice[k], share, twice_sums[k]);
      });
      unrolled<3>([&](auto k) ANTIDERIV_INLINE_LAMBDA {
        once[k] = mul_add(once[k], gaps[k], f);
        once_sums[k] = mul_add(once[k], share, once_sums[k]);
      });
    });
    const V lead = root_of(inverse) * V(2 * d.scale);
    values_[0] = mul_add(sum, lead, lead);
    unrolled<3>([&](auto k) ANTIDERIV_INLINE_LAMBDA {
      values_[1 + k] = mul_add(once_sums[k] + V(1.0 / 3), lead * inverse, single[k]);
      values_[4 + k] = mul_add(twice_sums[k] + V(0.2), lead * inverse * inverse, mixed[k]);
    });
    unrolled<ReductionPlan::terminal_count>(
        [&](auto s) ANTIDERIV_INLINE_LAMBDA { errors_[s] = values_[s] * V(terminal_ulps); });
    at_limit_ = over_root(V(1.0), x_[0] * x_[1] * x_[2]);
  }

  [[ANTIDERIV_ALWAYS_INLINE]] void take_step(std::size_t s, const ReductionPlan::Step& step) {
    const auto& [orders, i, j, first, second] = step;
    const V error = errors_[first] + errors_[second];
    if (i != j) {
      const V inverse = V(1.0) / (x_[j] - x_[i]);
      values_[s] = (values_[first] - values_[second]) * inverse;
      errors_[s] = mul_add(error, abs(inverse), abs(values_[s]));
      return;
    }
    V integrand = at_limit_;
    const V inverse = inverse_of(x_[i]);
    for (int k = 1; k < orders[i]; ++k) integrand *= inverse;
    const V share(1 / (orders[i] - 0.5));
    values_[s] = mul_add(values_[first] + values_[second], V(-0.5), integrand) * share;
    errors_[s] = mul_add(error, V(0.5), integrand * V(1.0 + orders[i])) * share;
  }

  std::array<V, 3> x_;  // The limit plus each r_j.
  V at_limit_;
  std::array<V, max_steps> values_, errors_;  // The errors are in eps.
};

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
