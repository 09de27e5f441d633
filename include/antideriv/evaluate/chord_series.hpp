// The direct series in double lanes. A Moebius map puts the range on [-1, 1] with the nearest singular
// points equally far out on both sides, which makes the Taylor series at 0 as short as it can be; a
// singular end goes into the moments. Most integrals need one such panel.
#pragma once

#include <antideriv/evaluate/chord.hpp>
#include <antideriv/special/moebius_series.hpp>
#include <antideriv/special/power_product.hpp>

namespace antideriv::detail {

template <class V, std::size_t Lines, std::size_t Conics>
class ChordSeries {
  static constexpr std::size_t capacity = Lines + 2 * Conics;

 public:
  static Quick<V> integrate(const Chord<V, Lines, Conics>& chord, const ChordCofactor<V>* cofactor) {
    ChordSeries series(chord, cofactor);
    series.panel({V(1.0), V(0.0), V(0.0), V(1.0), chord.width}, 0);
    const Mask<V> is_good = series.error_ <= V(most_error) * series.size_ && series.size_ > V(0x1p-900) &&
                            series.size_ < V(0x1p1000);
    return {series.sum_,
            select(is_good, series.error_ * V(0x1p-52), V(std::numeric_limits<double>::quiet_NaN()))};
  }

 private:
  static constexpr double most_reach = capacity > 4 ? 0.55 : 0.66;
  static constexpr double most_growth = 5;
  static constexpr double most_error = 400;  // In eps; the true error is a few times smaller.
  static constexpr int most_depth = 7;

  /// The part of the chord from (v0 : u0) to (v1 : u1); measure = width (v0 u1 - u0 v1).
  struct Span {
    V v0, u0, v1, u1, measure;
  };

  ChordSeries(const Chord<V, Lines, Conics>& chord, const ChordCofactor<V>* cofactor)
      : chord_(chord), cofactor_(cofactor) {}

  void panel(const Span& span, int depth) {
    const V stretch = try_panel(span, depth == most_depth);
    if (all(stretch == V(0.0))) return;
    const V v = mul_add(stretch, span.v1, span.v0);
    const V u = mul_add(stretch, span.u1, span.u0);
    panel({span.v0, span.u0, v, u, span.measure * stretch}, depth + 1);
    panel({v, u, span.v1, span.u1, span.measure}, depth + 1);
  }

