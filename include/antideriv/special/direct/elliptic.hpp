// The elliptic functions for ordinary real arguments, in double or in lanes.
#pragma once

#include <antideriv/kernel/carlson_lanes.hpp>
#include <antideriv/kernel/entries.hpp>
#include <antideriv/simd/sine.hpp>
#include <antideriv/special/complete.hpp>
#include <antideriv/special/elliptic_cases.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

template <class V>
class DirectElliptic {
 public:
  struct Answer {
    V value, estimate;
  };

  /// The estimate is NaN for what is left to the general path.
  [[ANTIDERIV_ALWAYS_INLINE]] static Answer evaluate(EllipticFunction function, const V& first,
                                                     const V& second, const V& third, const V& fourth) {
    const LegendreKind kind = kind_of(function);
    const bool has_n = kind == LegendreKind::third;
    const Answer answer = function <= EllipticFunction::rj ? carlson(kind, first, second, third, fourth)
                          : function <= EllipticFunction::pi
                              ? legendre(kind, first, has_n ? second : first, has_n ? third : second)
                              : complete(kind, first, has_n ? second : first);
    return {answer.value,
            where(answer.estimate <= abs(answer.value) * V(accepted_epsilons * eps), answer.estimate)};
  }

 private:
  static constexpr double eps = 0x1p-52;
  static constexpr double carlson_ulps = 8, mean_ulps = 6;
  // Products of degree six stay in range.
  static constexpr double least = 0x1p-100, most = 0x1p100;
  // Each factor 4 between p and the other arguments costs a duplication.
  static constexpr double max_pole_ratio = 0x1p20;
  static constexpr double max_amplitude = 0x1p20;

  [[ANTIDERIV_ALWAYS_INLINE]] static V where(const Mask<V>& is_ordinary, const V& estimate) {
    return select(is_ordinary, estimate, V(no_estimate));
  }

