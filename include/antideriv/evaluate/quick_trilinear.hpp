// The fast path for P(x) (a+bx)^m (c+dx)^n (e+fx)^p, on one integral or on a batch of them.
// It answers where each base with a fractional exponent is positive and no singular point is inside.
#pragma once

#include <antideriv/evaluate/chord_elliptic.hpp>
#include <antideriv/evaluate/chord_series.hpp>
#include <antideriv/result.hpp>

namespace antideriv::detail {

/// All that follows from the exponents and the cofactor's degree.
struct TrilinearPlan {
  std::array<Twofold<double>, 4> exponents;  ///< Of the three lines and infinity; 0 for a cofactor's line.
  std::array<int, 3> cofactor_powers{};
  int cofactor_degree = 0;
  std::array<int, 3> parity{};  ///< 1 or -1 for an even or odd whole exponent, else 0.
  bool is_quick = true;
  enum class Kind { series, first_kind, second_kind } kind = Kind::series;
  std::array<std::size_t, 4> order{0, 1, 2, 3};  ///< The lines as second_kind takes them.

  [[gnu::always_inline]] TrilinearPlan(const std::array<Twofold<double>, 3>& given, int polynomial_degree)
      : cofactor_degree(polynomial_degree) {
    double power = polynomial_degree;
    Twofold<double> at_infinity = -2 - polynomial_degree;
    int minus_halves = 0;
#pragma GCC unroll 3
    for (std::size_t j = 0; j < 3; ++j) {
      const double exponent = given[j].hi;
      const Twofold<double> high = Twofold<double>::sum(at_infinity.hi, -exponent);
      at_infinity = {high.hi, at_infinity.lo + (high.lo - given[j].lo)};
      power += abs(exponent);
      exponents[j] = given[j];
      minus_halves += exponent == -0.5 && given[j].lo == 0 ? 1 : 0;
      const int whole = abs(exponent) < 1e9 ? static_cast<int>(exponent) : 0;
      if (whole != exponent || given[j].lo != 0) continue;
      parity[j] = whole % 2 == 0 ? 1 : -1;
      if (whole > 0 && cofactor_degree + whole <= 8) {
        cofactor_powers[j] = whole;
        cofactor_degree += whole;
        exponents[j] = 0;
      }
    }
    exponents[3] = Twofold<double>::sum(at_infinity.hi, at_infinity.lo);
    if (abs(exponents[3].hi) < 1e-25) exponents[3] = 0;
    is_quick = power <= most_quick_power && cofactor_degree <= ChordCofactor<double>::most_degree;
    if (cofactor_degree == 0 && minus_halves > 0) choose_elliptic_kind();
  }