  // The panel's point t is (1 - t) (v0, u0) + stretch (1 + t) (v1, u1).
  // Returns zero after adding its integral, or the stretch at which to cut it.
  [[gnu::noinline]] V try_panel(const Span& span, bool is_last) {
    const V zero(0.0);
    const V one(1.0);
    std::array<Line<V>, Lines> lines;
    std::array<Conic<V>, Conics> conics;
    std::array<Mask<V>, Lines> is_end;
    V least(0x1p1000);
    V most(0x1p-1000);
    V alpha = zero;
    Mask<V> singular_left = one < zero;
    Mask<V> singular_right = one < zero;
#pragma GCC unroll 16
    for (std::size_t j = 0; j < Lines; ++j) {
      is_end[j] = one < zero;
      if (chord_.exponents[j].hi == 0) continue;
      lines[j] = {chord_.lines[j].at(span.v0, span.u0), chord_.lines[j].at(span.v1, span.u1)};
      const Mask<V> on_left = lines[j].left == zero;
      const Mask<V> on_right = lines[j].right == zero;
      is_end[j] = on_left || on_right;
      singular_left = singular_left || on_left;
      singular_right = singular_right || on_right;
      alpha += select(is_end[j], V(chord_.exponents[j].hi), zero);
      const V ratio = lines[j].left / select(is_end[j], one, lines[j].right);
      least = select(is_end[j], least, min(least, ratio));
      most = select(is_end[j], most, max(most, ratio));
    }
#pragma GCC unroll 4
    for (std::size_t j = 0; j < Conics; ++j) {
      if (chord_.exponents[Lines + j].hi == 0) continue;
      conics[j] = restricted(chord_.conics[j], span);
      // A pair acts like two real points that move apart as it nears the range.
      const V mixed = max(conics[j].mixed, V(0.3) * sqrt(conics[j].left * conics[j].right));
      least = min(least, mixed / conics[j].right);
      most = max(most, conics[j].left / mixed);
    }
    const V stretch = sqrt(least * most);
    if (any(singular_left && singular_right) && !is_last) return stretch;

    // A singular right end is mirrored to the left.
    const V direction = select(singular_right, V(-1.0), one);
    QuickRecurrence<V, capacity> recurrence;
    std::array<V, Lines + Conics> centres;
    V reach_squared = zero;
    V growth = zero;
    V power = zero;
    unrolled<Lines>([&](auto j) __attribute__((always_inline)) {
      const double exponent = chord_.exponents[j].hi;
      V slope = zero;
      if (exponent != 0) {
        const V centre = mul_add(stretch, lines[j].right, lines[j].left);
        slope =
            select(is_end[j], zero, direction * mul_add(stretch, lines[j].right, -lines[j].left) / centre);
        centres[j] = select(is_end[j], centre + centre, centre);
        reach_squared = max(reach_squared, slope * slope);
        growth = mul_add(abs(slope), V(abs(exponent)), growth);
        power += V(abs(exponent));
      }
      recurrence.template multiply<j, 1>(slope, zero, V(exponent + 1));
    });
    unrolled<Conics>([&](auto j) __attribute__((always_inline)) {
      const double exponent = chord_.exponents[Lines + j].hi;
      V slope = zero;
      V curve = zero;
      if (exponent != 0) {
        const V right = stretch * stretch * conics[j].right;
        const V mixed = (stretch + stretch) * conics[j].mixed;
        centres[Lines + j] = conics[j].left + right + mixed;
        const V inverse = one / centres[Lines + j];
        slope = (direction + direction) * (right - conics[j].left) * inverse;
        curve = (conics[j].left + right - mixed) * inverse;
        reach_squared = max(reach_squared, curve);
        growth = mul_add(abs(slope) + abs(curve), V(abs(exponent)), growth);
        power += V(2 * abs(exponent));
      }
      recurrence.template multiply<Lines + 2 * j, 2>(slope, curve, V(exponent + 1));
    });
    if (any(reach_squared > V(most_reach * most_reach) || growth > V(most_growth))) {
      if (!is_last) return stretch;
      error_ = V(std::numeric_limits<double>::quiet_NaN());
      return zero;
    }

    PowerProduct<V> product;
#pragma GCC unroll 16
    for (std::size_t j = 0; j < Lines + Conics; ++j) {
      const Twofold<double>& exponent = chord_.exponents[j];
      if (exponent.hi != 0) product.multiply(centres[j], V(exponent.hi), V(exponent.lo));
    }
    const V prefactor = product.value();

    QuickSeries<V> series;
    const bool singular = any(singular_left || singular_right);
    if (singular) {
      run<true>(recurrence, alpha, series);
    } else {
      run<false>(recurrence, alpha, series);
    }
    if (any(series.mass > V(24.0) * series.sum) && !is_last) return stretch;

    Quick<V> part{series.sum, series.mass};
    if (cofactor_ != nullptr) part = with_cofactor(span, stretch, direction, series, alpha, singular);
    const V measure = V(4.0) * span.measure * stretch;
    const V value = measure * part.value * prefactor;
    const V alpha_error = singular ? abs(alpha) / (alpha + one) : zero;
    const V error =
        abs(measure * part.estimate * prefactor) * mul_add(growth, conditioning(recurrence), one) +
        abs(value) * mul_add(power, V(0.75), V(2.0) + alpha_error);
    sum_ += value;
    size_ += abs(value);
    error_ += select(alpha > V(least_quick_exponent), error, V(std::numeric_limits<double>::quiet_NaN()));
    return zero;
  }

