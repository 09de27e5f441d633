// The direct path's values at a panel's nodes. Each pass is a short loop in a function of its own, so that
// its constants stay in registers.
#pragma once

#include <antideriv/kernel/direct/term.hpp>
#include <antideriv/kernel/panel_nodes.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

/// A number for each node.
struct alignas(64) PerNode : std::array<double, rule_orders.back()> {};

/// Calls use(i) for each register that starts at the node i.
template <class Use>
[[ANTIDERIV_ALWAYS_INLINE]] inline void for_each_register(std::size_t order, Use use) {
  std::size_t i = 0;
  do {
    use(i);
  } while ((i += batch_width) != order);
}

/// Calls use(type, i) for bundles of two or three registers that start at the node i.
template <class Use>
[[ANTIDERIV_ALWAYS_INLINE]] inline void for_each_bundle(std::size_t order, Use use) {
  std::size_t i = 0;
  if (order % (2 * batch_width) != 0)
    use(std::type_identity<Bundle<Batch, 0, 1, 2>>(), std::exchange(i, 3 * batch_width));
  for (; i < order; i += 2 * batch_width) use(std::type_identity<TwoBatches>(), i);
}

/// For a panel of width 1.
struct DirectSums {
  double value, size;
};

/// Nodes at x = near v + far u.
class DirectNodes {
  using Base = DirectFactor::Base;

 public:
  const double *v, *u;
  std::size_t count;
  PerNode values;  ///< With their weights, for a panel of width 1.

  [[ANTIDERIV_ALWAYS_INLINE]] DirectSums sum(const DirectTerm& term, const GaussRule& rule,
                                             std::size_t order) {
    v = rule.v;
    u = rule.u;
    weights_ = rule.weights;
    count = order;
    if (term.is_stretched) map_nodes(term);
    if (term.has_stored_base) store_base(term);
    if (!term.has_exponential) return times_multiplied<true>(term);
    // The other passes run while the logarithms wait for their divisions.
    if constexpr (!has_power_tables<Batch>) reduce_logarithms(term);
    if (term.multiplied_end != term.factors.data()) times_multiplied<false>(term);
    if constexpr (has_power_tables<Batch>) return times_powers_from_tables(term);
    return times_reduced_powers(term);
  }