 private:
  [[gnu::always_inline]] void choose_elliptic_kind() {
    std::size_t halves = 0;
    int others = 0;
#pragma GCC unroll 4
    for (std::size_t j = 0; j < 4; ++j) {
      if (exponents[j].lo != 0) return;
      if (exponents[j].hi == -0.5) {
        order[1 + halves++ % 2] = j;
      } else if (exponents[j].hi == 0.5 || exponents[j].hi == -1.5) {
        order[exponents[j].hi > 0 ? 0 : 3] = j;
        ++others;
      }
    }
    if (halves == 4) kind = Kind::first_kind;
    if (halves == 2 && others == 2) kind = Kind::second_kind;
  }
};

template <class V>
struct TrilinearLanes {
  std::array<V, 3> offsets, slopes;
  V from, to;
};

template <class V>
class QuickTrilinear {
 public:
  /// `grain` is the epsilon of the type that the limits came from.
  [[gnu::always_inline]] static Quick<V> integrate(const TrilinearPlan& plan, const TrilinearLanes<V>& in,
                                                   std::span<const double> polynomial, double grain,
                                                   Route route, Method& method) {
    const V zero(0.0);
    const V one(1.0);
    const V nan(std::numeric_limits<double>::quiet_NaN());
    const End left(in.from, grain);
    const End right(in.to, grain);
    const V width =
        select(left.is_finite && right.is_finite, in.to - in.from, select(in.from < in.to, one, -one));
    Mask<V> is_good = (left.is_finite || right.is_finite) && left.is_usual && right.is_usual;
    V least = abs(width);
    V most = least;
    V sign = select(width < zero, -one, one);
    V left_order = select(left.is_finite, zero, V(plan.exponents[3].hi));
    V right_order = select(right.is_finite, zero, V(plan.exponents[3].hi));

    Chord<V, 4, 0> chord{abs(width), {}, {}, plan.exponents};
    std::array<Line<V>, 3> signed_lines;
    chord.lines[3] = {left.w, right.w};
#pragma GCC unroll 3
    for (std::size_t j = 0; j < 3; ++j) {
      Line<V> line{left.base(in.offsets[j], in.slopes[j]), right.base(in.offsets[j], in.slopes[j])};
      signed_lines[j] = line;
      const V total = abs(line.left) + abs(line.right);
      is_good = is_good && total + abs(in.slopes[j]) < V(0x1p250);
      if (plan.exponents[j].hi == 0) continue;
      if (plan.parity[j] != 0) {
        const V flip = select(line.left + line.right < zero, -one, one);
        line = {flip * line.left, flip * line.right};
        if (plan.parity[j] < 0) sign *= flip;
      }
      const Mask<V> on_left = line.left == zero;
      const Mask<V> on_right = line.right == zero;
      left_order += select(on_left, V(plan.exponents[j].hi), zero);
      right_order += select(on_right, V(plan.exponents[j].hi), zero);
      least = min(least, select(on_left || on_right, line.left + line.right, min(line.left, line.right)));
      most = max(most, total);
      chord.lines[j] = line;
    }
    is_good = is_good && is_moderate(least) && is_moderate(most) &&
              min(left_order, right_order) > V(least_quick_exponent);
    if (!any(is_good)) return {zero, nan};
    if constexpr (LaneTraits<V>::count > 1) {
      if (!all(is_good)) make_harmless(is_good, plan, chord);
    }

    Quick<V> answer;
    const bool is_elliptic = plan.kind != TrilinearPlan::Kind::series && route != Route::series &&
                             all(!is_good || (least > V(0x1p-100) && most < V(0x1p100)));
    const Line<V>& root = chord.lines[plan.order[0]];
    if (is_elliptic &&
        (plan.kind == TrilinearPlan::Kind::first_kind || all(root.left * root.right == zero))) {
      method = Method::elliptic;
      answer.value =
          chord.width * (plan.kind == TrilinearPlan::Kind::first_kind
                             ? first_kind(chord.lines)
                             : second_kind(root, chord.lines[plan.order[1]], chord.lines[plan.order[2]],
                                           chord.lines[plan.order[3]]));
      answer.estimate = answer.value * V(10 * 0x1p-52);
    } else if (plan.cofactor_degree == 0) {
      method = Method::series;
      answer = ChordSeries<V, 4, 0>::integrate(chord, nullptr);
    } else {
      method = Method::series;
      const ChordCofactor<V> cofactor{
          signed_lines, plan.cofactor_powers, polynomial, {left.x, right.x}, chord.lines[3]};
      answer = ChordSeries<V, 4, 0>::integrate(chord, &cofactor);
    }
    if (polynomial.size() == 1 && plan.cofactor_degree == 0) {
      answer = {answer.value * V(polynomial[0]), answer.estimate * V(abs(polynomial[0]))};
      is_good = is_good && is_moderate(abs(answer.value));
    }
    return {sign * answer.value, select(is_good, answer.estimate, nan)};
  }

 private:
  /// A limit in homogeneous coordinates (x : w).
  struct End {
    Mask<V> is_finite;
    V x, w, tolerance;
    Mask<V> is_usual;  ///< Not NaN, and no product with a slope underflows unseen.

    [[gnu::always_inline]] End(const V& limit, double grain)
        : is_finite(abs(limit) < V(std::numeric_limits<double>::infinity())),
          x(select(is_finite, limit, select(limit < V(0.0), V(-1.0), V(1.0)))),
          w(select(is_finite, V(1.0), V(0.0))) {
      using Bits = typename LaneTraits<V>::Bits;
      is_usual = abs(limit) >= V(0.0) && (x == V(0.0) || is_moderate(abs(x)));
      tolerance = std::bit_cast<V>(std::bit_cast<Bits>(x) & Bits(0x7ff0000000000000)) * (w * V(2 * grain));
    }

    /// offset + slope x, and zero within 2 ulp of its root.
    [[nodiscard, gnu::always_inline]] V base(const V& offset, const V& slope) const {
      const V value = exact_mul_add(slope, x, offset * w);
      return select(abs(value) <= tolerance * abs(slope), V(0.0), value);
    }
  };

  // Lanes without an answer must not slow the others down.
  static void make_harmless(const Mask<V>& is_good, const TrilinearPlan& plan, Chord<V, 4, 0>& chord) {
    for (std::size_t j = 0; j < 4; ++j) {
      const bool is_root = plan.kind == TrilinearPlan::Kind::second_kind && j == plan.order[0];
      chord.lines[j] = {select(is_good, chord.lines[j].left, V(is_root ? 0.0 : 1.0)),
                        select(is_good, chord.lines[j].right, V(1.0))};
    }
  }
};

}  // namespace antideriv::detail
