// The kernel: the integral of one term in double, by Gauss rules whose orders follow from the singular
// points. It cuts the range at the real roots and under the close pairs, and gives each piece its phase.
#pragma once

#include <antideriv/kernel/piece.hpp>
#include <antideriv/kernel/pole_panel.hpp>
#include <antideriv/kernel/roots.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

template <class Term>
class TermIntegral {
  using V = typename Term::V;
  using Point = KernelPoint<V>;
  using Register = typename Roots<V>::Register;

 public:
  /// Adds the integral of a term that has its roots.
  [[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] static void add(Term& term, const EllipticPlan& plan,
                                                            const KernelRange<V>& range, Options options,
                                                            KernelSum<V>& sum) {
    term.has_low = true;
    TermIntegral(term, plan, range, options, sum).add();
  }

 private:
  [[ANTIDERIV_ALWAYS_INLINE]] TermIntegral(Term& term, const EllipticPlan& plan, const KernelRange<V>& range,
                                           Options options, KernelSum<V>& sum)
      : lanes_(range.lanes && sum.is_good),
        term_(term),
        plan_(plan),
        range_(range),
        options_(options),
        sum_(sum) {}

  [[ANTIDERIV_ALWAYS_INLINE]] void add() {
    if (!keep(range_.low.is_usual() && range_.high.is_usual())) return;
    Point low;
    Point high;
    if (!keep(low.place(term_, range_.low.x, range_.low.low, range_.low.tolerance) &&
              high.place(term_, range_.high.x, range_.high.low, range_.high.tolerance)))
      return;
    if constexpr (!Term::is_family) {
      if (term_.observer != nullptr) term_.observer->take_limits(low, high);
    }
    const V size_before = sum_.size;
    Mask<Register> is_crossed(false);
    for_each_finite_root(term_,
                         [&](std::size_t j) { is_crossed = is_crossed || may_need_cut(low, high, j); });
    const V finite_ends = low.w + high.w;
    if (holds_in(lanes_, (Roots<V>::some(is_crossed) || finite_ends < V(!term_.has_wave ? 1.0 : 2.0))) ||
        term_.is_bent) {
      add_pieces(low, high);
    } else {
      add_piece(low, high);
    }
    if (term_.has_computed_roots || any(range_.low.doubt + range_.high.doubt > V(0.0)))
      sum_.error += select(range_.lanes, (sum_.size - size_before) * sensitivity(low, high), V(0.0));
  }

  // Leaves the other lanes to the general path. False if none is left.
  [[ANTIDERIV_ALWAYS_INLINE]] bool keep(const Mask<V>& lanes) {
    if (holds_in(lanes_, !lanes)) [[unlikely]] {
      sum_.is_good = sum_.is_good && (lanes || !lanes_);
      lanes_ = lanes_ && lanes;
    }
    return any(lanes_);
  }

  // Calls add() for these of the lanes alone, if there are any.
  template <class Add>
  [[ANTIDERIV_ALWAYS_INLINE]] void add_for(const Mask<V>& group, Add add) {
    if (!any(lanes_ && group)) return;
    const Mask<V> before = std::exchange(lanes_, lanes_ && group);
    add();
    lanes_ = before && sum_.is_good;
  }

  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] Mask<Register> may_need_cut(const Point& low, const Point& high,
                                                                     std::size_t j) const {
    return passing_distance(term_, low, high, j) * term_.strength.from(j) < Register(0.0);
  }

