// u^m (a u^q + b u^n + c u^(2n-q))^p = u^m (u^q (a + b y + c y^2))^p with y = u^(n-q) and u linear in x.
#pragma once

#include <antideriv/evaluate/integrable.hpp>

namespace antideriv::detail {

template <class R>
struct TrinomialModel {
  static constexpr Features features{.high_degree = true, .waves = false};

  std::array<R, 3> coefficients;
  Twofold<R> m, q, gap, p;  ///< gap = n - q >= 0
  R offset, slope;

  [[nodiscard]] FloatSum<R> sum() const {
    FloatSum<R> sum;
    const Twofold<R> power = gap.hi == 0 ? Twofold<R>(1) : gap;
    sum.variable = {offset, slope, power, is_whole(power) ? (is_odd(power) ? -1 : 1) : 0};
    sum.terms.push_back({});
    auto& nodes = sum.terms[0].nodes;
    nodes.push_back({BaseKind::variable, {}, m});
    nodes.push_back({BaseKind::group, {}, p});
    nodes.push_back({BaseKind::variable, {}, q, Branch::principal, 1});
    if (gap.hi == 0) {
      nodes.push_back(polynomial_node<R>(
          {(Twofold<R>::sum(coefficients[0], coefficients[1]) + coefficients[2]).hi}, 1, 1));
    } else {
      nodes.push_back(polynomial_node<R>(coefficients, 1, 1));
    }
    return sum;
  }

  /// Answers where u >= 0 and the quadratic is positive between the limits.
  Quick<double> quick(double from, double to, const Request<R>& request, Method& method) const {
    if (offset == 0 && slope == 1 && gap == 1 && has_distant_pair() && from >= 0 && from < to)
      return on_conic(from, to);
    return on_roots(from, to, request, method);
  }

 private:
  // Complex roots so far from y > 0 that the quadratic's values there do not cancel.
  [[nodiscard]] bool has_distant_pair() const {
    const auto [a, b, c] = coefficients;
    return is_moderate(a) && is_moderate(c) && b * b < (b < 0 ? 1 : 3.99) * a * c;
  }

  // The quadratic goes on the chord as it is, without its roots.
  [[nodiscard, gnu::flatten, gnu::noinline]] Quick<double> on_conic(double from, double to) const {
    const auto [a, b, c] = coefficients;
    const double w = isfinite(to) ? 1 : 0;
    const double x = isfinite(to) ? to : 1;
    const Conic<double> conic{a + from * (b + from * c), w * (a + from * b / 2) + x * (b / 2 + from * c),
                              w * (a + x * b) + x * x * c};
    const ExponentSum power = ExponentSum().plus(m.hi, m.lo).plus_product(q, p);
    const Twofold<double> at_zero = power.value();
    const Twofold<double> at_infinity =
        ExponentSum{power.coarse + 2, power.fine}.plus(2 * p.hi, 2 * p.lo).value(-1);
    Chord<double, 2, 1> chord;
    chord.width = w == 0 ? 1 : to - from;
    chord.conics = {conic};
    Across<double>::pack(chord.left, {1, from, 1, 1});
    Across<double>::pack(chord.right, {w, x, 1, 1});
    Across<double>::pack(chord.exponents.high, {at_infinity.hi, at_zero.hi, p.hi, 0});
    Across<double>::pack(chord.exponents.low, {at_infinity.lo, at_zero.lo, p.lo, 0});
    const bool is_tame = (from == 0 || is_moderate(from)) && is_moderate(x) && is_moderate(conic.left) &&
                         is_moderate(conic.right) && conic.mixed > 0 &&
                         abs(at_zero.hi) + 2 * abs(p.hi) <= most_quick_power && abs(m.hi) < 1e3;
    return is_tame ? ChordSeries<double, 2, 1>::integrate(chord, nullptr) : no_quick_answer;
  }

  [[nodiscard, gnu::noinline]] Quick<double> on_roots(double from, double to, const Request<R>& request,
                                                      Method& method) const {
    const auto [a, b, c] = coefficients;
    if (!(is_moderate(abs(a)) && is_moderate(abs(c)) && abs(b) < 0x1p250 && gap.hi > 0 &&
          is_moderate(abs(slope)))) {
      return no_quick_answer;
    }
    const Variable<R, Twofold<R>> variable{offset, slope};
    Limit<R> low = limit_in_u(from, variable, request.limit_grain);
    Limit<R> high = limit_in_u(to, variable, request.limit_grain);
    const bool is_reversed = high.at < low.at;
    if (is_reversed) std::swap(low, high);
    const bool is_plain = gap == 1;
    if (!(low.at.hi >= 0 && low.at < high.at) ||
        !(is_plain || (raise_limit(low, gap) && raise_limit(high, gap)))) {
      return no_quick_answer;
    }

    SmallVector<Root<R>, 2> roots;
    add_quadratic_roots(a, b, c, request.resolution, roots);
    const Twofold<R> start = snapped(low, roots);
    const Twofold<R> end = snapped(high, roots);

    const Twofold<R> at_zero = m + q * p;
    SmallVector<SingularPoint<R>, 3> points;
    points.push_back({{}, is_plain ? at_zero : (at_zero + 1) / gap - 1});
    bool is_positive = c > 0;
    for (const Root<R>& root : roots) {
      if (root.is_real() && start < root.re && root.re < end) return no_quick_answer;
      if (root.is_real() && root.multiplicity == 1 && root.re > start) is_positive = !is_positive;
      points.push_back({root, root.multiplicity == 1 ? p : p + p});
    }
    if (!is_positive || !(start < end) || !(abs(p.hi) + abs(points[0].exponent.hi) < most_quick_power)) {
      return no_quick_answer;
    }
    method = best_method_for(request.options.route);
    const Quick<double> quick = quick_piece<false>({points.begin(), points.end()}, start, end, method);
    PowerProduct<double> lead;
    lead.multiply(abs(c), p.hi, p.lo);
    return scaled_by(quick, lead.value() / ((is_reversed ? -slope : slope) * gap.hi), abs(p.hi));
  }
};

}  // namespace antideriv::detail