  /// RF and, for the other kinds, RD or RJ; NaN unless the arguments are ordinary.
  [[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] static CarlsonValues<V> symmetric(LegendreKind kind, const V& x,
                                                                              const V& y, const V& z,
                                                                              const V& p) {
    const V sum = x + y + z;
    Mask<V> is_ordinary =
        min(min(x, y), z) >= V(0.0) && sum < V(most) && min(min(x + y, x + z), y + z) > V(least);
    if (kind == LegendreKind::second) is_ordinary = is_ordinary && z > V(least);
    if (kind == LegendreKind::third) is_ordinary = is_ordinary && p > V(least) && p < sum * V(max_pole_ratio);
    if (!any(is_ordinary)) return {V(no_estimate), V(no_estimate)};
    const auto kept = [&](const V& argument) ANTIDERIV_INLINE_LAMBDA {
      return std::same_as<V, double> ? argument : select(is_ordinary, argument, V(1.0));
    };
    const CarlsonValues<V> values =
        kind == LegendreKind::first    ? CarlsonValues<V>{carlson_rf_lanes(kept(x), kept(y), kept(z)), V(0.0)}
        : kind == LegendreKind::second ? carlson_rf_and_rd(kept(x), kept(y), kept(z))
                                       : carlson_rf_and_rj(kept(x), kept(y), kept(z), kept(p));
    return {where(is_ordinary, values.rf), where(is_ordinary, values.rj)};
  }

  [[ANTIDERIV_ALWAYS_INLINE]] static Answer carlson(LegendreKind kind, const V& x, const V& y, const V& z,
                                                    const V& p) {
    const CarlsonValues<V> values = symmetric(kind, x, y, z, p);
    const V value = kind == LegendreKind::first ? values.rf : values.rj;
    return {value, value * V(carlson_ulps * eps)};
  }

  // DLMF 19.25(i), and for each period twice the complete integral.
  [[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] static Answer legendre(LegendreKind kind, const V& n,
                                                                   const V& phi, const V& m) {
    const ReducedAngle<V> in_strip = reduced_angle<V>({phi, V(0.0)}, true);
    const ReducedAngle<V> from_edge = reduced_angle<V>({phi, V(0.0)}, false);
    const V sine = quarter_turn_sine(in_strip.angle);
    const V cosine = quarter_turn_sine(from_edge.angle);
    const V x = cosine * cosine;
    const V square = sine * sine;
    const V y = mul_add(V(1.0) - m, square, x);
    const V p = kind == LegendreKind::third ? mul_add(V(1.0) - n, square, x) : V(1.0);
    const CarlsonValues<V> values = symmetric(kind, x, y, V(1.0), p);
    const V added = kind == LegendreKind::first
                        ? V(0.0)
                        : (kind == LegendreKind::second ? -m : n) * square * V(1.0 / 3) * values.rj;
    // y and p cancel only where they are below cos^2.
    const V loss = V(4.0) * x * rough_inverse(min(y, p));
    Answer answer{(values.rf + added) * sine,
                  (values.rf + abs(added)) * abs(sine) * (V(carlson_ulps) + loss) * V(eps)};
    if (const Mask<V> has_periods = abs(phi - in_strip.angle) > V(1.0); any(has_periods)) {
      const V quarters = nearest_multiple((phi - in_strip.angle) * V(2 / pi_high), 1);
      const Answer whole = complete(kind, n, m);
      answer.value += select(has_periods, quarters * whole.value, V(0.0));
      answer.estimate += select(has_periods, abs(quarters) * whole.estimate, V(0.0));
    }
    // Rounding may have put an amplitude next to the edge into the wrong strip.
    const Mask<V> is_inside = cosine * from_edge.sign * in_strip.sign > V(0.0);
    return {answer.value, where(is_inside && abs(phi) < V(max_amplitude), answer.estimate)};
  }

  [[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] static Answer complete(LegendreKind kind, const V& given_n,
                                                                   const V& given_m) {
    const V n = kind == LegendreKind::third ? given_n : V(0.0);
    const Mask<V> is_ordinary = given_m < V(1.0) && abs(given_m) + abs(n) < V(most) &&
                                abs(n - V(1.0)) > V(0.0) && (n < V(1.0) || abs(given_m) > V(least));
    const V m = select(is_ordinary, given_m, V(0.0));
    GaussTransformation<V> means{V(1.0), root_of(V(1.0) - m), V(1.0), V(1.0) - m, V(1.0)};
    V factor(pi_high / 2);
    if (kind == LegendreKind::third) {
      // The principal value is K - Pi(m / n), DLMF 19.6.5.
      const Mask<V> has_pole = n > V(1.0);
      const V inverse = V(1.0) / max(n, V(1.0));
      means.a = select(has_pole, V(0.0), V(1.0));
      means.p = root_of(select(is_ordinary, select(has_pole, (n - m) * inverse, V(1.0) - n), V(1.0)));
      means.b = inverse_of(means.p);
      factor *= select(has_pole, -m * inverse, V(1.0));
    }
    for (bool is_last = false; !is_last;) {
      is_last = !any(abs(means.mu - means.nu) > means.mu * V(0x1p-26));
      means.step(kind == LegendreKind::first, V(0.5), [](const V& square) { return root_of(square); });
    }
    const V value = means.over_half_pi(kind == LegendreKind::first, means.mu) * factor;
    return {value, where(is_ordinary, abs(value) * V(mean_ulps * eps))};
  }
};

template <int>
std::array<double, 2> elliptic_value(EllipticFunction function, double first, double second, double third,
                                     double fourth) {
  const auto [value, estimate] = DirectElliptic<double>::evaluate(function, first, second, third, fourth);
  return {value, estimate};
}

template <int>
void elliptic_rows(EllipticFunction function, const FunctionRows& rows) {
  using V = LongBatch;
  const std::size_t last = argument_count(function) - 1;
  for (std::size_t first = 0; first < rows.count; first += LaneTraits<V>::count) {
    const auto argument = [&](std::size_t j) ANTIDERIV_INLINE_LAMBDA {
      return load_items<V>(rows.numbers + std::min(j, last) * rows.stride, first, rows.count);
    };
    const auto answer =
        DirectElliptic<V>::evaluate(function, argument(0), argument(1), argument(2), argument(3));
    store_lanes(answer.value, rows.re + first);
    store_lanes(answer.estimate, rows.estimates + first);
  }
}

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