  static Conic<V> restricted(const Conic<V>& conic, const Span& span) {
    const Line<V> first{mul_add(conic.left, span.v0, conic.mixed * span.u0),
                        mul_add(conic.mixed, span.v0, conic.right * span.u0)};
    const Line<V> second{mul_add(conic.left, span.v1, conic.mixed * span.u1),
                         mul_add(conic.mixed, span.v1, conic.right * span.u1)};
    return {first.at(span.v0, span.u0), first.at(span.v1, span.u1), second.at(span.v1, span.u1)};
  }

  // Ends and absent factors leave zeros at the top of the recurrence.
  template <bool Singular>
  static void run(const QuickRecurrence<V, capacity>& recurrence, const V& alpha, QuickSeries<V>& series) {
    const auto is_void = [&](std::size_t i) {
      return all(recurrence.d[i] == V(0.0) && recurrence.p[i] == V(0.0));
    };
    if (!is_void(capacity - 1)) return run_quick_series<capacity, Singular>(recurrence, alpha, series);
    if (!is_void(capacity - 2)) return run_quick_series<capacity - 1, Singular>(recurrence, alpha, series);
    run_quick_series<capacity - 2, Singular>(recurrence, alpha, series);
  }

  // How much the rounding of D's coefficients moves log W, on average over the panel and for each unit of
  // growth.
  static V conditioning(const QuickRecurrence<V, capacity>& recurrence) {
    V even(1.0);
    V odd(0.0);
    V size(1.0);
#pragma GCC unroll 16
    for (std::size_t i = 0; i < capacity; ++i) {
      (i % 2 == 0 ? odd : even) += recurrence.d[i];
      size += abs(recurrence.d[i]);
    }
    return V(0.125) * size / (even - abs(odd));
  }

  Quick<V> with_cofactor(const Span& span, const V& stretch, const V& direction, QuickSeries<V>& series,
                         const V& alpha, bool singular) const {
    // Coefficients in t, and a bound on the sum of their sizes that also covers their rounding.
    struct Local {
      std::array<V, ChordCofactor<V>::most_degree + 1> c;
      V size;
    };
    std::size_t degree = 0;
    const auto multiply = [&](Local& polynomial, const Line<V>& line) {
      const V left = line.at(span.v0, span.u0);
      const V right = stretch * line.at(span.v1, span.u1);
      const V centre = left + right;
      const V slope = direction * (right - left);
      polynomial.c[degree + 1] = slope * polynomial.c[degree];
      for (std::size_t i = degree; i > 0; --i)
        polynomial.c[i] = mul_add(centre, polynomial.c[i], slope * polynomial.c[i - 1]);
      polynomial.c[0] *= centre;
      polynomial.size *= abs(centre) + abs(slope);
    };
    const std::span<const double> given = cofactor_->polynomial;
    Local n;
    n.c[0] = V(given.empty() ? 1.0 : given.back());
    n.size = abs(n.c[0]);
    Local w_power;
    w_power.c[0] = w_power.size = V(1.0);
    for (std::size_t k = given.size(); k > 1; --k) {
      multiply(n, cofactor_->x);
      multiply(w_power, cofactor_->w);
      ++degree;
      for (std::size_t i = 0; i <= degree; ++i) n.c[i] = mul_add(V(given[k - 2]), w_power.c[i], n.c[i]);
      n.size = mul_add(V(abs(given[k - 2])), w_power.size, n.size);
    }
    for (std::size_t j = 0; j < cofactor_->lines.size(); ++j) {
      for (int k = 0; k < cofactor_->powers[j]; ++k, ++degree) multiply(n, cofactor_->lines[j]);
    }
    const V size = select(is_moderate(n.size), n.size, V(std::numeric_limits<double>::quiet_NaN()));
    return {sum_with_polynomial(series, n.c.data(), degree, alpha, singular), size * series.mass};
  }

  const Chord<V, Lines, Conics>& chord_;
  const ChordCofactor<V>* cofactor_;
  V sum_ = V(0.0);
  V size_ = V(0.0);
  V error_ = V(0.0);
};

}  // namespace antideriv::detail