  /// The dense base's condition: its sum against the values' sizes, and its largest.
  [[nodiscard, ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] std::pair<double, double> conditions_of(
      const DenseBase& base) const {
    Batch sum(0.0), largest(0.0);
    base.with_sizes([&](auto sizes) ANTIDERIV_INLINE_LAMBDA {
      for_each_register(count, [&](std::size_t i) ANTIDERIV_INLINE_LAMBDA {
        const Batch condition = rough_quotient(sizes(load(v, i), load(u, i)), abs(load(bases_.data(), i)));
        sum = mul_add(abs(load(values.data(), i)), condition, sum);
        largest = max(largest, condition);
      });
    });
    return {Across<double>::sum(sum), Across<double>::most(largest)};
  }

 private:
  struct Sums {
    Batch value = Batch(0.0), size = Batch(0.0);

    [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] DirectSums total() const {
      const auto [own, own_size] = Across<double>::sums(value, size);
      return {on_its_own(own), on_its_own(own_size)};
    }
  };

  // Beside large multiplied powers, an exponential that underflows could matter.
  static constexpr double least_exponential = 0x1p-600;

  template <class Nodes>
  [[ANTIDERIV_ALWAYS_INLINE]] void keep(const Nodes& own, std::size_t i, Sums& sums) {
    store_lanes(own, &values[i]);
    if constexpr (std::same_as<Nodes, Batch>) {
      sums.value += own;
      sums.size += abs(own);
    } else {
      sums.value += sum_of_parts(own);
      sums.size += sum_of_parts(abs(own));
    }
  }

  template <class Nodes = Batch>
  [[ANTIDERIV_ALWAYS_INLINE]] static Nodes load(const double* items, std::size_t i) {
    return load_lanes<Nodes>(items + i);
  }

  template <class Nodes>
  [[ANTIDERIV_ALWAYS_INLINE]] static Nodes line(double near, double far, const Nodes& v, const Nodes& u) {
    return mul_add(Nodes(near), v, Nodes(far) * u);
  }

  template <class Nodes>
  [[ANTIDERIV_ALWAYS_INLINE]] Nodes base_at(const DirectFactor& factor, const GaussRule& rule,
                                            std::size_t i) const {
    const auto own_line = [&](double near, double far) ANTIDERIV_INLINE_LAMBDA {
      return line(near, far, load<Nodes>(rule.v, i), load<Nodes>(rule.u, i));
    };
    if (factor.base == Base::line) [[likely]]
      return own_line(factor.near, factor.far);
    if (factor.base != Base::quadratic) return load<Nodes>(bases_.data(), i);
    return mul_add(own_line(factor.near, factor.far), own_line(factor.other_near, factor.other_far),
                   Nodes(factor.height));
  }

  // Through the stretch and the grade.
  [[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] void map_nodes(const DirectTerm& term) {
    const GaussRule rule{v, u, weights_};
    const Batch stretch(term.stretch);
    const auto map_all = [&](auto grade) ANTIDERIV_INLINE_LAMBDA {
      for_each_register(count, [&](std::size_t i) ANTIDERIV_INLINE_LAMBDA {
        Batch own_v = load(rule.v, i), own_u = load(rule.u, i), weight = load(rule.weights, i);
        grade(own_v, own_u, weight);
        const Batch inverse = inverse_of(mul_add(own_u, stretch, own_v));
        const Batch stretched = inverse * stretch;
        store_lanes(own_v * inverse, &mapped_v_[i]);
        store_lanes(own_u * stretched, &mapped_u_[i]);
        store_lanes(weight * inverse * stretched, &values[i]);
      });
    };
    if (term.is_graded) {
      map_all([grade = Batch(term.grade), rise = Batch(rise_of_grade(term.grade))](Batch& own_v, Batch& own_u,
                                                                                   Batch& weight)
                  ANTIDERIV_INLINE_LAMBDA { weight *= grade_node(grade, rise, own_v, own_u); });
    } else {
      map_all([](Batch& /*v*/, Batch& /*u*/, Batch& /*weight*/) ANTIDERIV_INLINE_LAMBDA {});
    }
    v = mapped_v_.data();
    u = mapped_u_.data();
    weights_ = values.data();
  }

  [[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] void store_base(const DirectTerm& term) {
    term.with_stored_base([&, v = v, u = u](auto base) ANTIDERIV_INLINE_LAMBDA {
      for_each_register(count, [&](std::size_t i) ANTIDERIV_INLINE_LAMBDA {
        store_lanes(base(load(v, i), load(u, i)), &bases_[i]);
      });
    });
  }

  template <class Nodes>
  [[ANTIDERIV_ALWAYS_INLINE]] static void multiply(Nodes& product, Nodes& base, unsigned power) {
    if (power % 2 == 1) product *= base;
    if (power < 2) return;
    base *= base;
    if ((power & 2U) != 0) product *= base;
    for (power /= 4; power != 0; power /= 2) {
      base *= base;
      if (power % 2 == 1) product *= base;
    }
  }

  // The product of the half and whole powers is top / sqrt(radicand).
  template <bool IsLast>
  [[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] std::conditional_t<IsLast, DirectSums, void> times_multiplied(
      const DirectTerm& term) {
    [[maybe_unused]] Sums sums;
    const GaussRule rule{v, u, weights_};
    const DirectFactor* const end = term.multiplied_end;
    for_each_bundle(
        count, [&]<class Nodes>(std::type_identity<Nodes> /*bundle*/, std::size_t i) ANTIDERIV_INLINE_LAMBDA {
          Nodes top = load<Nodes>(rule.weights, i);
          Nodes radicand(1.0);
          for (const DirectFactor* factor = term.factors.data(); factor != end; ++factor) {
            Nodes base = base_at<Nodes>(*factor, rule, i);
            if (const int halves = factor->halves; halves < 0) {
              multiply(radicand, base, static_cast<unsigned>(-halves));
            } else {
              if (halves % 2 != 0) radicand *= base;
              multiply(top, base, static_cast<unsigned>(halves + 1) / 2);
            }
          }
          if constexpr (IsLast) {
            // Newton's steps relieve the divider but take longer, so the last bundle does without them.
            const bool is_last = i + LaneTraits<Nodes>::count == count;
            keep(is_last ? over_root(top, radicand) : over_root_in_bulk(top, radicand), i, sums);
          } else {
            store_lanes(over_root_in_bulk(top, radicand), &values[i]);
          }
        });
    if constexpr (IsLast)
      return sums.total();
    else
      weights_ = values.data();
  }

  [[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] void reduce_logarithms(const DirectTerm& term) {
    static constexpr PerNode zeros{};
    const double *binaries = zeros.data(), *naturals = zeros.data();
    const GaussRule rule{v, u, weights_};
    const std::size_t order = count;
    const auto own_line = [&](double near, double far, std::size_t i) ANTIDERIV_INLINE_LAMBDA {
      return line(near, far, load(rule.v, i), load(rule.u, i));
    };
    if (term.has_wave) {
      for_each_register(order, [&, binary = Batch(term.binary), near = term.near_natural,
                                far = term.far_natural](std::size_t i) ANTIDERIV_INLINE_LAMBDA {
        store_lanes(binary, &binaries_[i]);
        store_lanes(own_line(near, far, i), &naturals_[i]);
      });
      binaries = binaries_.data();
      naturals = naturals_.data();
    }
    PerNode* reduced = reduced_.data();
    for (const DirectFactor* factor = term.logarithms; factor != term.factors.data() + DirectTerm::capacity;
         ++factor, ++reduced) {
      const SplitExponent<Batch> exponent(factor->exponent, factor->exponent_low);
      const auto reduce = [&](auto base, bool may_overflow) ANTIDERIV_INLINE_LAMBDA {
        for_each_register(order, [&](std::size_t i) ANTIDERIV_INLINE_LAMBDA {
          auto [k, s] = reduce_logarithm(base(i));
          store_lanes(may_overflow ? mul_add(base(i), Batch(0.0), s) : s, &(*reduced)[i]);
          store_lanes(mul_add(exponent.coarse, k, load(binaries, i)), &binaries_[i]);
          store_lanes(mul_add(exponent.fine, k, load(naturals, i)), &naturals_[i]);
        });
      };
      if (factor->base == Base::line) [[likely]] {
        reduce([&, near = factor->near, far = factor->far](std::size_t i)
                   ANTIDERIV_INLINE_LAMBDA { return own_line(near, far, i); },
               false);
      } else {
        const double* bases = bases_.data();
        if (factor->base == Base::quadratic) {
          bases = reduced->data();
          for_each_register(order, [&, own = *factor](std::size_t i) ANTIDERIV_INLINE_LAMBDA {
            store_lanes(mul_add(own_line(own.near, own.far, i), own_line(own.other_near, own.other_far, i),
                                Batch(own.height)),
                        &(*reduced)[i]);
          });
        }
        reduce([bases](std::size_t i) ANTIDERIV_INLINE_LAMBDA { return load(bases, i); }, true);
      }
      binaries = binaries_.data();
      naturals = naturals_.data();
    }
  }

  [[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] DirectSums times_reduced_powers(const DirectTerm& term) {
    const std::size_t order = count;
    const double* const weights = weights_;
    const PerNode* reduced = reduced_.data();
    for (const DirectFactor* factor = term.logarithms; factor != term.factors.data() + DirectTerm::capacity;
         ++factor, ++reduced) {
      for_each_register(order, [&,
                                exponent = Batch(factor->exponent)](std::size_t i) ANTIDERIV_INLINE_LAMBDA {
        store_lanes(mul_add(exponent, rest_of_logarithm(load(reduced->data(), i)), load(naturals_.data(), i)),
                    &naturals_[i]);
      });
    }
    Batch least(1.0);
    for_each_register(order, [&](std::size_t i) ANTIDERIV_INLINE_LAMBDA {
      const auto [scale, rest] =
          PowerProduct<Batch>{load(binaries_.data(), i), load(naturals_.data(), i)}.reduced();
      least = min(least, scale);
      store_lanes(rest, &naturals_[i]);
      store_lanes(scale * load(weights, i), &values[i]);
    });
    Sums sums;
    sums.size = select(least < Batch(least_exponential), Batch(no_estimate), sums.size);
    for_each_register(order, [&](std::size_t i) ANTIDERIV_INLINE_LAMBDA {
      keep(times_exp_of_rest(load(values.data(), i), load(naturals_.data(), i)), i, sums);
    });
    return sums.total();
  }

  // With tables there is no division to wait for, and there are registers enough for a bundle's whole work.
  [[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] DirectSums times_powers_from_tables(const DirectTerm& term) {
    const GaussRule rule{v, u, weights_};
    Sums sums;
    for_each_bundle(
        count, [&]<class Nodes>(std::type_identity<Nodes> /*bundle*/, std::size_t i) ANTIDERIV_INLINE_LAMBDA {
          PowerProduct<Nodes> powers;
          if (term.has_wave) {
            powers.binary = Nodes(term.binary);
            powers.natural =
                line(term.near_natural, term.far_natural, load<Nodes>(rule.v, i), load<Nodes>(rule.u, i));
          }
          for (const DirectFactor* factor = term.logarithms;
               factor != term.factors.data() + DirectTerm::capacity; ++factor)
            powers.multiply(base_at<Nodes>(*factor, rule, i), factor->exponent, factor->exponent_low);
          const Nodes product = powers.saturated();
          keep(load<Nodes>(rule.weights, i) *
                   select(product > Nodes(least_exponential), product, Nodes(no_estimate)),
               i, sums);
        });
    return sums.total();
  }

  const double* weights_;
  PerNode mapped_v_, mapped_u_, bases_, binaries_, naturals_;
  std::array<PerNode, DirectTerm::capacity> reduced_;
};

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