  // The lowest real root between the points, or the place under a close pair; infinity if there is none.
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] V next_cut(const Point& low, const Point& high) const {
    Register least(HUGE_VAL);
    for_each_root(term_, [&](std::size_t j) {
      const auto is_clear_of = [&](const Point& end) {
        const Register g = end.values.from(j);
        return g * g >= term_.height.from(j) * Register(end.w);
      };
      const Register x = -term_.offset.from(j) / term_.slope.from(j);
      least =
          select(may_need_cut(low, high, j) && is_clear_of(low) && is_clear_of(high), min(least, x), least);
    });
    const V x = Roots<V>::least(least);
    return select(x == V(HUGE_VAL) && low.w + high.w == V(0.0), V(0.0), x + V(0.0));
  }

  [[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] void add_pieces(const Point& first, const Point& last) {
    std::array<Point, 2> ends;
    const Point* low = &first;
    for (std::size_t n = 0; n < max_roots && any(lanes_); ++n) {
      const V x = next_cut(*low, last);
      const Mask<V> is_cut = x < V(HUGE_VAL);
      const KernelLimit<V> limit = range_.high.unless(is_cut, KernelLimit<V>::at(x, 0x1p-49));
      Point& end = ends[n % 2];
      if (!keep(end.place(term_, limit.x, limit.low, limit.tolerance) && !has_root_between(term_, *low, end)))
        return;
      const Mask<V> is_pole = is_cut && end.whole < V(0.0) && Mask<V>(options_.principal_value);
      if (holds_in(lanes_, is_pole)) {
        add_over_poles(*low, end, last, limit, is_pole);
      } else {
        add_with_tails(*low, end);
      }
      lanes_ = lanes_ && is_cut;
      low = &end;
    }
    keep(Mask<V>(false));
  }

  void add_with_tails(const Point& low, const Point& high) {
    if constexpr (!Term::is_family) {
      if (term_.is_bent || (term_.has_wave && holds_in(lanes_, low.w * high.w < V(1.0))))
        return add_decayed(low, high);
    }
    add_piece(low, high);
  }

  // An infinite end under a decaying exponential is moved in to where the rest is below 2^-55 of the
  // integral. With P the positive powers and d = (P + 1) / |rate|, f falls by exp(-(P + 1) (s - 1 - log s))
  // from d to s d.
  [[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] void add_decayed(const Point& low, const Point& high) {
    const double power = max((1 + term_.observed_degree + term_.positive_power()) / term_.wave_power, 1);
    const V rate = term_.wave->rate.hi;
    const V length = V(-(power + 39 + sqrt(78 * power))) / rate;
    std::array<V, 2> x{select(low.w == V(0.0) && rate > V(0.0), high.x + length, low.x),
                       select(high.w == V(0.0) && rate < V(0.0), low.x + length, high.x)};
    if (term_.is_bent) {
      const auto raised = [](const V& base, double exponent) {
        PowerProduct<V> product;
        product.multiply(max(base, V(0x1p-1000)), exponent, 0.0);
        return product.value_or(V(0.0));
      };
      const V end = raised(raised(low.x, term_.wave_power) + length, 1 / term_.wave_power);
      x[1] = select(rate < V(0.0), select(end < high.x, end, high.x), x[1]);
    }
    std::array<Point, 2> ends;
    for (std::size_t k = 0; k < 2; ++k) {
      const Point& given = k == 0 ? low : high;
      ends[k] = given;
      const Mask<V> stays = x[k] == given.x;
      if (!all(stays))
        keep(ends[k].place(term_, x[k], select(stays, given.low, V(0.0)),
                           select(stays, abs(x[k]) * V(0x1p-80), V(0.0))));
    }
    if (!keep(ends[0].w * ends[1].w != V(0.0))) return;
    // A bent wave's origin has a rule of its own.
    const Mask<V> is_origin = Mask<V>(term_.is_bent) && ends[0].x == V(0.0);
    add_for(is_origin, [&] { add_piece(ends[0], ends[1]); });
    add_for(!is_origin, [&] { add_piece(ends[0], ends[1]); });
  }

  // Adds the piece up to `cut`, and the panel about it where it is a pole. There it moves `cut` to that
  // panel's upper end.
  [[ANTIDERIV_NOINLINE]] void add_over_poles(const Point& low, Point& cut, const Point& last,
                                             KernelLimit<V> place, const Mask<V>& is_pole) {
    V roots(0.0);
    for (std::size_t j = 1; j < term_.root_count; ++j)
      roots += select(cut.sizes[j] == V(0.0),
                      V(term_.exponent[j] == -1 && term_.exponent_low[j] == 0 ? 1.0 : 2.0), V(0.0));
    if (!keep(!is_pole || (roots == V(1.0) && Mask<V>(!term_.is_bent)))) return;
    if constexpr (!std::same_as<V, double>) add_for(!is_pole, [&] { add_with_tails(low, cut); });
    const V room = min(cut.x - low.x, min(next_cut(cut, last), last.x) - cut.x);
    for (std::size_t j = 1; j < term_.root_count; ++j) {
      add_for(is_pole && cut.sizes[j] == V(0.0), [&] {
        PolePanel<Term> panel(term_, j);
        if (!keep(panel.sum(cut, room, lanes_))) return;
        sum_.has_pole = sum_.has_pole || lanes_;
        sum_.has_rules = true;
        add_total(panel.total, V(1.0), V(0.0));
        place = place.unless(lanes_, {panel.above.x, panel.above.low, V(0.0), V(0.0)});
        add_with_tails(low, panel.below);
      });
    }
    keep(cut.place(term_, place.x, place.low, place.tolerance));
  }

  [[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] void add_piece(const Point& low, const Point& high) {
    const KernelPanel<V> panel(low, high);
    if (!keep(has_moderate_lines(term_, low, high) && low.x < high.x && is_moderate(panel.width) &&
              min(low.whole, high.whole) >= V(0.0)))
      return;

    Mask<V> summed = lanes_;
    RuleSum<V> piece;
    if (!sum_by_carlson<false>(term_, plan_, low, high, options_.route, summed, piece))
      piece = sum_by_rules<false>(term_, low, high, options_.route, summed, sum_);
    keep(summed);
    const V turns = half_turns_between(term_, low, high);
    const Mask<V> is_complex = lanes_ && turns != V(0.0) && abs(turns) != V(1.0);
    sum_.is_complex = sum_.is_complex || is_complex;
    V cosine = select(turns == V(0.0), V(1.0), V(-1.0));
    V sine(0.0);
    if (any(is_complex)) {
      const V acute = select(abs(turns) > V(0.5), select(turns < V(0.0), V(-1.0), V(1.0)) - turns, turns);
      cosine = select(is_complex, quarter_turn_sine((V(0.5) - abs(turns)) * V(pi_high)), cosine);
      sine = quarter_turn_sine(acute * V(pi_high));
      piece.error += select(is_complex, V(3.0) * piece.size, V(0.0));
    }
    add_total(piece, cosine, sine);
  }

  [[ANTIDERIV_ALWAYS_INLINE]] void add_total(const RuleSum<V>& total, const V& cosine, const V& sine) {
    const auto counted = [&](const V& x) { return select(lanes_, x, V(0.0)); };
    const V value = counted(range_.sign * total.value);
    sum_.add({value, counted(total.size), counted(total.error)}, counted(cosine));
    sum_.im = mul_add(counted(sine), value, sum_.im);
  }

  // The relative change of the integral, in eps, as the limits and the roots move by their errors.
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] V sensitivity(const Point& low, const Point& high) const {
    const auto shift = [&](const Point& end, const KernelLimit<V>& limit) {
      return select(end.w == V(0.0), V(0.0),
                    mul_add(abs(end.x), V(term_.has_computed_roots ? root_error * 0x1p52 : 0),
                            select(end.is_root, V(0.0), limit.doubt)));
    };
    const std::array shifts{shift(low, range_.low), shift(high, range_.high)};
    Register each(0.0);
    for_each_root(term_, [&](std::size_t j) {
      const auto share = [&](const Point& end, const V& own) {
        const Register size = end.sizes.from(j);
        return select(size > Register(0.0), Register(own) * rough_inverse(size), Register(0.0));
      };
      const Register rate = abs(term_.exponent.from(j) * term_.slope.from(j));
      each = select(term_.strength.from(j) > Register(0.0),
                    mul_add(rate, share(low, shifts[0]) + share(high, shifts[1]), each), each);
    });
    V rate = V(1 + term_.power) / (high.x - low.x);
    if constexpr (!Term::is_family) {
      if (term_.has_wave) rate += abs(term_.wave->rate.hi) + abs(term_.wave->frequency.hi);
    }
    return mul_add(rate, shifts[0] + shifts[1], Roots<V>::sum(each));
  }

  Mask<V> lanes_;  // Those that have more to add.
  Term& term_;
  const EllipticPlan& plan_;
  const KernelRange<V>& range_;
  Options options_;
  KernelSum<V>& sum_;
};

/// Adds the integral between two limits in x, for a term that has its roots. `eps` is the epsilon of the type
/// that they came from.
template <class Term, class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline void add_term_integral(Term& term, const EllipticPlan& plan, const V& from,
                                                          const V& to, double eps,
                                                          const Variable<double, Twofold<double>>& variable,
                                                          Side side, Options options, KernelSum<V>& sum) {
  sum.is_good = sum.is_good && Mask<V>(!term.is_too_hard());
  if (!any(sum.is_good)) [[unlikely]]
    return;
  if (variable.offset == 0 && variable.slope == 1) [[likely]] {
    std::array<Twofold<V>, 2> ends{Twofold<V>(from, V(0.0)), Twofold<V>(to, V(0.0))};
    const bool is_plain = variable.power == 1;
    const bool is_raised = !is_plain && side == Side::positive && is_small_whole(variable.power) &&
                           all(from >= V(0.0) && from < to && to < V(0x1p25));
    if (is_raised)
      assign(ends, {twofold_power(ends[0], variable.power.hi), twofold_power(ends[1], variable.power.hi)});
    term.has_low = is_raised || term.has_low_roots || term.has_computed_roots;
    double reach = root_clearance * eps * variable.power.hi;
    if constexpr (!Term::is_family) {
      if (term.has_computed_roots) {
        if (is_plain) orient_roots(term, ends, eps);
        reach = max(reach, min_computed_distance);
      }
    }
    if ((is_plain || (is_raised && all(from > V(0x1p-25) || from <= V(0.0)))) &&
        add_usual_integral(term, plan, ends[0], ends[1], reach, options.route, sum)) [[likely]]
      return;
  }
  KernelSum<V> own = sum;
  if constexpr (Term::has_only_lines) {
    TermIntegral<Term>::add(term, plan, {KernelLimit<V>::at(from, eps), KernelLimit<V>::at(to, eps)}, options,
                            own);
  } else {
    TermIntegral<Term>::add(term, plan, range_in_y(from, to, eps, variable, side), options, own);
  }
  sum = own;
}

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
